import { fileLoader } from '../../compiler/build/index.ts';
import type { Config, Job } from '../../compiler/config/index.ts';
import { filesRead } from '../../compiler/load/index.ts';
import { pairConfigs } from '../../design/pair-config.ts';
import { extrasOf } from '../../design/stored.ts';
import { isUsedIn } from '../../design/uploads/usage.ts';
import type { Disk } from '../../files/disk.ts';
import type { FileRef } from '../../files/write.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Settings } from '../../shared/settings.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Locked, Pair, SiteWarning } from '../../shared/types/index.ts';
import { NO_OUTPUT, type Output, type Stored, type StoredBuild } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { normalizePath, pairsSchema, withoutBase } from './pair.ts';
import { publicPlaces } from './public-files.ts';
import { cssSettingsOf } from './settings.ts';
import { reviewSettings } from './stored-settings.ts';

export { recordWith, snapshotWith } from '../../design/pair-config.ts';

/** The options by which a site's own code takes part in a compile. A process that lacks one would build other CSS. */
const EXTENSIONS = ['plugins', 'functions', 'importers', 'aliases', 'postcss'];

/** A pair, and all that is known about its target. */
export interface PairRecord {
  readonly pair: Pair;
  readonly output: Output;
  /** The theme's config with this pair's own settings. Pairs with the same settings share one object. */
  readonly config: Config;
  /** Set if this is a look's twin of a pair. Its builds are only in the store, and never written to the disk. */
  readonly site?: PairRecord;
}

/** The configuration and builds at one moment: the store's content, overridden by the options and the environment. */
export interface Snapshot {
  readonly stored: Stored;
  /** The settings as they were entered. `config` has only the usable part of the browser query and the variables. */
  readonly settings: Settings;
  /** Warnings about settings that cannot be used as they are. */
  readonly warnings: readonly SiteWarning[];
  /** The usable part of the variables, overrides and custom SCSS, with their anchors and all uploads. */
  readonly design: Design;
  readonly locked: Locked;
  readonly records: readonly PairRecord[];
  readonly config: Config;
  /** Those of `EXTENSIONS` that the options set. */
  readonly extensions: readonly string[];
  readonly outputDir: string;
  readonly dataDir: string;
  /** Whether a change of content moves a pair's version. */
  readonly bumps: boolean;
}

/** Builds the snapshot for `stored`. Stored pairs are validated like any input, since their paths say where we write. */
export function snapshotOf(options: ResolvedOptions, stored: Stored): Snapshot {
  // Versions are left out: a bump may take one past the length that a person may type.
  // So is `linkedAs`: an undo may give two pairs the same URL, and then the first of them has it.
  const paths = stored.pairs.map(({ version: _, linkedAs: __, ...pair }) => pair);
  const checked = pairsSchema.safeParse(paths);
  if (!checked.success) throw new ThemeScssError('DATABASE_CORRUPT', {}, { cause: checked.error });
  const { shown: settings, usable, warnings } = reviewSettings({ ...stored.settings, ...options.settings });
  const pairs = options.pairs ?? stored.pairs.map(withoutBase);
  const config = configOf(options, usable);
  const { variables, overrides, customScss } = usable;
  const { anchors, uploads } = extrasOf(stored);
  // The stored anchors are not those of overrides from code, even where an id is the same.
  const design = { variables, overrides, customScss, anchors: options.locked.overrides ? {} : anchors, uploads };
  const configFor = pairConfigs(config, design, pairs);
  return {
    stored,
    settings,
    design,
    warnings,
    locked: options.locked,
    records: pairs.map((pair) => ({
      pair,
      output: stored.outputs.get(pair.cssPath) ?? NO_OUTPUT,
      config: configFor(pair),
    })),
    config,
    extensions: extensionsIn(options.engine),
    outputDir: options.outputDir,
    dataDir: options.dataDir,
    bumps: settings.bumpVersion && !options.pairs,
  };
}

/** The pair with the target `cssPath`. */
export function recordOf({ records }: Snapshot, cssPath: string): PairRecord {
  const target = normalizePath(String(cssPath));
  const record = records.find(({ pair }) => pair.cssPath === target);
  if (!record) throw new ThemeScssError('UNKNOWN_PAIR', { path: cssPath });
  return record;
}

/** Whether the pair has a new target, at which nothing has been published yet. */
export function isMoving({ pair, output: { build } }: PairRecord): boolean {
  return build !== null && build.files[0]?.path !== pair.cssPath;
}

/** The published files that must be on disk. A former target is not ours to repair: it may be another pair's by now. */
export function filesOnDisk(record: PairRecord): readonly FileRef[] {
  return isMoving(record) || record.site ? [] : (record.output.build?.files ?? []);
}

/** The kept build of `record` with this id. */
export function buildOf({ pair, output }: PairRecord, buildId: number): StoredBuild {
  const build = output.history.find(({ id }) => id === buildId);
  if (!build) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(buildId), path: pair.cssPath });
  return build;
}

/** The CSS that visitors get for a pair with no build: the file at its target, or else the one that the theme ships. */
export function shippedCss({ outputDir, config }: Snapshot, cssPath: string, disk: Disk): string | undefined {
  return publicPlaces({ outputDir, engine: config }, cssPath).find((place) => disk.stat(place)?.isFile());
}

function extensionsIn(engine: ResolvedOptions['engine']): string[] {
  const isSet = (value: unknown): boolean =>
    Boolean(typeof value === 'object' ? Object.keys(value ?? {}).length : value);
  return EXTENSIONS.filter((name) => isSet(Reflect.get(engine, name)));
}

const COPY_ASSETS = fileLoader();

function configOf({ engine, locked }: ResolvedOptions, settings: Settings): Config {
  const { loadPaths, copyAssets, customScss: _, ...rest } = cssSettingsOf(settings);
  const plugins = copyAssets ? [...engine.plugins, COPY_ASSETS] : engine.plugins;
  // A setting that has no effect stays out of the config, so that it makes no build stale.
  const embeds = settings.embedSources && settings.sourceMap !== 'none';
  // The setting decides, also where code has given the compiler's option. Left out, it adds nothing to the settings hash.
  const { embedSources: given } = engine.sourceMapOptions;
  const sourceMapOptions = {
    ...engine.sourceMapOptions,
    ...((embeds || given) && { embedSources: settings.embedSources }),
  };
  // Load paths from code or the environment are in `engine`, and may lie anywhere.
  return { ...engine, ...rest, plugins, sourceMapOptions, confinedLoadPaths: locked.loadPaths ? [] : loadPaths };
}

/** The job that compiles a pair. */
export function jobOf({ pair, output: { inputs } }: PairRecord): Job {
  const lastRead = inputs?.source === pair.scssPath ? filesRead(inputs) : undefined;
  return { source: pair.scssPath, target: pair.cssPath, lastRead };
}
