// An import adds its uploads to those of the site. It never replaces one, because a look or an earlier build may use it.
import path from 'node:path';
import { z } from 'zod';
import { rivalOf } from '../../design/font-faces.ts';
import { examine } from '../../design/uploads/examine.ts';
import { MAX_NAME, uploadName } from '../../design/uploads/uploads.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { Code } from '../../shared/messages.ts';
import type { Design, FontFace, StoredUpload } from '../../shared/types/design.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { ExportFile } from './export-file.ts';

type Uploads = Design['uploads'];

/** A font's face in an export. Its texts go into CSS as they are. */
export const fontFaceSchema = z.object({
  family: z.string().regex(/^[\p{L}\p{N} .&+_-]{1,110}$/u),
  weight: z.string().regex(/^\d+( \d+)?$/),
  style: z.enum(['normal', 'italic']),
  fallback: z.enum(['serif', 'sans-serif', 'monospace']),
  characters: z.number(),
  stretch: z
    .string()
    .regex(/^[\d.% ]+$/)
    .optional(),
  slant: z
    .string()
    .regex(/^-?\d+deg -?\d+deg$/)
    .optional(),
  unicodeRange: z
    .string()
    .regex(/^[U+\da-f,-]*$/)
    .optional(),
});

/** What an export says of its uploads. */
interface ExportedUploads {
  readonly format: number;
  readonly uploads?: Readonly<Record<string, string>> | undefined;
  readonly fonts?: Readonly<Record<string, FontFace>> | undefined;
}

/** A file of an export, with the name that it gets on this site. */
interface ImportedFile {
  readonly name: string;
  readonly upload: StoredUpload;
  readonly bytes: Buffer;
}

/** The files to add for the uploads of an export. `renamed` has the new name of each whose name is taken by another file. */
export async function readUploads(
  { format, uploads: given = {}, fonts = {} }: ExportedUploads,
  placeholders: ExportFile['placeholders'],
  present: Uploads,
): Promise<{ files: ImportedFile[]; renamed: Map<string, string>; warnings: Diagnostic[] }> {
  const files: ImportedFile[] = [];
  const renamed = new Map<string, string>();
  const warnings: Diagnostic[] = [];
  const givenNames = new Set(Object.keys(given).map(uploadName));
  for (const [typed, text] of Object.entries(given)) {
    const name = uploadName(typed);
    const content = placeholders.get(text) ?? Buffer.from(text, 'base64');
    const { upload: read, bytes, flaw } = await examine(typed, content, format === 3);
    if (flaw) warnings.push(diagnose(flaw.code as Code, flaw.params));
    // The export's values name the family that its own site had stored.
    const upload = read.font ? { ...read, font: own(fonts, typed) ?? read.font } : read;
    // A font is used by its family, so under any name it would take the place of its rival.
    const isPresent = Object.values(present).some((one) => isSame(one, upload));
    const other = !isPresent && rivalOf(upload, present);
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

function fits(uploads: Uploads, name: string, upload: StoredUpload): boolean {
  return isSame(own(uploads, name) ?? upload, upload);
}

function isSame(a: StoredUpload, b: StoredUpload): boolean {
  return a.hash === b.hash && a.font?.family === b.font?.family;
}

/** Turns `logo.png` into `logo-2.png`. */
function numbered(name: string, count: number): string {
  const extension = path.extname(name).slice(0, 10);
  const ending = `-${count}${extension}`;
  return path.basename(name, extension).slice(0, MAX_NAME - ending.length) + ending;
}
