// The site's own fonts and images.

import type { Editor } from '../../journal/editor.ts';
import { fieldError, ThemeScssError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own, withKey } from '../../shared/keyed.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { StoredUpload, Upload } from '../../shared/types/design.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { ThemeContext } from '../../site/context.ts';
import { extrasOf } from '../stored.ts';
import { pathOfUpload, valueOfUpload } from '../upload-usage.ts';
import type { readFont } from './font-file.ts';
import { FONT_FORMATS, formatOf, isHarmlessSvg } from './formats.ts';

const FONT_FILE = new URL('./font-file.ts', import.meta.url);
const READ_FONT_MS = 20_000;
/** The most characters that an upload's name may have. */
export const MAX_NAME = 100;

/** Stores a file under `name`. The same file again changes nothing. */
export async function saveUpload(editor: Editor, typed: string, given: Uint8Array): Promise<Upload> {
  const name = uploadName(typed);
  const { upload, bytes } = await examine(name, given);
  await editor.apply({
    action: 'upload',
    edit: (stored) => ({
      settings: { uploads: withKey(extrasOf(stored).uploads, name, upload) },
      files: new Map([[upload.hash, bytes]]),
    }),
  });
  return describe(editor.theme, await editor.theme.refresh(), name, upload);
}

/** Deletes an upload. Its bytes stay for a while, so that this can be undone. */
export async function deleteUpload(editor: Editor, typed: string): Promise<void> {
  const name = uploadName(typed);
  await editor.apply({
    action: 'upload',
    edit(stored) {
      const { uploads } = extrasOf(stored);
      if (!own(uploads, name)) throw new ThemeScssError('UNKNOWN_UPLOAD', { name });
      return { settings: { uploads: withKey(uploads, name, null) } };
    },
  });
}

/** All uploads, by name. */
export function listUploads(theme: Pick<ThemeContext, 'catalogOf'>, snapshot: Snapshot): Upload[] {
  return Object.entries(snapshot.design.uploads)
    .map(([name, upload]) => describe(theme, snapshot, name, upload))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** A file's name as it is stored. It goes into Sass strings and pages, so it keeps only what is harmless there. */
export function uploadName(typed: unknown): string {
  const base = typeof typed === 'string' ? (typed.split(/[/\\]/).at(-1) as string) : '';
  const name = base
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N} ._()[\],+-]+/gu, '-')
    .replace(/^[\s._]+|\s+$/g, '');
  if (name === '') throw fieldError({ name: 'REQUIRED' });
  if (name.length > MAX_NAME) throw fieldError({ name: { code: 'TOO_LONG', params: { limit: MAX_NAME } } });
  return name;
}

/** What a file is, by its content. Throws if it is too large, or is no font or image that we can serve. */
export async function examine(name: string, given: Uint8Array): Promise<{ upload: StoredUpload; bytes: Buffer }> {
  if (!(given instanceof Uint8Array)) throw new ThemeScssError('UPLOAD_FORMAT', { name });
  if (given.length > LIMITS.uploadBytes)
    throw new ThemeScssError('UPLOAD_TOO_LARGE', { name, megabytes: LIMITS.uploadBytes / 2 ** 20 });
  const bytes = Buffer.from(given);
  const extension = formatOf(bytes);
  if (!extension) throw new ThemeScssError('UPLOAD_FORMAT', { name });
  if (extension === 'svg' && !isHarmlessSvg(bytes.toString())) throw new ThemeScssError('UPLOAD_SCRIPTED', { name });
  const upload = { hash: hashOf(bytes), bytes: bytes.length, extension };
  if (!FONT_FORMATS.includes(extension)) return { upload, bytes };
  const font = await runInWorker<typeof readFont>(FONT_FILE, 'readFont', bytes, READ_FONT_MS).catch(
    (cause: unknown) => {
      throw new ThemeScssError('UPLOAD_DAMAGED', { name }, { cause });
    },
  );
  return { upload: { ...upload, font }, bytes };
}

function describe(
  theme: Pick<ThemeContext, 'catalogOf'>,
  snapshot: Snapshot,
  name: string,
  upload: StoredUpload,
): Upload {
  const { font, bytes, hash } = upload;
  const url = `${theme.catalogOf(snapshot).publicUrl}/${pathOfUpload(upload)}?h=${shortHash(hash)}`;
  return { name, kind: font ? 'font' : 'image', value: valueOfUpload(name, upload), bytes, url, ...(font && { font }) };
}
