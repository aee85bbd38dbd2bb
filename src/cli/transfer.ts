import fs from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { PROGRAM } from '../journal/editor.ts';
import { diagnose, formatBriefly } from '../shared/diagnostic.ts';
import { causeOf, ThemeScssError } from '../shared/error.ts';
import type { ImportPlan } from '../shared/types/design.ts';
import { invocationOf, type ThemeFlags, withTheme } from './open.ts';
import { isUpToDate, NO_PAIRS, printWarning } from './report.ts';

/** `theme-scss export` */
export async function exportTo(file = '-', flags: ThemeFlags): Promise<void> {
  const { transfer, omitted } = await withTheme(await invocationOf(flags), async (theme) =>
    (await theme.studio()).exportOf(theme),
  );
  if (transfer.pairs.length === 0) console.error(`warning: ${NO_PAIRS}`);
  if (omitted.length > 0) printWarning(diagnose('EXPORT_OMITS', { names: omitted.join(', ') }));
  const json = `${JSON.stringify(transfer, null, 2)}\n`;
  if (file === '-') process.stdout.write(json);
  else await withFileError(file, fs.writeFile(file, json));
}

/** `theme-scss import` */
export async function importFrom(file = '-', flags: ThemeFlags & { dryRun?: boolean }): Promise<void> {
  const invocation = await invocationOf(flags);
  const given = await withFileError(file, file === '-' ? buffer(process.stdin) : fs.readFile(file));
  await withTheme(invocation, async (theme) => {
    const editor = theme.editorFor(PROGRAM);
    const { planImport, importFile } = await theme.studio();
    if (flags.dryRun) return printPlan(await planImport(editor, given));
    const { names, warnings } = await importFile(editor, given);
    for (const warning of warnings) printWarning(warning);
    console.log(`Imported: ${names.join(', ') || 'nothing'}.`);
    const due = (await theme.status()).filter((pair) => !isUpToDate(pair)).map(({ cssPath }) => cssPath);
    if (due.length > 0)
      console.log(`Nothing was compiled. To bring ${due.join(', ')} up to date, run: theme-scss compile`);
  });
}

function printPlan({ changes, warnings }: ImportPlan): void {
  const line = (text: string | null): string => text?.replace(/\s+/g, ' ') ?? '(not set)';
  for (const { name, from, to } of changes) console.log(`${name}: ${line(from)} → ${line(to)}`);
  for (const warning of warnings) console.log(`warning: ${formatBriefly(warning)}`);
  console.log(`${changes.length === 0 ? 'Nothing would change. ' : ''}This was a dry run, so nothing was stored.`);
}

function withFileError<T>(path: string, step: Promise<T>): Promise<T> {
  return step.catch((error: unknown) => {
    throw new ThemeScssError('FILE_UNUSABLE', { path, cause: causeOf(error) });
  });
}

/** `theme-scss patch` */
export async function patch(flags: ThemeFlags): Promise<void> {
  const { patch: diff, notes } = await withTheme(await invocationOf(flags), async (theme) =>
    (await theme.studio()).patchOf(theme),
  );
  for (const note of notes) printWarning(note);
  if (diff.length === 0) console.error('There is nothing to write into the sources.');
  process.stdout.write(diff);
}
