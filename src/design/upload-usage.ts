// How a design uses uploaded files: an image through `uploaded("name")`, and a font by the name of its family.
import path from 'node:path';
import type { TransformContext } from '../compiler/config/index.ts';
import { outputFile } from '../files/write.ts';
import { compileError } from '../shared/error.ts';
import { escapeRegExp } from '../shared/escape.ts';
import { shortHash } from '../shared/hash.ts';
import { encodePath } from '../shared/paths.ts';
import type { Design, StoredUpload } from '../shared/types/design.ts';
import { fontFaces } from './font-faces.ts';

const UPLOADED = /(?<![\w.-])uploaded\(\s*["']([^"'\n]+)["']\s*\)/g;

/** The expression that uses an upload. */
export function valueOfUpload(name: string, { font }: StoredUpload): string {
  return font ? `"${font.family}", ${font.fallback}` : `uploaded("${name}")`;
}

/** Whether `text`, which is SCSS or CSS, uses an upload. */
export function isUsedIn(text: string, name: string, { font }: StoredUpload): boolean {
  if (Array.from(text.matchAll(UPLOADED)).some(([, used]) => used === name)) return true;
  return (
    font !== undefined &&
    new RegExp(String.raw`(^|["',:(\s])${escapeRegExp(font.family)}\s*($|["',;!})])`, 'im').test(text)
  );
}

/** Where an upload is published, below the public folder. Its path follows its content, so it can be cached for ever. */
export function pathOfUpload({ hash, extension }: StoredUpload): string {
  return `theme-scss-uploads/${shortHash(hash)}.${extension}`;
}

/** The URL of an upload in the stylesheet at `cssPath`. */
function urlOfUpload(upload: StoredUpload, cssPath: string): string {
  return `${encodePath(path.posix.relative(path.posix.dirname(`/${cssPath}`), `/${pathOfUpload(upload)}`))}?h=${shortHash(upload.hash)}`;
}

/** `text` with a `url()` in place of each `uploaded()`, for the stylesheet at `cssPath`. Throws if there is no such upload. */
export function withUploadUrls(text: string, uploads: Design['uploads'], cssPath: string): string {
  return text.replace(UPLOADED, (_, name: string) => {
    if (!Object.hasOwn(uploads, name)) throw compileError('UNKNOWN_UPLOAD', { name });
    return `url("${urlOfUpload(uploads[name] as StoredUpload, cssPath)}")`;
  });
}

/** `text` with each `uploaded()` that names a key of `names` given the new name. */
export function withUploadsRenamed(text: string, names: ReadonlyMap<string, string>): string {
  return text.replace(UPLOADED, (call, name: string) => (names.has(name) ? `uploaded("${names.get(name)}")` : call));
}

/** Adds the uploads that a compile's CSS uses to its assets, and a `@font-face` for each font among them. */
export async function addUploads(uploads: Design['uploads'], context: TransformContext): Promise<void> {
  const { css, job, config } = context;
  const used = Object.entries(uploads).filter(
    ([name, upload]) => css.includes(path.posix.basename(pathOfUpload(upload))) || isUsedIn(css, name, upload),
  );
  // A compile that only looks at the CSS has no way to the bytes, and no need for them.
  for (const [name, upload] of job.readStored ? used : []) {
    const content = await job.readStored?.(upload.hash);
    if (!content) throw compileError('UPLOAD_LOST', { name });
    context.assets.set(pathOfUpload(upload), outputFile(pathOfUpload(upload), content));
  }
  const files = used.map(([, upload]) => upload);
  context.css += fontFaces(files, (upload) => urlOfUpload(upload, job.target), config.outputStyle);
}
