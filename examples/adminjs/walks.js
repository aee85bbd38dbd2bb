import { BaseProperty, BaseRecord, BaseResource } from 'adminjs';

const WALKS = [
  { id: 1, name: 'The ridge path' },
  { id: 2, name: 'Around the lake' },
];

/** A read-only list that stands in for the site's database, so that the menu has somewhere to go. */
class Walks extends BaseResource {
  id = () => 'Walks';
  databaseName = () => 'Content';
  properties = () => [new BaseProperty({ path: 'id', isId: true }), new BaseProperty({ path: 'name' })];
  property = (path) => this.properties().find((property) => property.path() === path) ?? null;
  count = async () => WALKS.length;
  find = async () => WALKS.map((walk) => new BaseRecord(walk, this));
}

const off = { isAccessible: false };

/** The list, as an entry for the `resources` of AdminJS. */
export const walks = {
  resource: new Walks(),
  options: { navigation: null, actions: { new: off, show: off, edit: off, delete: off, bulkDelete: off } },
};
