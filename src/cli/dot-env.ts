import fs from 'node:fs';
import { parse } from 'dotenv';
import { decode } from '../decode.ts';
import { causeOf, ThemeScssError } from '../error.ts';

/** Adds our variables from `file`, if it exists, to `environment`. One that is already set wins. */
export function loadDotEnv(file: string, environment: NodeJS.ProcessEnv): void {
  // A folder named .env is usually a Python environment.
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return;
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (error) {
    throw new ThemeScssError('SOURCE_UNREADABLE', { path: file, cause: causeOf(error) });
  }
  for (const [name, value] of Object.entries(parse(decode(bytes).text))) {
    if (name.startsWith('TSCSSCOMPILER_') && !environment[name]?.trim()) environment[name] = value;
  }
}
