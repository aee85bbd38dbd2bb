import { wordsOf } from './brand.ts';

/** Those of `items` that have every word of `search` in their name or in what `about` gives, the best match first. */
export function searchByWords<Item extends { readonly name: string }>(
  items: readonly Item[],
  search: string,
  about: (item: Item) => string,
): Item[] {
  const spelled = (text: string): string => wordsOf(text).join(' ').replaceAll('colour', 'color');
  const wanted = spelled(search);
  const hasAll = (text: string): boolean => wanted.split(' ').every((word) => text.includes(word));
  return items
    .map((item) => {
      const name = spelled(item.name);
      const rank = [name === wanted, name.startsWith(wanted), name.includes(wanted), hasAll(name)].indexOf(true);
      return { item, rank: rank < 0 && hasAll(`${name} ${spelled(about(item))}`) ? 4 : rank };
    })
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
