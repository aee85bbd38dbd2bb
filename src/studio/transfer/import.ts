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
import { lookVariants } from '../../design/looks/variants.ts';
import { anchorsSchema, extrasOf, type StoredLook } from '../../design/stored.ts';
import { findingsOf } from '../../design/transform.ts';
import { unappliedWarnings } from '../../design/unapplied.ts';
import { withUploadsRenamed } from '../../design/upload-usage.ts';
import { invalidValueWarnings } from '../../design/values/validity.ts';
import { decode } from '../../files/decode.ts';
import type { EditedTheme, Intent } from '../../journal/editor.ts';
import { summariesOf } from '../../journal/entries.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { messageOf, ThemeScssError } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import type { ImportPlan } from '../../shared/types/design.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import { pairAfterSave, pairsSchema, refuseEscapes } from '../../site/config/pair.ts';
import { lastingSettingsSchema, refuseOutside, settingsIn } from '../../site/config/settings.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { versionsAfterSave } from '../../site/config/version.ts';
import type { Configuration, Edit, JournalItem } from '../../store/store.ts';
import type { StudioEditor } from '../tokens/studio-theme.ts';
import { checkChanges, readEntries } from '../trials/drafts.ts';
import { FORMAT } from './export.ts';
import { readUploads, withImported } from './import-uploads.ts';

const schema = z
  .strictObject({
    format: z.literal([1, 2, 3, FORMAT]),
    pairs: pairsSchema,
    settings: lastingSettingsSchema,
    anchors: anchorsSchema,
    looks: z.array(exportedLookSchema),
    uploads: z.record(z.string(), z.string()),
  })
  .partial();

/** Stores an export, given as bytes or parsed, as one entry of the journal. Returns the names of its parts, and warns of those that are locked. */
export async function importFile(
  editor: StudioEditor,
  given: unknown,
): Promise<{ names: string[]; warnings: Diagnostic[] }> {
  const { intent, names, warnings } = await readExport(editor, given);
  await editor.apply(intent);
  return { names, warnings: [...lockWarnings(editor.theme, names, 'IMPORT_OVERRIDDEN'), ...warnings] };
}

/** What importing would change, and what of it would not apply here. It compiles the pairs, and stores nothing. */
export async function planImport(editor: StudioEditor, given: unknown): Promise<ImportPlan> {
  const { intent, names, warnings: ofUploads } = await readExport(editor, given);
  const { items, after } = await editor.prepare(intent);
  const warnings = [
    ...lockWarnings(editor.theme, names, 'IMPORT_WOULD_YIELD'),
    ...ofUploads,
    ...after.warnings,
    ...(await designWarnings(editor.theme, after, items)),
  ];
  return { changes: items.flatMap((item) => summariesOf([item], editor.policy.subjects)), warnings };
}

async function readExport(
  editor: StudioEditor,
  file: unknown,
): Promise<{ intent: Intent; names: string[]; warnings: Diagnostic[] }> {
  const { options } = editor.theme;
  const given = Buffer.isBuffer(file) ? parse(file) : file;
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  const { format = 1, pairs, anchors, looks = [], ...rest } = validate(schema, given);
  const settings = settingsIn(rest.settings ?? {});
  refuseOutside(settings, new Roots(options.engine));
  if (pairs) refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const present = (await editor.theme.refresh()).design.uploads;
  const { files, renamed, warnings } = await readUploads(rest.uploads ?? {}, present);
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
  // No value refuses an import, since a backup must open whole. The plan and the publication warn of a bad one.
  const read = (entries: DesignEntry[]): Promise<DesignEntry[]> =>
    readEntries(editor, base, entries, { keepWrong: true });
  const withNewNames = (entries: DesignEntry[]): DesignEntry[] =>
    entries.map((entry) => ({ ...entry, value: entry.value && withUploadsRenamed(entry.value, renamed) }));
  Object.assign(settings, changedBy(NO_DESIGN, withNewNames(entriesOf(settings))));
  const design = { ...NO_DESIGN, ...settings };
  const values = differences(base.settings, design).filter(({ value }) => value !== null);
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
    warnings,
  };
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(decode(bytes).text);
  } catch (error) {
    throw new ThemeScssError('NOT_AN_EXPORT', { cause: messageOf(error) });
  }
}

function lockWarnings({ options }: EditedTheme, names: readonly string[], code: Code): Diagnostic[] {
  const locked = Object.entries(options.locked).filter(([name]) => names.includes(name));
  return locked.map(([name, variable]) => diagnose(code, { name, variable }));
}

async function designWarnings(
  theme: EditedTheme,
  after: Snapshot,
  items: readonly JournalItem[],
): Promise<Diagnostic[]> {
  const cssPaths = new Set(after.records.map(({ pair }) => pair.cssPath));
  const unused = Object.keys(after.design.customScss).filter((cssPath) => !cssPaths.has(cssPath));
  const warnings = await compileWarnings(theme, after.records);
  const known = new Set(warnings.map(({ message }) => message));
  for (const { key: name } of items.filter(({ subject }) => subject === 'look')) {
    const own = (await compileWarnings(theme, lookVariants(after).get(name)?.targets ?? [])).filter(
      ({ message }) => !known.has(message),
    );
    warnings.push(...own.map(({ message }) => diagnose('IN_LOOK', { name, cause: message })));
  }
  return [...unused.map((path) => diagnose('CUSTOM_SCSS_HOMELESS', { path })), ...warnings];
}

async function compileWarnings(theme: EditedTheme, records: readonly Target[]): Promise<Diagnostic[]> {
  const results = await Promise.all(
    records.map(async (record) => {
      // The files that the export brings are not stored yet.
      const { sheet, error } = await theme.compiles.sketch(record);
      const found = error ? [error.diagnostic] : await invalidValueWarnings(theme, record, sheet);
      return {
        found,
        record: { ...record, output: { ...record.output, held: !sheet, unapplied: findingsOf(sheet).unapplied } },
      };
    }),
  );
  return [
    ...results.flatMap(({ found }) => found),
    ...unappliedWarnings(results.map(({ record }) => record)).map(({ warning }) => warning),
  ];
}
