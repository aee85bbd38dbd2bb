// Sass reports five deprecations of each kind, and then only how many it has left out. Having all reported makes a compile
// of Bootstrap a fifth slower. So an entry's deprecations are counted once, and the count is used again for as long as
// Sass's total stays the same and no edit looks as if it had added or removed one.

import { LRUCache } from 'lru-cache';
import type { SourcePosition, Sources } from '../../load/sources.ts';
import { Patch } from '../../syntax/patch.ts';

/** A stretch of a source as its author wrote it. */
export type Stretch = SourcePosition & { readonly length: number };

/** The deprecations of one kind in one source, with the message and the position of the first. */
export interface Tally {
  readonly kind: string;
  readonly message: string;
  readonly at: Stretch | undefined;
  readonly count: number;
}

/** The usual causes of a deprecation. An edit that this misses still changes Sass's total, and costs a second run. */
const SUSPECT =
  /@import|\$[\w-]+\s*\/(?![/*])|(?<![\w.-])(?:if|darken|lighten|mix|percentage|nth|(?:map|str)-[\w-]+)\(/g;

/** Up to this many deprecations, reporting them all is cheap. */
const FEW = 30;

/** All deprecations of an entry's last counted run, and the texts of that run by their ids. */
const counts = new LRUCache<string, { tallies: readonly Tally[]; texts: ReadonlyMap<string, string> }>({
  maxSize: 16_000_000,
  sizeCalculation: ({ texts }) => [...texts.values()].reduce((sum, text) => sum + text.length, 1000),
});

/** Keeps the full count of a run. `key` names its entry, and the options that decide what Sass reports. */
export function keepCounts(key: string, tallies: readonly Tally[], sources: Sources): void {
  counts.set(key, { tallies, texts: new Map(sources.ids.map((id) => [id, sources.get(id)?.original ?? ''])) });
}

/** Whether Sass should report every deprecation in this run. */
export function isCountDue(key: string, sources: Sources): boolean {
  return totalOf(recallCounts(key, sources) ?? []) <= FEW;
}

/** How many deprecations `tallies` stand for. */
export function totalOf(tallies: readonly Tally[]): number {
  return tallies.reduce((sum, { count }) => sum + count, 0);
}

/** The kept count with its positions moved to where they are now, unless the edits to `sources` may have changed it. */
export function recallCounts(key: string, sources: Sources): Tally[] | undefined {
  const { tallies, texts } = counts.get(key) ?? {};
  if (!tallies || !texts) return undefined;
  let moved = [...tallies];
  for (const id of sources.ids) {
    const [before = '', after = ''] = [texts.get(id), sources.get(id)?.original];
    if (before === after) continue;
    if (String(before.match(SUSPECT)) !== String(after.match(SUSPECT))) return undefined;
    moved = moved.flatMap((tally) => {
      if (tally.at?.id !== id) return tally;
      const at = follow(tally.at, before, after);
      return at ? { ...tally, at } : [];
    });
  }
  return moved.length === tallies.length ? moved : undefined;
}

/** The same occurrence of the stretch's text after an edit, if the edit has left all of its occurrences alone. */
function follow(at: Stretch, before: string, after: string): Stretch | undefined {
  const offset = before.split('\n', at.line).reduce((sum, line) => sum + line.length + 1, at.column);
  const text = before.slice(offset, offset + at.length);
  const parts = after.split(text);
  if (text === '' || parts.length !== before.split(text).length) return undefined;
  const position = parts.slice(0, before.slice(0, offset).split(text).length).join(text).length;
  return { ...at, ...new Patch(after).positionOf(position) };
}
