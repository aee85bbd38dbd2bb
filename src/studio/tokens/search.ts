// Searches tokens and variables by the words in and about their names.
import { LANGUAGES, message, topicsOf } from '../../shared/messages.ts';
import type { Token } from '../../shared/types/tokens.ts';
import { wordsOf } from './words.ts';

/** How many matches from libraries a search gives. */
export const MAX_FROM_LIBRARIES = 100;

let labels: Map<string, string> | undefined;
let glossary: Map<string, string> | undefined;

/** What a token can be found by besides its name: its comment and value, and what the page calls it in any language. */
export function wordsAbout({ name, kind, role, label, comment = '', value, resolved, places }: Token): string {
  labels ??= joined(
    LANGUAGES.flatMap(topicsOf).flatMap(({ page }) =>
      Object.entries(page ?? {}).filter(([key]) => key.startsWith('role.')),
    ),
  );
  // A glossary reads `word: translations; …`, for the words that names are commonly made of.
  glossary ??= joined(
    LANGUAGES.flatMap((language) =>
      message('TOKEN_GLOSSARY', {}, language)
        .split('; ')
        .map((entry) => entry.split(': ')),
    ),
  );
  const translations = [kind, ...wordsOf(name)].flatMap((word) => glossary?.get(word) ?? []);
  // A written value has no name to say what it is.
  const written = places ? [kind, value] : [];
  return [label, ...written, labels.get(`role.${role}`) ?? '', ...translations, comment, resolved].join(' ');
}

/** All texts of each key, as one. */
function joined(entries: readonly (readonly string[])[]): Map<string, string> {
  const all = new Map<string, string>();
  for (const [key = '', text] of entries) all.set(key, `${all.get(key) ?? ''} ${text}`);
  return all;
}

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
