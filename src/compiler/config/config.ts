import { createRequire } from 'node:module';
import path from 'node:path';
import { z } from 'zod';
import { hashOf } from '../../shared/hash.ts';
import { sassRelease } from '../../shared/manifest.ts';
import { relative } from '../../shared/paths.ts';
import { type CssSettings, type SassVersion, SETTINGS } from '../../shared/types/settings.ts';
import { validate } from '../../shared/validation.ts';
import { browsersFor } from './browsers.ts';
import type { CustomFunction, CustomImporter, Logger } from './extensions.ts';
import { absoluteFolder, engineOptions, styleOptions, type VariableValues } from './options.ts';
import type { Hooks, Plugin } from './plugin.ts';
import type { Folders, Roots } from './roots.ts';
import type { SourceTransform } from './transform.ts';

/**
 * Stands for this package in the settings hash. A new value rebuilds every site and ends every restore, so it does not
 * follow the package's version. Change it only when all stored builds must be made again.
 */
const HASH_REVISION = '0.1.0';

/** The time and memory that one compile may use. */
export interface Limits {
  readonly timeoutMs: number;
  readonly memoryLimitMb: number;
}

/** How a source map is written. */
export interface SourceMapOptions {
  /** The URL in the CSS's comment, where the map is served from another place. `[file]` is the map's file name. */
  readonly url?: string | undefined;
  /** A prefix that the map's reader puts in front of each source path. */
  readonly sourceRoot?: string | undefined;
  /** Whether the map carries the text of the sources. Off by default, since maps are public. */
  readonly embedSources?: boolean | undefined;
}

/** The options of a compile, validated and with defaults filled in. */
export interface Config extends Folders, Limits {
  readonly sassVersion: SassVersion;
  /** Leaves out the warnings of libraries. */
  readonly quietDeps: boolean;
  /** The ids of the deprecations that are not to be reported, such as `import`. */
  readonly silenceDeprecations: readonly string[];
  /** With `rtl`, the CSS is mirrored. */
  readonly direction?: 'rtl' | undefined;
  readonly outputStyle: 'compressed' | 'expanded';
  readonly sourceMap: 'none' | 'file' | 'inline';
  readonly sourceMapOptions: SourceMapOptions;
  readonly targets: string | null;
  readonly variables: Readonly<Record<string, string>>;
  readonly transforms?: readonly SourceTransform[];
  /** Texts to compile in place of files, by their real paths. They show what an edit of the sources would do. */
  readonly sourceTexts?: ReadonlyMap<string, string>;
  /** SCSS that is compiled after the entry. */
  readonly customScss?: string | undefined;
  /** If `customScss` starts with the custom SCSS of another pair, this is the pair's own part of it. */
  readonly ownScss?: string | undefined;
  readonly functions: Readonly<Record<string, CustomFunction>>;
  readonly importers: readonly CustomImporter[];
  readonly plugins: readonly Plugin[];
  /** Runs PostCSS after Sass: with the config of the theme, else of the working folder, or with the one at this path. */
  readonly postcss: boolean | string;
  readonly logger?: Logger | undefined;
}

type ThemeOnly = 'transforms' | 'sourceTexts' | 'customScss' | 'ownScss';

/** The options of `createCompiler`. `root` defaults to the working folder, and other paths are relative to it. */
export interface CompilerOptions
  extends Partial<Omit<Config, 'parentRoot' | 'confinedLoadPaths' | 'variables' | ThemeOnly>> {
  readonly variables?: VariableValues;
}

const schema = z.strictObject({
  ...engineOptions,
  root: absoluteFolder.prefault('.'),
  sassVersion: z.literal(SETTINGS.sassVersion.choices).default(1),
  direction: z.enum(['rtl']).optional(),
  outputStyle: styleOptions.outputStyle.default('expanded'),
  sourceMap: styleOptions.sourceMap.default('none'),
  variables: styleOptions.variables.default({}),
  targets: styleOptions.targets.default(null),
});

/** Checks a compiler's options. Throws `INVALID_OPTIONS`. */
export function resolveConfig(options: CompilerOptions): Config {
  return validate(schema, options, 'INVALID_OPTIONS');
}

/**
 * Hashes everything other than files that can change a compile's result. Functions are hashed by their source text,
 * which survives a restart. The limits count because they decide whether a compile fails. The options that silence
 * warnings count because warnings are stored with a build.
 */
export function settingsHash(config: Config, roots: Roots, textOf: (code: unknown) => string = String): string {
  const { targets, customScss, postcss } = config;
  const fromTheme = (folder: string): string => relative(roots.theme, folder);
  const hashed = (config.transforms ?? []).flatMap((transform) => transform.hashed ?? []);
  // This type makes it an error to forget a setting that is declared with `affectsCss`. A transform hashes `overrides`.
  const of: Record<Exclude<keyof CssSettings, 'overrides'>, unknown> = {
    sassVersion: sassRelease(config.sassVersion),
    outputStyle: config.outputStyle,
    sourceMap: config.sourceMap,
    targets: targets && [browsersFor(targets), versionOf('autoprefixer')],
    variables: Object.entries(config.variables).sort(),
    loadPaths: roots.loadPaths.map(fromTheme),
    copyAssets: config.plugins.map(identityOf),
    customScss,
  };
  const settings = [
    [HASH_REVISION, of.sassVersion, config.timeoutMs, config.memoryLimitMb],
    [of.outputStyle, of.sourceMap, config.sourceMapOptions, of.targets, of.variables],
    [roots.layers.map(fromTheme), of.loadPaths],
    roots.aliases.map(([prefix, folder]) => [prefix, fromTheme(folder)]),
    [config.functions, config.importers.length, of.copyAssets],
    // These count only when they are set, so that builds from before they existed stay fresh.
    ...hashed.flatMap(({ first }) => first),
    ...(of.customScss ? [of.customScss] : []),
    ...hashed.flatMap(({ last }) => last),
    ...(config.sourceTexts ?? []),
    ...(config.direction ? [config.direction, versionOf('rtlcss')] : []),
    ...(config.quietDeps ? ['quietDeps'] : []),
    ...config.silenceDeprecations.toSorted(),
    ...(postcss ? [{ postcss: postcss !== true && path.isAbsolute(postcss) ? fromTheme(postcss) : postcss }] : []),
  ];
  const isCode = (value: unknown): boolean => typeof value === 'function' || value instanceof RegExp;
  return hashOf(JSON.stringify(settings, (_, value: unknown) => (isCode(value) ? textOf(value) : value)));
}

/** The hash that release 0.1.0 stored for the same settings, if that differs. Its `fileLoader` had another comment. */
export function formerSettingsHash(config: Config, roots: Roots): string | undefined {
  if (!config.plugins.some(({ name }) => name === 'fileLoader')) return undefined;
  const former = '// `search` starts at the beginning each time, also with a global pattern.';
  return settingsHash(config, roots, (code) => String(code).replace(/\/\/ Unlike `test`, `search` .*/, former));
}

/** The hooks in which plugins work on the CSS before it is finished. */
export const OPTIMIZING = ['afterExtractAssets', 'beforeOptimize', 'optimize'] satisfies (keyof Hooks)[];

/** Whether Sass's compression would drop comments, such as `rtl:ignore`, that a later step or a plugin needs. */
export function needsDirectives({ outputStyle, targets, direction, plugins, postcss }: Config): boolean {
  const isOptimizing = (plugin: Plugin): boolean => OPTIMIZING.some((hook) => plugin[hook]);
  const hasLaterStep = targets !== null || direction === 'rtl' || Boolean(postcss) || plugins.some(isOptimizing);
  return outputStyle === 'compressed' && hasLaterStep;
}

function versionOf(library: string): string {
  return (createRequire(import.meta.url)(`${library}/package.json`) as { version: string }).version;
}

/** Identifies a plugin by its name, version and code. Its other fields are state, which any compile may change. */
function identityOf(plugin: Plugin): unknown {
  const hooks = Object.values(plugin).filter((value) => typeof value === 'function');
  return [plugin.name, plugin.version, plugin.constructor, hooks];
}
