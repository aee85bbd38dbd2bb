import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type iconv from 'iconv-lite';

/** Text as it was meant, and whether its encoding had to be guessed. */
export interface Decoded {
  readonly text: string;
  readonly guessed: boolean;
}

const require = createRequire(import.meta.url);

/** Reads a file as editors save it: any Unicode form, a declared `@charset` or Windows-1252, and any line ends. */
export function decode(bytes: Buffer): Decoded {
  const wide = wideEncoding(bytes);
  if (!wide && isUtf8(bytes)) return { text: tidy(bytes.toString()), guessed: false };
  // Node 20's own TextDecoder reads Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  const decoder = require('iconv-lite') as typeof iconv;
  const declared = /^@charset ["'](?!utf)([\w-]+)["']/i.exec(bytes.toString('latin1', 0, 64))?.[1];
  const known = wide ?? (declared && decoder.encodingExists(declared) ? declared : undefined);
  return { text: tidy(decoder.decode(bytes, known ?? 'windows-1252')), guessed: known === undefined };
}

/** With no byte-order mark, the zero bytes of the first character tell, since a source starts with ASCII. */
function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000(feff|00)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return undefined;
}

function tidy(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}
