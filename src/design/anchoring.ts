// Gives overrides their anchors, from the sources as they are now. It runs no Sass.

import { type Completion, edited } from '../journal/editor.ts';
import { hashOf, shortHash } from '../shared/hash.ts';
import { filterValues, mapValues, own } from '../shared/keyed.ts';
import { forEachPaced } from '../shared/pace.ts';
import { partsOfId } from '../shared/token-id.ts';
import type { Anchor } from '../shared/types/anchors.ts';
import type { Design } from '../shared/types/design.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import type { Configuration, Edit, Store } from '../store/store.ts';
import type { DesignEntry } from './changes.ts';
import { anchorAt, namesakeFinder } from './overrides/anchors.ts';
import { naturalId } from './overrides/ids.ts';
import { isWrittenId } from './overrides/written.ts';
import { type Source, sourcesOf } from './sources.ts';
import { extrasOf, type StoredLook } from './stored.ts';

/** The anchors for these ids. A written value needs none, and a place that no pair has loaded so far gets none. */
async function findAnchors(snapshot: Snapshot, all: readonly string[]): Promise<Design['anchors']> {
  const ids = all.filter((id) => !isWrittenId(id));
  if (ids.length === 0) return {};
  const files = ids.map((id) => partsOfId(id).file);
  const sources = await sourcesOf(snapshot, undefined, files);
  const namesakesOf = namesakeFinder(sources);
  const builds = [...snapshot.stored.outputs.values()].flatMap(({ history }) => history);
  const anchors = new Map<string, Anchor>();
  let edition: string | undefined;
  await forEachPaced(ids, (id) => {
    const { file, name, isLiteral } = partsOfId(id);
    const source = sources.find((one) => one.file === file);
    const namesakes = source ? namesakesOf(name, isLiteral) : [];
    const place = namesakes.find((one) => one.id === naturalId(id));
    if (!source || !place) return;
    const anchor = anchorAt(place, namesakesOf, source.entries);
    // An override that is reset and set again has lost its footprint, which the settings hash does not cover. The edition
    // changes that hash, so that no build which went by the old footprint is taken for fresh.
    const isRenewed = builds.some(({ design }) => own(design?.anchors, id));
    if (isRenewed) edition ??= editionOf(sources);
    anchors.set(id, isRenewed ? { ...anchor, edition } : anchor);
  });
  return Object.fromEntries(anchors);
}

/** A hash of all sources, in whatever order they were read. */
function editionOf(sources: readonly Source[]): string {
  const hashes = sources.map(({ text }) => hashOf(text));
  return shortHash(hashOf(hashes.sort().join()));
}

/** `entries`, with an anchor for each override that the design has none for. */
export async function anchored(snapshot: Snapshot, entries: readonly DesignEntry[]): Promise<DesignEntry[]> {
  const isLoose = ({ setting, key, value, anchor }: DesignEntry): boolean =>
    setting === 'overrides' && value !== null && !anchor && !own(snapshot.design.anchors, key);
  const ids = entries.filter(isLoose).map(({ key }) => key);
  const anchors = await findAnchors(snapshot, ids);
  return entries.map((entry) => (isLoose(entry) ? { ...entry, anchor: own(anchors, entry.key) } : entry));
}

/** Finds the anchors of the overrides that `intended` adds. The completion stores them, and drops those of removed ones. */
export async function anchorCompletion(snapshot: Snapshot, intended: Edit): Promise<Completion> {
  const wasLoose = new Set(looseIds(snapshot.stored));
  const added = looseIds(edited(snapshot.stored, intended)).filter((id) => !wasLoose.has(id));
  const found = await findAnchors(snapshot, added);
  return (edit, before) =>
    edit.settings?.overrides
      ? { ...edit, settings: { ...edit.settings, anchors: anchorsFor(edited(before, edit), found) } }
      : edit;
}

/** The ids of the stored overrides that have no anchor. */
function looseIds(stored: Configuration): string[] {
  const { anchors } = extrasOf(stored);
  return Object.keys(stored.settings.overrides ?? {}).filter((id) => !own(anchors, id));
}

/** One anchor for each stored override that has one, or that `found` has one for. */
function anchorsFor(stored: Configuration, found: Design['anchors']): Design['anchors'] {
  const all = { ...found, ...extrasOf(stored).anchors };
  return filterValues(all, (_, id) => Object.hasOwn(Object(stored.settings.overrides), id));
}

/** Anchors the overrides that were stored before their place was known, or by an earlier release. */
export async function anchorStored(store: Store, snapshot: Snapshot): Promise<boolean> {
  const looseInLooks = Object.values(extrasOf(snapshot.stored).looks).flatMap(looseIdsOf);
  const found = await findAnchors(snapshot, [...new Set([...looseIds(snapshot.stored), ...looseInLooks])]);
  if (Object.keys(found).length === 0) return false;
  const complete = (look: StoredLook): StoredLook => {
    const loose = new Set(looseIdsOf(look));
    const gained = filterValues(found, (_, id) => loose.has(id));
    const anchors = mapValues(gained, (anchor, id) => own(snapshot.design.anchors, id) ?? anchor);
    return { ...look, anchors: { ...look.anchors, ...anchors } };
  };
  await store.configure((stored) => ({
    settings: { anchors: anchorsFor(stored, found), looks: mapValues(extrasOf(stored).looks, complete) },
  }));
  return true;
}

function looseIdsOf({ changes, anchors }: StoredLook): string[] {
  return Object.keys(filterValues(changes.overrides ?? {}, (value, id) => value !== null && !own(anchors, id)));
}
