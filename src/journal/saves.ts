// The changes that people make to the list of pairs.
import { ThemeScssError } from '../shared/error.ts';
import type { PairInput } from '../shared/types/index.ts';
import type { Settings } from '../shared/types/settings.ts';
import { checkPairs, checkSettings, editOfPairs, refuseLocked } from './checks.ts';
import type { Editor } from './editor.ts';

/** Replaces the list of pairs. `base` lists the `cssPath`s that the sender had seen. `loadPaths` are stored with the pairs. */
export async function savePairs(
  editor: Editor,
  given: readonly PairInput[],
  {
    base,
    loadPaths,
  }: { readonly base?: readonly string[] | undefined; readonly loadPaths?: readonly string[] | undefined } = {},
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
