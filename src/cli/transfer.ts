import fs from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { decode } from '../files/decode.ts';
import { causeOf, messageOf, ThemeScssError } from '../shared/error.ts';
import { exportOf, importOf } from '../theme/config/transfer.ts';
import { withTheme } from './open.ts';
import { NO_PAIRS } from './report.ts';

/** `theme-scss export` */
export async function exportTo(file = '-'): Promise<void> {
  const snapshot = await withTheme({}, async (theme) => theme.snapshot);
  if (snapshot.records.length === 0) console.error(`warning: ${NO_PAIRS}`);
  const json = `${JSON.stringify(exportOf(snapshot), null, 2)}\n`;
  if (file === '-') process.stdout.write(json);
  else await withFileError(file, fs.writeFile(file, json));
}

/** `theme-scss import` */
export async function importFrom(file = '-'): Promise<void> {
  const given = parse(await withFileError(file, file === '-' ? buffer(process.stdin) : fs.readFile(file)));
  await withTheme({}, async (theme) => {
    const { names, edit } = importOf(given, theme.options);
    await theme.store.configure(edit);
    await theme.refresh();
    for (const [name, variable] of Object.entries(theme.options.locked)) {
      if (names.includes(name)) console.error(`warning: ${name} was stored, but ${variable} overrides it.`);
    }
    console.log(`Imported: ${names.join(', ') || 'nothing'}.`);
  });
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(decode(bytes).text);
  } catch (error) {
    throw new ThemeScssError('NOT_AN_EXPORT', { cause: messageOf(error) });
  }
}

function withFileError<T>(path: string, step: Promise<T>): Promise<T> {
  return step.catch((error: unknown) => {
    throw new ThemeScssError('FILE_UNUSABLE', { path, cause: causeOf(error) });
  });
}
