import { hashOf } from '../hash.ts';
import { sassVersion, VERSION } from '../manifest.ts';
import { relative } from '../paths.ts';
import type { CustomImporter } from './custom-importer.ts';
import type { Diagnostic } from './diagnostic.ts';
import type { Limits } from './engine.ts';
import type { CustomFunction } from './functions.ts';
import type { Folders, Roots } from './roots.ts';
import type { SourceMapOptions } from './source-map.ts';

/** Receives what stylesheets say with `@warn` and `@debug`, and Sass's deprecations. */
export interface Logger {
  warn?(message: string, diagnostic: Diagnostic): void;
  debug?(message: string, diagnostic: Diagnostic): void;
}

/** Everything that a compile is told, checked and with defaults filled in. */
export interface Config extends Folders, Limits {
  readonly outputStyle: 'compressed' | 'expanded';
  readonly sourceMap: 'none' | 'file' | 'inline';
  readonly sourceMapOptions: SourceMapOptions;
  readonly targets: string | null;
  readonly variables: Readonly<Record<string, string>>;
  readonly functions: Readonly<Record<string, CustomFunction>>;
  readonly importers: readonly CustomImporter[];
  readonly logger?: Logger | undefined;
}

/**
 * A hash of all that can change a compile's result, other than files. Code counts by its text, which is all that
 * lasts over a restart. The limits count too, because they decide whether a compile fails.
 */
export function settingsHash(config: Config, roots: Roots): string {
  const { outputStyle, sourceMap, sourceMapOptions, targets, functions, importers } = config;
  const fromTheme = (folder: string): string => relative(roots.theme, folder);
  const settings = [
    [VERSION, sassVersion(), config.timeoutMs, config.memoryLimitMb],
    [outputStyle, sourceMap, sourceMapOptions, targets, Object.entries(config.variables).sort()],
    [roots.layers.map(fromTheme), roots.loadPaths.map(fromTheme)],
    roots.aliases.map(([prefix, folder]) => [prefix, fromTheme(folder)]),
    [functions, importers.length],
  ];
  return hashOf(JSON.stringify(settings, (_, value: unknown) => (typeof value === 'function' ? String(value) : value)));
}
