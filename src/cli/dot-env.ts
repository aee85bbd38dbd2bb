import fs from 'node:fs';
import { parse } from 'dotenv';
import { decode } from '../files/decode.ts';
import { causeOf, ThemeScssError } from '../shared/error.ts';

/** A `#` that follows neither white space nor the closing quote of a quoted value. */
const LITERAL_HASH = /(?<=\S)#(?<!^[^=\n]*=\s*(?:"[^"\n]*"|'[^'\n]*')#)/gm;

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
  for (const [name, value] of variablesIn(decode(bytes).text)) {
    if (name.startsWith('TSCSSCOMPILER_') && !environment[name]?.trim()) environment[name] = value;
  }
}

/**
 * dotenv starts a comment at any unquoted `#`, which would cut a token or a colour short. As in a shell, we want one
 * only after a space, so the others pass through dotenv as NUL, which no environment variable can hold.
 */
function variablesIn(text: string): [name: string, value: string][] {
  const variables = parse(text.replace(LITERAL_HASH, '\0'));
  return Object.entries(variables).map(([name, value]) => [name, value.replaceAll('\0', '#')]);
}
