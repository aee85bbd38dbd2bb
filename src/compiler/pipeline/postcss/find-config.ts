import path from 'node:path';
import { realPath } from '../../../files/disk.ts';
import { compileError } from '../../../shared/error.ts';
import { ancestors } from '../../../shared/paths.ts';
import type { DependencyTracker } from '../../load/tracker.ts';

const SCRIPTS = ['ts', 'cts', 'mts', 'js', 'cjs', 'mjs'];

/** The names that postcss-load-config knows, in its order. */
const CONFIG_NAMES = [
  'package.json',
  '.postcssrc',
  ...['json', 'yaml', 'yml', ...SCRIPTS].map((extension) => `.postcssrc.${extension}`),
  ...SCRIPTS.map((extension) => `postcss.config.${extension}`),
];

/** A PostCSS config, and the working folder that its plugins expect. */
export interface FoundConfig {
  readonly file: string;
  readonly project: string;
}

/**
 * Looks for the config in the theme, its parent and the working folder. `wanted` is true for any usual name, or the
 * path of a config or of its folder. Each place that is tried becomes a dependency, so a new config is noticed.
 */
export function findConfig(tracker: DependencyTracker, wanted: true | string): FoundConfig {
  const folders = [...tracker.roots.layers, realPath(process.cwd())];
  const file = folders
    .map((folder) => path.resolve(folder, wanted === true ? '.' : wanted))
    .flatMap((place) =>
      tracker.disk.stat(place)?.isDirectory() ? CONFIG_NAMES.map((name) => path.join(place, name)) : place,
    )
    .find((candidate) => isConfig(tracker, candidate));
  if (!file)
    throw compileError('POSTCSS_NOT_FOUND', { name: wanted === true ? 'postcss.config.js' : path.basename(wanted) });
  // Plugins resolve their globs and their own configs from the folder in which the author runs the build.
  const isProject = (folder: string): boolean =>
    folders.includes(folder) || tracker.disk.hasFile(folder, 'package.json');
  return { file, project: ancestors(path.dirname(file)).find(isProject) ?? path.dirname(file) };
}

function isConfig(tracker: DependencyTracker, file: string): boolean {
  if (tracker.hash(file) === null) return false;
  if (path.basename(file) !== 'package.json') return true;
  try {
    return Boolean(JSON.parse(tracker.read(file).toString()).postcss);
  } catch {
    return false;
  }
}
