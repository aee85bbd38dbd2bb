// Turns an export into a change. Settings that it omits are kept, its uploads and looks are added to the site's own,
// and its pairs get the version numbers that it names.

import { z } from 'zod';
import { Roots } from '../../compiler/config/index.ts';
import {
  changedBy,
  type DesignEntry,
  differences,
  entriesOf,
  NO_DESIGN,
  sparseChangesOf,
} from '../../design/changes.ts';
import { exportedLookSchema, newLookId, withLook } from '../../design/looks/look.ts';
import { anchorsSchema, extrasOf, type StoredLook } from '../../design/stored.ts';
import { withUploadsRenamed } from '../../design/upload-usage.ts';
import type { Intent } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import { pairAfterSave, pairsSchema, refuseEscapes } from '../../site/config/pair.ts';
import { lastingSettingsSchema, refuseOutside, settingsIn } from '../../site/config/settings.ts';
import { versionsAfterSave } from '../../site/config/version.ts';
import type { Configuration, Edit } from '../../store/store.ts';
import type { StudioEditor } from '../tokens/studio-theme.ts';
import { checkChanges, readEntries } from '../trials/drafts.ts';
import { FORMAT } from './export.ts';
import { type ExportFile, parseExport } from './export-file.ts';
import { fontFaceSchema, readUploads, withImported } from './import-uploads.ts';

const schema = z
  .strictObject({
    format: z.literal([1, 2, 3, FORMAT]),
    pairs: pairsSchema,
    settings: lastingSettingsSchema,
    anchors: anchorsSchema,
    looks: z.array(exportedLookSchema),
    uploads: z.record(z.string(), z.string()),
    fonts: z.record(z.string(), fontFaceSchema),
  })
  .partial();

/** An export, read for this site. */
export interface Import {
  /** Stores it as one entry of the journal. */
  readonly intent: Intent;
  /** The names of its parts. */
  readonly names: readonly string[];
  /** The names of its looks. */
  readonly looks: readonly string[];
  /** About the uploads that are renamed, left out or damaged. */
  readonly warnings: readonly Diagnostic[];
}

/** Reads an export for this site. It stores nothing. */
export async function readExport(editor: StudioEditor, file: ExportFile): Promise<Import> {
  const { options } = editor.theme;
  const given = parseExport(file);
  if (isOtherFile(given)) throw new ThemeScssError('IMPORT_OTHER_FILE');
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  const { format = 1, pairs, anchors, looks = [], ...rest } = validate(schema, given);
  const settings = settingsIn(rest.settings ?? {});
  refuseOutside(settings, new Roots(options.engine));
  if (pairs) refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const present = (await editor.theme.refresh()).design.uploads;
  const { files, renamed, warnings } = await readUploads({ ...rest, format }, file.placeholders, present);
  const pairsAfter = (stored: Configuration): Edit['pairs'] =>
    pairs?.map((pair) => {
      // An older format knows nothing of a pair's newer fields, so it leaves them as they are.
      const before = stored.pairs.find(({ cssPath }) => cssPath === pair.cssPath);
      const linkedAs = pair.linkedAs ?? (format < 4 ? before?.linkedAs : undefined) ?? null;
      const after = pairAfterSave({ ...pair, linkedAs }, format > 1 ? undefined : before);
      return { ...after, ...versionsAfterSave(pair, undefined) };
    });

  // Values are read against the tokens of the imported pairs, which this site may not have yet.
  const { variables, overrides, customScss, ...others } = settings;
  const { after: base } = await editor.prepare({
    action: 'import',
    edit: (stored) => ({ settings: others, pairs: pairsAfter(stored) }),
  });
  // A backup must open whole: one of an earlier release, and any on a site that is not set up. The plan and the
  // publication then warn of a wrong value.
  const keepWrong = found < FORMAT || (await editor.theme.refresh()).records.length === 0;
  const read = (entries: DesignEntry[]): Promise<DesignEntry[]> => readEntries(editor, base, entries, { keepWrong });
  const withNewNames = (entries: DesignEntry[]): DesignEntry[] =>
    entries.map((entry) => ({ ...entry, value: entry.value && withUploadsRenamed(entry.value, renamed) }));
  Object.assign(settings, changedBy(NO_DESIGN, withNewNames(entriesOf(settings))));
  const design = { ...NO_DESIGN, ...settings };
  const values = differences(base.settings, design).filter(({ setting }) => setting in settings);
  Object.assign(settings, changedBy(design, await read(values)));
  const identified: (StoredLook & { name: string })[] = [];
  for (const look of looks)
    identified.push({
      ...look,
      id: newLookId(),
      changes: sparseChangesOf(await read(withNewNames(checkChanges(base, look.changes)))),
    });

  const edit = (stored: Configuration): Edit => {
    const extras = extrasOf(stored);
    return {
      settings: {
        ...settings,
        ...(anchors && settings.overrides && { anchors }),
        ...(looks.length > 0 && {
          looks: identified.reduce((all, { name, ...look }) => withLook(all, name, look), extras.looks),
        }),
        ...(files.length > 0 && { uploads: withImported(extras.uploads, files) }),
      },
      files: files.length > 0 ? new Map(files.map(({ upload, bytes }) => [upload.hash, bytes])) : undefined,
      pairs: pairsAfter(stored),
    };
  };
  const parts = Object.entries({ looks: looks.length, uploads: files.length }).flatMap(([name, count]) =>
    count > 0 ? name : [],
  );
  return {
    intent: { action: 'import', edit },
    names: [...(pairs ? ['pairs'] : []), ...Object.keys(settings), ...parts],
    looks: looks.map(({ name }) => name),
    warnings,
  };
}

/** Whether most of the names in a file are not those of an export. A few unknown ones are taken for mistakes in one. */
function isOtherFile(given: unknown): boolean {
  const names = Object.keys(Object(given));
  return names.filter((name) => !Object.hasOwn(schema.shape, name)).length > Math.max(1, names.length / 2);
}
