import { createReadStream } from 'node:fs';
import fs from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { PROGRAM } from '../journal/editor.ts';
import { summariesOf } from '../journal/entries.ts';
import { diagnose, formatBriefly } from '../shared/diagnostic.ts';
import { causeOf, ThemeScssError } from '../shared/error.ts';
import { readableValue } from '../shared/references.ts';
import type { Effect } from '../shared/types/effects.ts';
import type { ChangeSummary } from '../shared/types/history.ts';
import { invocationOf, type ThemeFlags, withTheme } from './open.ts';
import { isUpToDate, NO_PAIRS, printWarning } from './report.ts';

/** `theme-scss export` */
export async function exportTo(file = '-', flags: ThemeFlags): Promise<void> {
  const { transfer, omitted } = await withTheme(await invocationOf(flags), async (theme) =>
    (await theme.studio()).exportOf(theme),
  );
  if (transfer.pairs.length === 0) console.error(`warning: ${NO_PAIRS}`);
  if (omitted.length > 0) printWarning(diagnose('EXPORT_OMITS', { names: omitted.join(', ') }));
  const { jsonPieces } = await import('../studio/transfer/export-file.ts');
  function* text(): Generator<string> {
    yield* jsonPieces(transfer, transfer.uploads, 2);
    yield '\n';
  }
  if (file !== '-') return withFileError(file, fs.writeFile(file, text()));
  // An error of the standard output is reported in main.ts, as it is for every command.
  await pipeline(text(), process.stdout, { end: false }).catch((error: unknown) => {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  });
}

/** `theme-scss import` */
export async function importFrom(file = '-', flags: ThemeFlags & { dryRun?: boolean }): Promise<void> {
  const invocation = await invocationOf(flags);
  const { receiveExport } = await import('../studio/transfer/export-file.ts');
  const given = await withFileError(file, receiveExport(file === '-' ? process.stdin : createReadStream(file)));
  await withTheme(invocation, async (theme) => {
    const editor = theme.editorFor(PROGRAM);
    const { readExport, importWarnings } = await theme.studio();
    const { Forecast, effectsOf, lookWarnings, surprisesOf } = await import('../studio/effects/index.ts');
    const read = await readExport(editor, given);
    const prepared = await editor.prepare(read.intent);
    const forecast = new Forecast(theme, { ...prepared, files: prepared.edit(prepared.before.stored).files });
    const effects = await effectsOf(forecast);
    const surprises = await surprisesOf(forecast, prepared, 'en');
    const warnings = [
      // `lookWarnings` already names each look that gains visitors.
      ...surprises.filter(({ code }) => code !== 'LOOK_GAINS_VISITORS'),
      ...(await lookWarnings(forecast, 'en')),
      ...(await importWarnings(read, forecast, !flags.dryRun)),
    ];
    const changes = flags.dryRun ? prepared.items.flatMap((item) => summariesOf([item], editor.policy.subjects)) : [];
    for (const line of [...changes.map(describeChange), ...effects.map(describeEffect)]) console.log(line);
    if (flags.dryRun) {
      // Here the warnings are part of the result, so they go to the standard output.
      for (const warning of warnings) console.log(`warning: ${formatBriefly(warning)}`);
      const verdict = changes.length === 0 ? 'Nothing would change. ' : '';
      return console.log(`${verdict}This was a dry run, so nothing was stored.`);
    }
    for (const warning of warnings) printWarning(warning);
    await editor.apply(read.intent);
    console.log(`Imported: ${read.names.join(', ') || 'nothing'}.`);
    const due = (await theme.status()).filter((pair) => !isUpToDate(pair)).map(({ cssPath }) => cssPath);
    if (due.length > 0)
      console.log(`Nothing was published. To bring ${due.join(', ')} up to date, run: theme-scss compile`);
  });
}

/** A look and an upload are stored as JSON, which tells a site's owner nothing. */
function describeChange({ subject, name, from, to }: ChangeSummary): string {
  if (subject === 'look' || subject === 'upload') return `The ${subject} "${name}" is ${from ? 'replaced' : 'added'}.`;
  const line = (text: string | null): string =>
    text === null ? '(not set)' : readableValue(text).replace(/\s+/g, ' ');
  return `${name}: ${line(from)} → ${line(to)}`;
}

function describeEffect({ look, cssPath, rules, audience }: Effect): string {
  const subject = look === null ? cssPath : `${cssPath} in the look "${look}"`;
  const count = rules === 1 ? '1 rule changes' : `${rules} rules change`;
  const shownTo = audience
    ? ` It was for ${audience.from ?? 'nobody'}, and will be for ${audience.to ?? 'nobody'}.`
    : '';
  return `${subject}: ${count}.${shownTo}`;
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
