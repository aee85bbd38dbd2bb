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
  const given = validated(file);
  const { format = 1, pairs, anchors, looks = [] } = given;
  const typed = settingsIn(given.settings ?? {});
  refuseOutside(typed, new Roots(options.engine));
  if (pairs) refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const site = await editor.theme.refresh();
  const { files, renamed, warnings } = await readUploads({ ...given, format }, file.placeholders, site.design.uploads);
  const pairsAfter = (stored: Configuration): Edit['pairs'] =>
    pairs?.map((pair) => {
      // An older format knows nothing of a pair's newer fields, so it leaves them as they are.
      const before = stored.pairs.find(({ cssPath }) => cssPath === pair.cssPath);
      const linkedAs = pair.linkedAs ?? (format < 4 ? before?.linkedAs : undefined) ?? null;
      const after = pairAfterSave({ ...pair, linkedAs }, format > 1 ? undefined : before);
      return { ...after, ...versionsAfterSave(pair, undefined) };
    });

  // Values are read against the tokens of the imported pairs, which this site may not have yet.
  const { variables, overrides, customScss, ...others } = typed;
  const { after: base } = await editor.prepare({
    action: 'import',
    edit: (stored) => ({ settings: others, pairs: pairsAfter(stored) }),
  });
  // A backup must open whole: one of an earlier release, and any on a site that is not set up. The plan and the
  // publication then warn of a wrong value.
  const keepWrong = (given.format ?? FORMAT) < FORMAT || site.targets.length === 0;
  const read = (entries: DesignEntry[]): Promise<DesignEntry[]> => readEntries(editor, base, entries, { keepWrong });
  const withNewNames = (entries: DesignEntry[]): DesignEntry[] =>
    entries.map((entry) => ({ ...entry, value: entry.value && withUploadsRenamed(entry.value, renamed) }));
  const wanted = { ...typed, ...changedBy(NO_DESIGN, withNewNames(entriesOf(typed))) };
  const design = { ...NO_DESIGN, ...wanted };
  const values = differences(base.settings, design).filter(({ setting }) => setting in wanted);
  const settings = { ...wanted, ...changedBy(design, await read(values)) };
  const newLooks: [string, StoredLook][] = [];
  for (const { name, ...look } of looks) {
    const changes = sparseChangesOf(await read(withNewNames(checkChanges(base, look.changes))));
    newLooks.push([name, { ...look, id: newLookId(), changes }]);
  }

  const edit = (stored: Configuration): Edit => {
    const extras = extrasOf(stored);
    return {
      settings: {
        ...settings,
        ...(anchors && settings.overrides && { anchors }),
        ...(looks.length > 0 && {
          looks: newLooks.reduce((all, [name, look]) => withLook(all, name, look), extras.looks),
        }),
        ...(files.length > 0 && { uploads: withImported(extras.uploads, files) }),
      },
      files: files.length > 0 ? new Map(files.map(({ upload, bytes }) => [upload.hash, bytes])) : undefined,
      pairs: pairsAfter(stored),
    };
  };
  const parts = [
    pairs && 'pairs',
    ...Object.keys(settings),
    looks.length > 0 && 'looks',
    files.length > 0 && 'uploads',
  ];
  return {
    intent: { action: 'import', edit },
    names: parts.filter((name) => typeof name === 'string'),
    looks: looks.map(({ name }) => name),
    warnings,
  };
}

function validated(file: ExportFile): z.output<typeof schema> {
  const given = parseExport(file);
  // A few unknown names are taken for mistakes in an export. If most are unknown, it is another kind of file.
  const names = Object.keys(Object(given));
  const unknown = names.filter((name) => !Object.hasOwn(schema.shape, name));
  if (unknown.length > Math.max(1, names.length / 2)) throw new ThemeScssError('IMPORT_OTHER_FILE');
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  return validate(schema, given);
}
