// The changes that people make to pairs, settings and the design.

import { changedBy, changesSchema, differences, fieldOf, valueIn } from '../design/changes.ts';
import { storedDesign } from '../design/stored.ts';
import { fieldError, ThemeScssError } from '../shared/error.ts';
import { DESIGN_NAMES, type Settings } from '../shared/settings.ts';
import type { PairInput } from '../shared/types/index.ts';
import { validate } from '../shared/validation.ts';
import { checkChanges, tryDraft, withColors } from '../studio/trials/drafts.ts';
import { checkPairs, checkSettings, editOfPairs, refuseLocked } from './checks.ts';
import type { Editor } from './editor.ts';
import { isDesignName } from './entries.ts';

/** Replaces the list of pairs. `base` lists the targets that the sender had seen, and `loadPaths` are those that it needs. */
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
      // Custom SCSS from code or the environment is listed by target, and we cannot move it.
      const fixed = Object.keys(options.settings.customScss ?? {});
      if (fixed.some((cssPath) => edit.renames?.has(cssPath))) refuseLocked(options.locked, ['customScss']);
      return { ...edit, settings: { ...edit.settings, ...settings } };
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

/** Changes the given settings. With `trial`, new values of the design are corrected and tried as on the page. */
export async function saveSettings(editor: Editor, given: Partial<Settings>, trial: boolean): Promise<void> {
  const snapshot = await editor.theme.refresh();
  const checked = checkSettings(given, editor.theme.options, snapshot);
  const wanted = { ...snapshot.settings, ...checked };
  const changed = differences(snapshot.settings, wanted);
  // With no trial, variables are stored as they are given, and cause no compile.
  const entries = trial
    ? (await tryDraft(editor, snapshot, changed)).entries
    : await withColors(
        editor,
        snapshot,
        changed.filter(({ setting }) => setting === 'overrides'),
      );
  const settings = { ...checked, ...changedBy(wanted, entries) };
  await editor.apply({
    action: Object.keys(settings).every(isDesignName) ? 'design' : 'settings',
    edit: () => ({ settings }),
  });
}

/** Saves `changes`, unless someone else has changed one of those entries from what `base` says that it was. */
export async function saveDesign(editor: Editor, changes: unknown, base: unknown): Promise<void> {
  const snapshot = await editor.theme.refresh();
  const seen = validate(changesSchema, base);
  const given = checkChanges(snapshot, changes);
  refuseLocked(
    editor.theme.options.locked,
    DESIGN_NAMES.filter((name) => given.some(({ setting }) => setting === name)),
  );
  const tried = new Map((await tryDraft(editor, snapshot, given)).entries.map((entry) => [fieldOf(entry), entry]));
  const entries = given.map((entry) => tried.get(fieldOf(entry)) ?? entry);
  await editor.apply({
    action: 'design',
    edit(stored) {
      const now = storedDesign(stored);
      const overtaken = entries.filter((entry) => ![valueIn(seen, entry), entry.value].includes(valueIn(now, entry)));
      if (overtaken.length === 0) return { settings: changedBy(now, entries) };
      throw fieldError(
        overtaken.map((entry) => [fieldOf(entry), 'CHANGED_MEANWHILE']),
        'DESIGN_CONFLICT',
      );
    },
  });
}
