import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type iconv from 'iconv-lite';

/** Text as it was meant, and whether its encoding had to be guessed. */
export interface Decoded {
  readonly text: string;
  readonly guessed: boolean;
  /** Set for UTF-8 with stray bytes of another encoding: the line of the first, counted from 1. */
  readonly strayLine?: number;
}

const require = createRequire(import.meta.url);

const WESTERN = 'windows-1252';

/** Matches a UTF-8 lead byte with its continuation bytes, or else any one byte beyond ASCII. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** In Windows-1252, a letter before punctuation can be valid UTF-8 by chance, as at the end of „Gruß“. */
const WORD_END = /^[Æ-ô][\u00a0‘’“”‹›«»…–—®™]+$/;

/** Reads a file as editors save it: any Unicode form, a declared `@charset` or Windows-1252, and any line ends. */
export function decode(bytes: Buffer): Decoded {
  const wide = wideEncoding(bytes);
  if (wide) return { text: tidy(decodeAs(wide, bytes)), guessed: false };
  if (isUtf8(bytes)) return { text: tidy(bytes.toString()), guessed: false };
  const declared = declaredEncoding(bytes);
  if ((declared ?? WESTERN) === WESTERN && holdsUtf8(bytes)) return decodeMixed(bytes);
  return { text: tidy(decodeAs(declared ?? WESTERN, bytes)), guessed: declared === undefined };
}

/** `text` in the encoding of the file `like`. Undefined for UTF-16 and UTF-32, or if it lacks a character. */
export function encodeLike(like: Buffer, text: string): Buffer | undefined {
  if (wideEncoding(like)) return undefined;
  const encoding = isUtf8(like) ? undefined : (declaredEncoding(like) ?? (holdsUtf8(like) ? undefined : WESTERN));
  if (!encoding) return Buffer.from(text);
  const bytes = library().encodingExists(encoding) ? library().encode(text, encoding) : undefined;
  return bytes && decodeAs(encoding, bytes) === text ? bytes : undefined;
}

/** The legacy encoding that `@charset` names. Labels mean what they do in browsers: ISO-8859-1 is Windows-1252. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const label = /^@charset ["']\s*([\w.:-]+)\s*["']/i.exec(bytes.toString('latin1', 0, 64))?.[1];
  if (!label) return undefined;
  let encoding: string | undefined;
  try {
    encoding = new TextDecoder(label).encoding;
  } catch {
    encoding = library().encodingExists(label) ? label : undefined;
  }
  // The bytes have already shown that they are in no Unicode form, whatever the label says.
  return encoding && /^utf/i.test(encoding) ? undefined : encoding;
}

/** Whether some character beyond ASCII, or a byte-order mark, is clearly written in UTF-8. */
function holdsUtf8(bytes: Buffer): boolean {
  for (const [match] of bytes.toString('latin1').matchAll(SEQUENCE)) {
    const sequence = Buffer.from(match, 'latin1');
    if (isUtf8(sequence) && !WORD_END.test(decodeAs(WESTERN, sequence))) return true;
  }
  return false;
}

/** Reads UTF-8 into which somebody has pasted Windows-1252, each character in its own encoding. */
function decodeMixed(bytes: Buffer): Decoded {
  let strayLine = 0;
  const text = tidy(bytes.toString('latin1')).replace(SEQUENCE, (match, offset: number, whole: string) => {
    const sequence = Buffer.from(match, 'latin1');
    if (isUtf8(sequence)) return sequence.toString();
    strayLine ||= whole.slice(0, offset).split('\n').length;
    return decodeAs(WESTERN, sequence);
  });
  return { text: tidy(text), guessed: true, strayLine };
}

/** The text of `bytes` in a known encoding. */
export function decodeAs(encoding: string, bytes: Buffer): string {
  // Node 20's own TextDecoder reads Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  if (library().encodingExists(encoding)) return library().decode(bytes, encoding);
  return new TextDecoder(encoding).decode(bytes);
}

/** Loaded on first use, since most themes are all UTF-8. */
function library(): typeof iconv {
  return require('iconv-lite') as typeof iconv;
}

/** Detects UTF-16 and UTF-32. Without a byte-order mark, the zero bytes of the first (ASCII) character reveal them. */
function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000(feff|00)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return undefined;
}

function tidy(text: string): string {
  const bare = text.startsWith('\uFEFF') ? text.slice(1) : text;
  return bare.includes('\r') ? bare.replace(/\r\n?/g, '\n') : bare;
}
