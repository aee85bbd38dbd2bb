// A pair is known by its `cssPath`, so a write that changes this path says which pair it was: `previousCssPath`.

import { type Problem, refuseFields } from '../shared/error.ts';
import type { PairInput } from '../shared/types/index.ts';
import type { StoredPair } from '../store/store.ts';

/** For each of `pairs`, the stored pair that it continues, if any. Throws if a rename names no pair, or one twice. */
export function predecessorsOf(pairs: readonly PairInput[], stored: readonly StoredPair[]): (StoredPair | undefined)[] {
  const byCssPath = new Map(stored.map((pair) => [pair.cssPath, pair]));
  const fields: Record<string, Problem> = {};
  const claimed = new Set<StoredPair>();
  const named = pairs.map(({ scssPath, cssPath, previousCssPath }, at) => {
    if (previousCssPath === undefined) return undefined;
    const [before, after] = [byCssPath.get(previousCssPath), byCssPath.get(cssPath)];
    // A request that is sent again finds the rename already made.
    const isDone = after && (!before || (after.scssPath === scssPath && before.scssPath !== scssPath));
    const pair = isDone ? after : before;
    const problem = !pair ? 'UNKNOWN_PAIR' : claimed.has(pair) && 'RENAMED_TWICE';
    if (problem) fields[`pairs.${at}.previousCssPath`] = { code: problem, params: { path: previousCssPath } };
    if (pair) claimed.add(pair);
    return pair;
  });
  refuseFields(fields);
  return pairs.map(({ cssPath }, at) => {
    const same = byCssPath.get(cssPath);
    return named[at] ?? (same && claimed.has(same) ? undefined : same);
  });
}
