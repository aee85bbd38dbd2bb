// Sass reports five deprecations of each kind, and then only how many it has left out. Hearing them all makes a compile
// of Bootstrap a fifth slower. So an entry's deprecations are counted once, and the count is used again for as long as
// Sass's total stays the same and no edit looks as if it had added or removed one.
import { LRUCache } from 'lru-cache';
import type { Sources } from '../../load/sources.ts';
import { Patch } from '../../syntax/patch.ts';

/** A stretch of a source as its author wrote it. Line and column count from 0. */
export interface Spot {
  readonly id: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** The deprecations of one kind in one source, with the message and the place of the first. */
export interface Tally {
  readonly kind: string;
  readonly message: string;
  readonly spot: Spot | undefined;
  readonly count: number;
}

/** All deprecations of one run, and the texts that it had by their ids. */
interface Census {
  readonly tallies: readonly Tally[];
  readonly texts: ReadonlyMap<string, string>;
}

/** The usual causes of a deprecation. An edit that this misses still changes Sass's total, and costs a second run. */
const SUSPECT =
  /@import|\$[\w-]+\s*\/(?![/*])|(?<![\w.-])(?:if|darken|lighten|mix|percentage|nth|(?:map|str)-[\w-]+)\(/g;

const FEW = 30;

const censuses = new LRUCache<string, Census>({
  maxSize: 16_000_000,
  sizeCalculation: ({ texts }) => [...texts.values()].reduce((sum, text) => sum + text.length, 1000),
});

/** Keeps the full count of a run. `key` names its entry, and the options that decide what Sass reports. */
export function keepCensus(key: string, tallies: readonly Tally[], sources: Sources): void {
  censuses.set(key, { tallies, texts: new Map(sources.ids.map((id) => [id, sources.get(id)?.original ?? ''])) });
}

/** Whether Sass should report every deprecation in this run. Where there were only a few, that costs nothing. */
export function isCountDue(key: string, sources: Sources): boolean {
  return totalOf(recallCensus(key, sources) ?? []) <= FEW;
}

/** How many deprecations `tallies` stand for. */
export function totalOf(tallies: readonly Tally[]): number {
  return tallies.reduce((sum, { count }) => sum + count, 0);
}

/** The kept count with its places moved to where they are now, unless the edits to `sources` may have changed it. */
export function recallCensus(key: string, sources: Sources): Tally[] | undefined {
  const { tallies, texts } = censuses.get(key) ?? {};
  if (!tallies || !texts) return undefined;
  let moved = [...tallies];
  for (const id of sources.ids) {
    const [before = '', after = ''] = [texts.get(id), sources.get(id)?.original];
    if (before === after) continue;
    if (String(before.match(SUSPECT)) !== String(after.match(SUSPECT))) return undefined;
    moved = moved.flatMap((tally) => {
      if (tally.spot?.id !== id) return tally;
      const spot = follow(tally.spot, before, after);
      return spot ? { ...tally, spot } : [];
    });
  }
  return moved.length === tallies.length ? moved : undefined;
}

/** The same occurrence of the spot's text after an edit, if the edit has left all of its occurrences alone. */
function follow(spot: Spot, before: string, after: string): Spot | undefined {
  const offset = before.split('\n', spot.line).reduce((sum, line) => sum + line.length + 1, spot.column);
  const text = before.slice(offset, offset + spot.length);
  const parts = after.split(text);
  if (text === '' || parts.length !== before.split(text).length) return undefined;
  const position = parts.slice(0, before.slice(0, offset).split(text).length).join(text).length;
  return { ...spot, ...new Patch(after).positionOf(position) };
}
