// Counts how often the sources read a variable. That is the footprint of a leftover's fix: all fixes of a token have one
// value, so it would take a compile for each to tell their declarations apart.
import { Query, type SourceText } from '../../compiler/syntax/index.ts';
import { keyOfName } from './anchors.ts';

/** A comment, or a name. A name before a colon is being set, not read. */
const WORDS = /\/\*[\s\S]*?\*\/|(?<!\S)\/\/.*|(?<name>\$?[\w-]+)(?<colon>\s*:)?/g;

const readCounts = new Query(import.meta.url, countReads);

/** How often one source reads each name. */
export function countReads({ text }: SourceText): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { groups } of text.matchAll(WORDS)) {
    if (!groups?.name || groups.colon) continue;
    const key = keyOfName(groups.name);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

/** How often `sources` read the variable or custom property `name`. An entry of a map is read by its key. */
export function readsOf(name: string, sources: readonly SourceText[]): number {
  const key = keyOfName(name.split('.').at(-1) as string);
  return sources.reduce((sum, { text, syntax }) => sum + (readCounts.of(text, syntax).get(key) ?? 0), 0);
}
