import { differences } from '../../design/changes.ts';
import type { EditedTheme } from '../../journal/editor.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { tryDesign } from './trial.ts';

/** Tries the design of `after`, and returns the `cssPath` of each pair that has compiled with it. */
export async function tryEdit(theme: EditedTheme, before: Snapshot, after: Snapshot): Promise<string[]> {
  // Only values are to be blamed, so both sides of the trial get the new pairs and settings, and all uploads.
  const uploads = { ...before.design.uploads, ...after.design.uploads };
  const base = { ...after, design: { ...before.design, uploads } };
  const sheets = await tryDesign(theme, base, differences(before.design, after.design), {});
  return sheets.map(([{ pair }]) => pair.cssPath);
}
