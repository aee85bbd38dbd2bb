import { fileLoader } from '../../compiler/build/index.ts';
import type { Config } from '../../compiler/config/index.ts';
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
import type { Disk } from '../../files/disk.ts';
import type { FileRef } from '../../files/write.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Change, Diagnostic, Locked, Pair, SiteWarning } from '../../shared/types/index.ts';
import type { Settings } from '../../shared/types/settings.ts';
import {
  type Findings,
  NO_OUTPUT,
  type Store,
  type Stored,
  type StoredBuild,
  type TargetState,
} from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { normalizePath, pairsSchema, withoutBase } from './pair.ts';
import { publicLocations } from './public-files.ts';
import { cssSettingsOf } from './settings.ts';
import { reviewSettings } from './stored-settings.ts';
import type { Target, Variant } from './target.ts';

/** The options by which a site's own code takes part in a compile. A process that lacks one would build other CSS. */
const EXTENSIONS = ['plugins', 'functions', 'importers', 'aliases', 'postcss'];
const COPY_ASSETS = fileLoader();

/** A warning, and the targets that it belongs to. With none, it is about the site as a whole. */
export interface TargetWarning {
  readonly warning: SiteWarning;
  readonly targets: readonly Target[];
  /** Set if it is about a variant, whose builds lag behind the site's while a check runs. */
  readonly isOfVariant?: boolean;
}

/**
 * All that can be added to the compile job, which knows nothing else of the layers above it. Every member is optional,
 * so `{}` gives the compile job alone. `design/addon/addon.ts` is the implementation, and `theme.ts` hands it in.
 */
export interface Addon {
  /** Completes a new snapshot: it may give each pair another config. `settings` are the usable ones. */
  configure?(snapshot: Snapshot, settings: Settings): Snapshot;
  /** The variants of the site, by name. Pages ask for them, so the answer must come from memory. */
  variants?(snapshot: Snapshot): ReadonlyMap<string, Variant>;
  /** Takes apart the store's key of a variant's target, even of a deleted one. Undefined for the key of a pair. */
  parseKey?(key: string): { readonly id: string; readonly cssPath: string } | undefined;
  /** Runs before a check, and after one that had work. If it has changed the store, it returns true for another. */
  prepare?(snapshot: Snapshot): Promise<boolean>;
  /** Further warnings about CSS that has just been compiled. They are stored with its build. */
  reviewCss?(target: Target, sheet: Stylesheet): Promise<Diagnostic[]>;
  /** What is stored about a new build besides its files. `changes` are the reasons for it that the compile job knows. */
  describeBuild?(target: Target, changes: readonly Change[], findings: Partial<Findings>): BuildDescription;
  /** Further warnings about the site and its pairs. */
  warnings?(snapshot: Snapshot): readonly TargetWarning[];
  /** Files in the store that are served although no build has them. */
  servedFiles?(snapshot: Snapshot): FileRef[];
  /** Puts back what the add-on had in a database that was deleted while we ran. */
  recover?(store: Store, snapshot: Snapshot): Promise<void>;
}

/** What an add-on has to say about a build. */
interface BuildDescription extends Pick<StoredBuild, 'design' | 'changes'> {
  readonly state?: Partial<TargetState>;
}

/** The configuration and builds at one moment: the store's content, overridden by the options and the environment. */
export interface Snapshot {
  readonly addon: Addon;
  readonly stored: Stored;
  /** The settings as they were entered. `config` has only the usable part of the browser query and the variables. */
  readonly settings: Settings;
  /** Warnings about settings that cannot be used as they are. */
  readonly warnings: readonly SiteWarning[];
  readonly locked: Locked;
  /** The target of each pair. */
  readonly targets: readonly Target[];
  readonly config: Config;
  /** Those of `EXTENSIONS` that the options set. */
  readonly extensions: readonly string[];
  readonly outputDir: string;
  readonly dataDir: string;
  /** Whether a pair's version is bumped when its CSS changes. */
  readonly bumps: boolean;
}

/** Builds the snapshot for `stored`. Stored pairs are validated like any input, since their paths say where we write. */
export function snapshotOf(options: ResolvedOptions, stored: Stored, addon: Addon): Snapshot {
  // Two fields may rightly break the rules for input: a bump may take a version past its length, and an undo may give
  // two pairs the same `linkedAs`.
  const paths = stored.pairs.map(({ version: _, linkedAs: __, ...pair }) => pair);
  const checked = pairsSchema.safeParse(paths);
  if (!checked.success) throw new ThemeScssError('DATABASE_CORRUPT', {}, { cause: checked.error });
  const { shown: settings, usable, warnings } = reviewSettings({ ...stored.settings, ...options.settings });
  const pairs = options.pairs ?? stored.pairs.map(withoutBase);
  const config = configOf(options, usable);
  // An add-on may declare further fields of a snapshot, which it sets in `configure`.
  const snapshot = {
    addon,
    stored,
    settings,
    warnings,
    locked: options.locked,
    targets: targetsOf(pairs, config, stored),
    config,
    extensions: extensionsIn(options.engine),
    outputDir: options.outputDir,
    dataDir: options.dataDir,
    bumps: settings.bumpVersion && !options.pairs,
  } as Snapshot;
  return addon.configure?.(snapshot, usable) ?? snapshot;
}

/** The variants of the site, by name. */
export function variantsIn(snapshot: Snapshot): ReadonlyMap<string, Variant> {
  return snapshot.addon.variants?.(snapshot) ?? new Map();
}

/** The target of the pair with this `cssPath`. */
export function targetOf({ targets }: Snapshot, cssPath: string): Target {
  const normalized = normalizePath(String(cssPath));
  const target = targets.find(({ pair }) => pair.cssPath === normalized);
  if (!target) throw new ThemeScssError('UNKNOWN_PAIR', { path: cssPath });
  return target;
}

/** The kept build of `target` with this id. */
export function buildOf({ pair, output }: Target, buildId: number): StoredBuild {
  const build = output.history.find(({ id }) => id === buildId);
  if (!build) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(buildId), path: pair.cssPath });
  return build;
}

/** The CSS that visitors get for a pair with no build: the file in `outputDir`, or else the theme's own. */
export function shippedCss({ outputDir, config }: Snapshot, cssPath: string, disk: Disk): string | undefined {
  return publicLocations({ outputDir, engine: config }, cssPath).find((place) => disk.stat(place)?.isFile());
}

function targetsOf(pairs: readonly Pair[], config: Config, { outputs }: Stored): readonly Target[] {
  const styles = {
    compressed: { ...config, outputStyle: 'compressed' },
    expanded: { ...config, outputStyle: 'expanded' },
  } as const;
  return pairs.map((pair) => {
    const { cssPath, direction, outputStyle = config.outputStyle } = pair;
    const own = direction ? { ...styles[outputStyle], direction } : styles[outputStyle];
    return { pair, config: own, output: outputs.get(cssPath) ?? NO_OUTPUT };
  });
}

function extensionsIn(engine: ResolvedOptions['engine']): readonly string[] {
  const isSet = (value: unknown): boolean =>
    Boolean(typeof value === 'object' ? Object.keys(value ?? {}).length : value);
  return EXTENSIONS.filter((name) => isSet(Reflect.get(engine, name)));
}

function configOf({ engine, locked }: ResolvedOptions, settings: Settings): Config {
  const { loadPaths, copyAssets, customScss: _, overrides: __, ...rest } = cssSettingsOf(settings);
  const plugins = copyAssets ? [...engine.plugins, COPY_ASSETS] : engine.plugins;
  // The setting decides, also where code has given the compiler's own option. If neither has an effect, it is left out
  // of the config, so that it changes no settings hash and makes no build stale.
  const { embedSources } = settings;
  const matters = (embedSources && settings.sourceMap !== 'none') || engine.sourceMapOptions.embedSources;
  const sourceMapOptions = { ...engine.sourceMapOptions, ...(matters && { embedSources }) };
  // Load paths from code or the environment are in `engine`, and may lie anywhere.
  return { ...engine, ...rest, plugins, sourceMapOptions, confinedLoadPaths: locked.loadPaths ? [] : loadPaths };
}
