// Finds out what an uploaded file is, by its content and never by its name. It is loaded on first use.
import { decode } from '../../files/decode.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import { runInWorker } from '../../shared/worker.ts';
import { isWhole } from './bitmap-file.ts';
import type { readFontCopy } from './font-file.ts';
import type { readSvg } from './svg-file.ts';

const FONT_FILE = new URL('./font-file.ts', import.meta.url);
const SVG_FILE = new URL('./svg-file.ts', import.meta.url);
const READ_MS = 20_000;
const FONT_FORMATS: readonly string[] = ['woff2', 'woff', 'ttf', 'otf'];

/** A format's signature is matched against the start of the file in hexadecimal. */
const SIGNATURES: Readonly<Record<string, RegExp>> = {
  woff2: /^774f4632/,
  woff: /^774f4646/,
  ttf: /^(00010000|74727565)/,
  otf: /^4f54544f/,
  png: /^89504e470d0a1a0a.{8}49484452/,
  jpg: /^ffd8ff/,
  gif: /^474946383[79]61/,
  webp: /^52494646.{8}57454250/,
  avif: /^.{8}66747970(.{8})*?617669(66|73)/,
};
const PROLOG = /^(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(?:\[.*?\]\s*)?>)*/is;

interface Examined {
  readonly upload: StoredUpload;
  readonly bytes: Buffer;
  /** Why a browser cannot show the image. That refuses an upload, but not an import: a backup must open whole. */
  readonly flaw?: ThemeScssError | undefined;
}

/** Throws if the file is too large, or is no font or image that we can serve. `asFormat3` is described at `FontFile`. */
export async function examine(name: string, given: Uint8Array, asFormat3 = false): Promise<Examined> {
  if (!(given instanceof Uint8Array)) throw new ThemeScssError('UPLOAD_FORMAT', { name });
  if (given.length > LIMITS.uploadBytes)
    throw new ThemeScssError('UPLOAD_TOO_LARGE', { name, megabytes: LIMITS.uploadBytes / 2 ** 20 });
  const bytes = Buffer.isBuffer(given) ? given : Buffer.from(given);
  const extension = formatOf(bytes);
  if (!extension) throw new ThemeScssError('UPLOAD_FORMAT', { name });
  const upload = { hash: hashOf(bytes), bytes: bytes.length, extension };
  const unreadable = (cause: unknown): never => {
    throw new ThemeScssError('UPLOAD_DAMAGED', { name }, { cause });
  };

  if (FONT_FORMATS.includes(extension)) {
    const file = { name, bytes, asFormat3 };
    const font = await runInWorker<typeof readFontCopy>(FONT_FILE, 'readFontCopy', file, READ_MS).catch(unreadable);
    return { upload: { ...upload, font }, bytes };
  }
  if (extension !== 'svg') {
    const flaw = isWhole(extension, bytes) ? undefined : new ThemeScssError('UPLOAD_DAMAGED', { name });
    return { upload, bytes, flaw };
  }
  const svg = await runInWorker<typeof readSvg>(SVG_FILE, 'readSvg', bytes, READ_MS).catch(unreadable);
  if (svg.isActive) throw new ThemeScssError('UPLOAD_SCRIPTED', { name });
  if (svg.converted) return examine(name, Buffer.from(svg.converted));
  if (svg.mistake) return { upload, bytes, flaw: new ThemeScssError('UPLOAD_SVG_MALFORMED', { name, ...svg.mistake }) };
  return { upload, bytes, flaw: svg.lacksNamespace ? new ThemeScssError('UPLOAD_SVG_NAMESPACE', { name }) : undefined };
}

/** The usual extension of the font or image in `bytes`, or undefined if it is neither. */
function formatOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 48);
  const binary = Object.keys(SIGNATURES).find((extension) => SIGNATURES[extension]?.test(start));
  if (binary) return binary;
  const { text } = decode(bytes.subarray(0, 65_536));
  return /^<([\w.-]+:)?svg[\s/>]/.test(text.replace(PROLOG, '')) ? 'svg' : undefined;
}
