// The site's own fonts and images.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Editor } from '../../journal/editor.ts';
import { fieldError, ThemeScssError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own, withKey } from '../../shared/keyed.ts';
import type { Design, StoredUpload, Upload } from '../../shared/types/design.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { ThemeContext } from '../../site/context.ts';
import type { Store } from '../../store/store.ts';
import { rivalOf } from '../font-faces.ts';
import { extrasOf } from '../stored.ts';
import { pathOfUpload, valueOfUpload } from '../upload-usage.ts';

/** The most characters that an upload's name may have. */
export const MAX_NAME = 100;

/** Stores a file under `name`. The same file again changes nothing. */
export async function saveUpload(editor: Editor, typed: string, given: Uint8Array): Promise<Upload> {
  const name = uploadName(typed);
  const { examine } = await import('./examine.ts');
  const { upload: read, bytes, flaw } = await examine(name, given);
  if (flaw) throw flaw;
  // Earlier releases read some font families differently, and saved values use those names. So a file that replaces such a
  // font is read the old way, if that gives the same family.
  const before = own((await editor.theme.refresh()).design.uploads, name)?.font;
  const former = before && !before.unicodeRange ? (await examine(name, bytes, true)).upload : undefined;
  const upload = former && former.font?.family === before?.family ? former : read;
  let saved = upload;
  await editor.apply({
    action: 'upload',
    edit(stored) {
      const { uploads } = extrasOf(stored);
      const present = own(uploads, name);
      saved = present?.hash === upload.hash ? present : distinctFrom(withKey(uploads, name, null), upload);
      return { settings: { uploads: withKey(uploads, name, saved) }, files: new Map([[upload.hash, bytes]]) };
    },
  });
  return describe(name, saved, editor.theme.catalogOf(await editor.theme.refresh()).publicUrl);
}

/** A font that a browser could not tell from one of `others`, such as its next version, gets the family "Acme 2". */
function distinctFrom(others: Design['uploads'], upload: StoredUpload): StoredUpload {
  const { font } = upload;
  let distinct = upload;
  for (let count = 2; font && rivalOf(distinct, others); count++)
    distinct = { ...upload, font: { ...font, family: `${font.family} ${count}` } };
  return distinct;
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
    .map(([name, upload]) => describe(name, upload, theme.catalogOf(snapshot).publicUrl))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/**
 * When the database is emptied under a running server, the server gives it back its settings. Those name the uploads, but
 * do not hold their bytes. This stores the bytes again, as far as a build has published them to `outputDir`.
 */
export async function recoverUploads(store: Store, { design, outputDir }: Snapshot): Promise<void> {
  const found = new Map<string, Buffer>();
  for (const upload of Object.values(design.uploads)) {
    if (await store.upload(upload.hash)) continue;
    const bytes = await fs.readFile(path.join(outputDir, pathOfUpload(upload))).catch(() => undefined);
    if (bytes && hashOf(bytes) === upload.hash) found.set(upload.hash, bytes);
  }
  if (found.size === 0) return;
  await store.configure((stored) => ({
    files: new Map(Object.values(extrasOf(stored).uploads).map(({ hash }) => [hash, found.get(hash)])),
  }));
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

function describe(name: string, upload: StoredUpload, publicUrl: string): Upload {
  const { font, bytes, hash } = upload;
  const url = `${publicUrl}/${pathOfUpload(upload)}?h=${shortHash(hash)}`;
  return { name, kind: font ? 'font' : 'image', value: valueOfUpload(name, upload), bytes, url, ...(font && { font }) };
}
