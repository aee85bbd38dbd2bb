// The changes that people make to the list of pairs. A pair is known by its `cssPath`, so a save that changes this path
// says which pair it was, in `previousCssPath`.
import { type Problem, refuseFields, ThemeScssError } from '../shared/error.ts';
import type { PairInput } from '../shared/types/index.ts';
import type { Settings } from '../shared/types/settings.ts';
import { pairAfterSave } from '../site/config/pair.ts';
import type { Configuration, Edit, StoredPair } from '../store/store.ts';
import { checkPairs, checkSettings, refuseLocked } from './checks.ts';
import type { Editor } from './editor.ts';

/** Replaces the list of pairs. `base` lists the `cssPath`s that the sender had seen. `loadPaths` are stored with the pairs. */
export async function savePairs(
  editor: Editor,
  given: readonly PairInput[],
  { base, loadPaths }: { base?: readonly string[] | undefined; loadPaths?: readonly string[] | undefined } = {},
): Promise<void> {
  const { options } = editor.theme;
  const pairs = checkPairs(given, options);
  const settings = loadPaths && checkSettings({ loadPaths }, options, await editor.theme.refresh());
  await editor.apply({
    action: 'pairs',
    edit(stored) {
      const edit = editOfPairs(pairs, stored, base);
      // Custom SCSS from code or the environment is listed by `cssPath`, and we cannot move it.
      const fixed = Object.keys(options.settings.customScss ?? {});
      if (fixed.some((cssPath) => edit.renames?.has(cssPath))) refuseLocked(options.locked, ['customScss']);
      return { ...edit, settings: { ...settings } };
    },
  });
}

/** Stores a first set of pairs together with its settings. Pairs that exist by then stay as they are. */
export async function saveSetUp(
  editor: Editor,
  given: { readonly pairs: readonly PairInput[]; readonly settings: Partial<Settings> },
): Promise<void> {
  const { options } = editor.theme;
  const pairs = checkPairs(given.pairs, options);
  const settings = checkSettings(given.settings, options, await editor.theme.refresh());
  await editor.apply({
    action: 'pairs',
    edit(stored) {
      if (stored.pairs.length > 0) throw new ThemeScssError('ALREADY_SET_UP');
      return { ...editOfPairs(pairs, stored), settings };
    },
  });
}

/** The edit that replaces the stored pairs by `pairs`. It throws if they have changed since the sender saw `base`. */
function editOfPairs(pairs: readonly PairInput[], stored: Configuration, base?: readonly string[]): Edit {
  const cssPaths = stored.pairs.map(({ cssPath }) => cssPath);
  const isStored = (list: readonly string[]): boolean =>
    list.length === cssPaths.length && list.every((cssPath) => cssPaths.includes(cssPath));
  // A request that is sent again finds its own result, which is no conflict.
  if (base && !isStored(base) && !isStored(pairs.map(({ cssPath }) => cssPath))) {
    throw new ThemeScssError('PAIRS_CONFLICT');
  }
  const predecessors = predecessorsOf(pairs, stored.pairs);
  const renames = new Map<string, string>();
  for (const [at, { cssPath }] of pairs.entries()) {
    const from = predecessors[at]?.cssPath ?? cssPath;
    if (from !== cssPath) renames.set(from, cssPath);
  }
  return { pairs: pairs.map((pair, at) => pairAfterSave(pair, predecessors[at])), renames };
}

/** For each of `pairs`, the stored pair that it continues, if any. Throws if a rename names no pair, or one twice. */
function predecessorsOf(pairs: readonly PairInput[], stored: readonly StoredPair[]): (StoredPair | undefined)[] {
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
