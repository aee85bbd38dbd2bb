import { createRequire } from 'node:module';
import { z } from 'zod';
import { hashOf } from '../../shared/hash.ts';
import { sassVersion, VERSION } from '../../shared/manifest.ts';
import { relative } from '../../shared/paths.ts';
import { validate } from '../../shared/validation.ts';
import type { CustomFunction, CustomImporter, Logger } from './extensions.ts';
import { absoluteFolder, browsersFor, engineOptions, styleOptions, type VariableValues } from './options.ts';
import type { Plugin } from './plugin.ts';
import type { Folders, Roots } from './roots.ts';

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
  readonly outputStyle: 'compressed' | 'expanded';
  readonly sourceMap: 'none' | 'file' | 'inline';
  readonly sourceMapOptions: SourceMapOptions;
  readonly targets: string | null;
  readonly variables: Readonly<Record<string, string>>;
  /** Expressions by a token's id. */
  readonly overrides?: Readonly<Record<string, string>>;
  /** SCSS that is compiled after the entry. */
  readonly customScss?: string | undefined;
  readonly functions: Readonly<Record<string, CustomFunction>>;
  readonly importers: readonly CustomImporter[];
  readonly plugins: readonly Plugin[];
  readonly logger?: Logger | undefined;
}

/** The options of `createCompiler`. `root` defaults to the working folder, and other paths are relative to it. */
export interface CompilerOptions
  extends Partial<Omit<Config, 'parentRoot' | 'confinedLoadPaths' | 'overrides' | 'customScss' | 'variables'>> {
  readonly variables?: VariableValues;
}

const schema = z.strictObject({
  ...engineOptions,
  root: absoluteFolder.prefault('.'),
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
 * which survives a restart. The limits are included because they decide whether a compile fails.
 */
export function settingsHash(config: Config, roots: Roots): string {
  const { outputStyle, sourceMap, sourceMapOptions, targets, functions, importers, plugins } = config;
  const fromTheme = (folder: string): string => relative(roots.theme, folder);
  const prefixing = targets && [browsersFor(targets), prefixerVersion()];
  const settings = [
    [VERSION, sassVersion(), config.timeoutMs, config.memoryLimitMb],
    [outputStyle, sourceMap, sourceMapOptions, prefixing, Object.entries(config.variables).sort()],
    [roots.layers.map(fromTheme), roots.loadPaths.map(fromTheme)],
    roots.aliases.map(([prefix, folder]) => [prefix, fromTheme(folder)]),
    [functions, importers.length, plugins.map(identityOf)],
    // These count only when they are set, so that builds from before they existed stay fresh.
    ...Object.entries(config.overrides ?? {}).sort(),
    ...(config.customScss ? [config.customScss] : []),
  ];
  const isCode = (value: unknown): boolean => typeof value === 'function' || value instanceof RegExp;
  return hashOf(JSON.stringify(settings, (_, value: unknown) => (isCode(value) ? String(value) : value)));
}

/** Whether comments that direct a later step have to be brought through Sass's compression. */
export function needsDirectives({ outputStyle, targets }: Config): boolean {
  return outputStyle === 'compressed' && targets !== null;
}

function prefixerVersion(): string {
  return (createRequire(import.meta.url)('autoprefixer/package.json') as { version: string }).version;
}

/** Identifies a plugin by its name, version and code. Its other fields are state, which any compile may change. */
function identityOf(plugin: Plugin): unknown {
  const hooks = Object.values(plugin).filter((value) => typeof value === 'function');
  return [plugin.name, plugin.version, plugin.constructor, hooks];
}
