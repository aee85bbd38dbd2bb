// A pair is known by its target, so a write that changes the target says which pair it was: `previousCssPath`.

import { inLook } from '../design/looks/variants.ts';
import { extrasOf } from '../design/stored.ts';
import { type Problem, refuseFields } from '../shared/error.ts';
import type { PairInput } from '../shared/types/index.ts';
import type { Configuration, Edit, StoredPair } from '../store/store.ts';

/** For each of `pairs`, the stored pair that it continues, if any. Throws if a rename names no pair, or one twice. */
export function predecessorsOf(pairs: readonly PairInput[], stored: readonly StoredPair[]): (StoredPair | undefined)[] {
  const byTarget = new Map(stored.map((pair) => [pair.cssPath, pair]));
  const fields: Record<string, Problem> = {};
  const claimed = new Set<StoredPair>();
  const named = pairs.map(({ scssPath, cssPath, previousCssPath }, at) => {
    if (previousCssPath === undefined) return undefined;
    const [before, after] = [byTarget.get(previousCssPath), byTarget.get(cssPath)];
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
    const same = byTarget.get(cssPath);
    return named[at] ?? (same && claimed.has(same) ? undefined : same);
  });
}

/** The edit that takes along all that belongs to renamed pairs: their custom SCSS, also in looks, and the looks' builds. */
export function renaming(
  stored: Configuration,
  renames: ReadonlyMap<string, string>,
): Required<Pick<Edit, 'settings' | 'renames'>> {
  const looks = renames.size > 0 ? Object.entries(extrasOf(stored).looks) : [];
  const moved = looks.map(([name, look]) => [
    name,
    { ...look, changes: { ...look.changes, ...renamedCustomScss(look.changes, renames) } },
  ]);
  const twins = looks.flatMap(([, { id }]) =>
    [...renames].map(([from, to]) => [inLook(from, id), inLook(to, id)] as const),
  );
  return {
    settings: {
      ...renamedCustomScss(stored.settings, renames),
      ...(looks.length > 0 && { looks: Object.fromEntries(moved) }),
    },
    renames: new Map([...renames, ...twins]),
  };
}

/**
 * The setting `customScss` after `renames`, or no setting if it stays as it is. A text that was left at a new target
 * by a removed pair moves to a target that has become free, so that it is neither lost nor applied unasked.
 */
function renamedCustomScss(
  { customScss }: { readonly customScss?: unknown },
  renames: ReadonlyMap<string, string>,
): Configuration['settings'] {
  const moves = new Map(renames);
  const taken = new Set(renames.values());
  const freed = [...renames.keys()].filter((cssPath) => !taken.has(cssPath));
  for (const cssPath of taken) if (!renames.has(cssPath)) moves.set(cssPath, freed.shift() as string);
  const texts = Object.entries(customScss ?? {});
  if (!texts.some(([cssPath]) => moves.has(cssPath))) return {};
  return { customScss: Object.fromEntries(texts.map(([cssPath, text]) => [moves.get(cssPath) ?? cssPath, text])) };
}
