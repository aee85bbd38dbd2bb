// An import adds its uploads to those of the site. It never replaces one, because a look or an earlier build may use it.
import path from 'node:path';
import { faceOf } from '../../design/upload-usage.ts';
import { examine, MAX_NAME, uploadName } from '../../design/uploads/uploads.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { Design, StoredUpload } from '../../shared/types/design.ts';
import type { Diagnostic } from '../../shared/types/index.ts';

type Uploads = Design['uploads'];

/** A file of an export, with the name that it gets on this site. */
interface ImportedFile {
  readonly name: string;
  readonly upload: StoredUpload;
  readonly bytes: Buffer;
}

/** The files to add for the uploads of an export. `renamed` has the new name of each whose name is taken by another file. */
export async function readUploads(
  given: Readonly<Record<string, string>>,
  present: Uploads,
): Promise<{ files: ImportedFile[]; renamed: Map<string, string>; warnings: Diagnostic[] }> {
  const files: ImportedFile[] = [];
  const renamed = new Map<string, string>();
  const warnings: Diagnostic[] = [];
  const givenNames = new Set(Object.keys(given).map(uploadName));
  for (const [typed, text] of Object.entries(given)) {
    const name = uploadName(typed);
    const { upload, bytes } = await examine(typed, Buffer.from(text, 'base64'));
    const other = rivalOf(upload, present);
    if (other) {
      warnings.push(diagnose('IMPORT_FONT_KEPT', { name, other }));
      continue;
    }
    const taken = withImported(present, files);
    let newName = name;
    for (let count = 2; !fits(taken, newName, upload) || (newName !== name && givenNames.has(newName)); count++)
      newName = numbered(name, count);
    if (newName !== name) {
      renamed.set(name, newName);
      warnings.push(diagnose('IMPORT_UPLOAD_RENAMED', { name, newName }));
    }
    files.push({ name: newName, upload, bytes });
  }
  return { files, renamed, warnings };
}

/** `uploads` with `files`. Throws if someone has taken one of their names since the export was read. */
export function withImported(uploads: Uploads, files: readonly ImportedFile[]): Uploads {
  const late = files.find(({ name, upload }) => !fits(uploads, name, upload));
  if (late) throw new ThemeScssError('IMPORT_UPLOAD_TAKEN', { name: late.name });
  return { ...Object.fromEntries(files.map(({ name, upload }) => [name, upload])), ...uploads };
}

function fits(uploads: Uploads, name: string, { hash }: StoredUpload): boolean {
  return (own(uploads, name)?.hash ?? hash) === hash;
}

/** A font is used by its family, so under any name it would take the place of another file of its face and format. */
function rivalOf(upload: StoredUpload, present: Uploads): string | undefined {
  if (!upload.font || Object.values(present).some(({ hash }) => hash === upload.hash)) return undefined;
  return Object.entries(present).find(
    ([, other]) => other.extension === upload.extension && faceOf(other) === faceOf(upload),
  )?.[0];
}

/** Turns `logo.png` into `logo-2.png`. */
function numbered(name: string, count: number): string {
  const extension = path.extname(name).slice(0, 10);
  const ending = `-${count}${extension}`;
  return path.basename(name, extension).slice(0, MAX_NAME - ending.length) + ending;
}
