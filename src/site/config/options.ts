import { z } from 'zod';
import { absoluteFolder, type Config, callable, engineOptions } from '../../compiler/config/index.ts';
import type { Activity } from '../../shared/types/history.ts';
import type { Locked, Pair, PairInput, SiteWarning } from '../../shared/types/index.ts';
import { SETTING_NAMES, type Settings } from '../../shared/types/settings.ts';
import { validate } from '../../shared/validation.ts';
import { databaseUrl } from '../../store/sql/database-url.ts';
import type { StorePlace } from '../../store/store.ts';
import {
  asNumber,
  asPairs,
  asSwitchOrPath,
  asText,
  type Environment,
  type Reader,
  readEnvironment,
  variableFor,
} from './environment.ts';
import { pairAfterSave, pairsSchema, withoutBase } from './pair.ts';
import { lastingSettingsSchema, SETTING_READERS, settingsIn } from './settings.ts';
import { unknownFields } from './unknown-fields.ts';

type OnActivity = (activity: Activity) => unknown;

type EngineOptions = Pick<Config, keyof typeof engineOptions>;

/** The options of `createThemeScss`. A setting that is given here is locked on the admin page. */
export interface ThemeScssOptions extends Partial<Settings>, Partial<EngineOptions> {
  /** The theme's folder. Required, here or in the environment. */
  readonly themeDir?: string;
  /** The theme that supplies the files that this one lacks. */
  readonly parentThemeDir?: string;
  /** Where the CSS is written. Default: `themeDir`. */
  readonly outputDir?: string;
  /** Where the database and the lock are kept. Default: `.theme-scss` in the working folder. */
  readonly dataDir?: string;
  /** A PostgreSQL URL, for several servers. It takes the place of SQLite and the file lock, and needs `pg`. */
  readonly databaseUrl?: string;
  /** Fixed pairs, in place of those in the database. Their versions are never bumped. */
  readonly pairs?: readonly PairInput[];
  /** Is told of each entry that this process adds to the journal. If it fails, that is logged and harms nothing. */
  readonly onActivity?: OnActivity;
}

/** What is fixed for the life of a theme service: its options and the environment, checked and merged. */
export interface ResolvedOptions extends StorePlace {
  readonly outputDir: string;
  readonly engine: EngineOptions & Pick<Config, 'root' | 'parentRoot'>;
  readonly pairs: readonly Pair[] | undefined;
  readonly settings: Partial<Settings>;
  readonly locked: Locked;
  readonly onActivity: OnActivity | undefined;
  /** What is probably a mistake in the options, though they can be used. */
  readonly warnings: readonly SiteWarning[];
}

const schema = lastingSettingsSchema.extend({
  ...engineOptions,
  loadPaths: engineOptions.loadPaths.unwrap().optional(),
  themeDir: absoluteFolder,
  parentThemeDir: absoluteFolder.optional(),
  outputDir: absoluteFolder.optional(),
  dataDir: absoluteFolder.prefault('.theme-scss'),
  databaseUrl: databaseUrl.optional(),
  pairs: pairsSchema.optional(),
  onActivity: callable<OnActivity>().optional(),
});

const READERS = {
  pairs: asPairs,
  ...SETTING_READERS,
  themeDir: asText,
  parentThemeDir: asText,
  outputDir: asText,
  dataDir: asText,
  databaseUrl: asText,
  timeoutMs: asNumber,
  memoryLimitMb: asNumber,
  postcss: asSwitchOrPath,
};

interface Merged<Values> {
  readonly values: Values;
  /** The options before they were checked. */
  readonly given: Readonly<Record<string, unknown>>;
  /** The variable that sets an option, or `code`. */
  sourceOf(option: string): string;
  /** What a message calls an option: its variable if that sets it. */
  nameOf(option: string): string;
}

/** `options` with the environment laid over them, checked by `schema`. An error names the option or the variable. */
export function mergeOptions<Schema extends z.ZodType>(
  schema: Schema,
  readers: Readonly<Record<string, Reader>>,
  options: object,
  environment: Environment,
): Merged<z.output<Schema>> {
  const fromEnvironment = readEnvironment(environment, readers);
  const given = { ...options, ...fromEnvironment };
  const nameOf = (option: string): string => (option in fromEnvironment ? variableFor(option) : option);
  const values = validate(schema, given, 'INVALID_OPTIONS', ([option = '', ...inner]) =>
    [nameOf(option), ...inner].join('.'),
  );
  return { values, given, nameOf, sourceOf: (option) => (option in fromEnvironment ? variableFor(option) : 'code') };
}

/** Checks the options and the environment. Throws `INVALID_OPTIONS`. */
export function resolveOptions(options: ThemeScssOptions, environment: Environment): ResolvedOptions {
  const { values, given, sourceOf, nameOf } = mergeOptions(schema, READERS, options, environment);
  // The compiler's own option says the same as the setting, so it locks the setting too.
  values.embedSources ??= values.sourceMapOptions.embedSources;
  const lockable = (['pairs', ...SETTING_NAMES] as const).filter((name) => values[name] !== undefined);
  return {
    outputDir: values.outputDir ?? values.themeDir,
    dataDir: values.dataDir,
    databaseUrl: values.databaseUrl,
    engine: { ...z.object(engineOptions).parse(values), root: values.themeDir, parentRoot: values.parentThemeDir },
    pairs: values.pairs?.map((pair) => withoutBase(pairAfterSave(pair, undefined))),
    settings: settingsIn(values),
    onActivity: values.onActivity,
    locked: Object.fromEntries(lockable.map((name) => [name, sourceOf(name)])),
    warnings: (values.pairs ?? []).flatMap(({ cssPath }, index) =>
      unknownFields((given.pairs as object[])[index] as object, cssPath, nameOf('pairs')),
    ),
  };
}
