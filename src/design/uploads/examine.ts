// Finds out what an uploaded file is. It is loaded on first use.
import { ThemeScssError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import { runInWorker } from '../../shared/worker.ts';
import { isWhole } from './bitmap-file.ts';
import type { readFontCopy } from './font-file.ts';
import { FONT_FORMATS, formatOf } from './formats.ts';
import type { readSvg } from './svg-file.ts';

const FONT_FILE = new URL('./font-file.ts', import.meta.url);
const SVG_FILE = new URL('./svg-file.ts', import.meta.url);
const READ_MS = 20_000;

interface Examined {
  readonly upload: StoredUpload;
  readonly bytes: Buffer;
  /** Why a browser cannot show the image. That refuses an upload, but not an import: a backup must open whole. */
  readonly flaw?: ThemeScssError | undefined;
}

/** What a file is, by its content. Throws if it is too large, or is no font or image that we can serve. */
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
