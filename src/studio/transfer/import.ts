// Turns an export into a change. What it omits is kept, its uploads and looks join the site's, and its versions stand.
import { z } from 'zod';
import { Roots } from '../../compiler/config/index.ts';
import { sparseChangesOf } from '../../design/changes.ts';
import { exportedLookSchema, newLookId, withLook } from '../../design/looks/look.ts';
import { variantOf } from '../../design/looks/variants.ts';
import { anchorsSchema, extrasOf } from '../../design/stored.ts';
import { unappliedWarnings } from '../../design/unapplied.ts';
import { examine, uploadName } from '../../design/uploads/uploads.ts';
import { invalidValueWarnings } from '../../design/values/validity.ts';
import { decode } from '../../files/decode.ts';
import type { EditedTheme, Editor, Intent } from '../../journal/editor.ts';
import { summariesOf } from '../../journal/entries.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { messageOf, ThemeScssError } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import type { ImportPlan } from '../../shared/types/design.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import { pairAfterSave, pairsSchema, refuseEscapes } from '../../site/config/pair.ts';
import { lastingSettingsSchema, refuseOutside, settingsIn } from '../../site/config/settings.ts';
import type { PairRecord, Snapshot } from '../../site/config/snapshot.ts';
import { versionsAfterSave } from '../../site/config/version.ts';
import type { Configuration, Edit, JournalItem } from '../../store/store.ts';
import { checkChanges } from '../trials/drafts.ts';
import { FORMAT } from './export.ts';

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

/** Stores an export, given as bytes or parsed, as one entry of the journal. Returns the names of what it has, and what the environment overrides. */
export async function importFile(editor: Editor, given: unknown): Promise<{ names: string[]; warnings: Diagnostic[] }> {
  const { intent, names } = await readExport(editor.theme, given);
  await editor.apply(intent);
  return { names, warnings: lockWarnings(editor.theme, names, 'IMPORT_OVERRIDDEN') };
}

/** What importing would change, and what of it would not apply here. It compiles the pairs, and stores nothing. */
export async function planImport(editor: Editor, given: unknown): Promise<ImportPlan> {
  const { intent, names } = await readExport(editor.theme, given);
  const { items, after } = await editor.prepare(intent);
  const warnings = [
    ...lockWarnings(editor.theme, names, 'IMPORT_WOULD_YIELD'),
    ...after.warnings,
    ...(await designWarnings(editor.theme, after, items)),
  ];
  return { changes: items.flatMap((item) => summariesOf([item])), warnings };
}

async function readExport(theme: EditedTheme, file: unknown): Promise<{ intent: Intent; names: string[] }> {
  const { options } = theme;
  const given = Buffer.isBuffer(file) ? parse(file) : file;
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  const { format = 1, pairs, anchors, looks = [], ...rest } = validate(schema, given);
  const settings = settingsIn(rest.settings ?? {});
  refuseOutside(settings, new Roots(options.engine));
  if (pairs) refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const files: (Awaited<ReturnType<typeof examine>> & { name: string })[] = [];
  for (const [name, text] of Object.entries(rest.uploads ?? {}))
    files.push({ name: uploadName(name), ...(await examine(name, Buffer.from(text, 'base64'))) });
  const snapshot = await theme.refresh();
  const identified = looks.map((look) => ({
    ...look,
    id: newLookId(),
    changes: sparseChangesOf(checkChanges(snapshot, look.changes)),
  }));

  const edit = (stored: Configuration): Edit => {
    const extras = extrasOf(stored);
    return {
      settings: {
        ...settings,
        ...(anchors && settings.overrides && { anchors }),
        ...(looks.length > 0 && {
          looks: identified.reduce((all, { name, ...look }) => withLook(all, name, look), extras.looks),
        }),
        ...(files.length > 0 && {
          uploads: { ...extras.uploads, ...Object.fromEntries(files.map(({ name, upload }) => [name, upload])) },
        }),
      },
      files: files.length > 0 ? new Map(files.map(({ upload, bytes }) => [upload.hash, bytes])) : undefined,
      pairs: pairs?.map((pair) => {
        // An older format knows nothing of a pair's newer fields, so it leaves them as they are.
        const before = stored.pairs.find(({ cssPath }) => cssPath === pair.cssPath);
        const linkedAs = pair.linkedAs ?? (format < 4 ? before?.linkedAs : undefined) ?? null;
        const after = pairAfterSave({ ...pair, linkedAs }, format > 1 ? undefined : before);
        return { ...after, ...versionsAfterSave(pair, undefined) };
      }),
    };
  };
  const parts = Object.entries({ looks: looks.length, uploads: files.length }).flatMap(([name, count]) =>
    count > 0 ? name : [],
  );
  return {
    intent: { action: 'import', edit },
    names: [...(pairs ? ['pairs'] : []), ...Object.keys(settings), ...parts],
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
  const targets = new Set(after.records.map(({ pair }) => pair.cssPath));
  const homeless = Object.keys(after.design.customScss).filter((cssPath) => !targets.has(cssPath));
  const warnings = await compileWarnings(theme, after.records);
  const known = new Set(warnings.map(({ message }) => message));
  for (const { key: name } of items.filter(({ subject }) => subject === 'look')) {
    const own = (await compileWarnings(theme, variantOf(after, name)?.records ?? [])).filter(
      ({ message }) => !known.has(message),
    );
    warnings.push(...own.map(({ message }) => diagnose('IN_LOOK', { name, cause: message })));
  }
  return [...homeless.map((path) => diagnose('CUSTOM_SCSS_HOMELESS', { path })), ...warnings];
}

async function compileWarnings(theme: EditedTheme, records: readonly PairRecord[]): Promise<Diagnostic[]> {
  const results = await Promise.all(
    records.map(async (record) => {
      // The files that the export brings are not stored yet.
      const { sheet, error } = await theme.compiles.sketch(record);
      const found = error ? [error.diagnostic] : await invalidValueWarnings(theme, record, sheet);
      return {
        found,
        record: { ...record, output: { ...record.output, held: !sheet, unapplied: sheet?.unapplied ?? [] } },
      };
    }),
  );
  return [
    ...results.flatMap(({ found }) => found),
    ...unappliedWarnings(results.map(({ record }) => record)).map(({ warning }) => warning),
  ];
}
