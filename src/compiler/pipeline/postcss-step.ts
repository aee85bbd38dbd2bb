import path from 'node:path';
import { realPath } from '../../files/disk.ts';
import { diagnose, NOWHERE } from '../../shared/diagnostic.ts';
import { compileError } from '../../shared/error.ts';
import { escapeRegExp } from '../../shared/escape.ts';
import { ancestors } from '../../shared/paths.ts';
import type { Sources } from '../load/sources.ts';
import type { DependencyTracker } from '../load/tracker.ts';
import type { Compilation } from './compilation.ts';
import type { Use } from './postcss/process.ts';
import { runInProcess } from './postcss/process.ts';
import { recordUses } from './postcss-dependencies.ts';

const SCRIPTS = ['ts', 'cts', 'mts', 'js', 'cjs', 'mjs'];

/** The names that postcss-load-config knows, in its order. */
const CONFIG_NAMES = [
  'package.json',
  '.postcssrc',
  ...['json', 'yaml', 'yml', ...SCRIPTS].map((extension) => `.postcssrc.${extension}`),
  ...SCRIPTS.map((extension) => `postcss.config.${extension}`),
];

/** Takes the CSS through the plugins of the PostCSS config that `wanted` stands for. */
export async function runPostcss(compilation: Compilation, wanted: true | string, sources: Sources): Promise<void> {
  const { config, tracker, roots, job, css, map } = compilation;
  const { closed } = compilation.pool;
  const { file: configFile, project } = findConfig(tracker, wanted);
  const uses: Use[] = [];
  const startedAt = Date.now();
  const compress = config.outputStyle === 'compressed';
  const result = await runInProcess(
    { css, map, configFile, from: roots.absolute(job.source), target: job.target, compress },
    { ...config, cwd: project, purpose: job.purpose, signal: job.signal, closed, onUse: (use) => uses.push(use) },
  ).finally(() => recordUses(compilation, uses, { project, startedAt }));

  const clean = (text: string): string => roots.sanitize(roots.scrub(text).replaceAll(`${project}/`, ''));
  if (result.kind !== 'done') {
    const { kind, cause, excerpt } = result;
    const code = kind === 'unloadable' ? 'POSTCSS_CONFIG_FAILED' : 'POSTCSS_FAILED';
    const position = excerpt ? sources.locate(new RegExp(escapeRegExp(excerpt))) : NOWHERE;
    throw compileError(code, { name: roots.name(configFile), cause: clean(cause) }, position);
  }
  compilation.css = result.css;
  compilation.map = result.map;
  for (const text of result.warnings) compilation.warn(diagnose('POSTCSS_WARNING', { cause: clean(text) }));
}

/**
 * Looks for the config in the theme, its parent and the working folder. `wanted` is true for any usual name, or the
 * path of a config or of its folder. Each place that is tried becomes a dependency, so a new config is noticed.
 * `project` is the working folder that the config's plugins expect.
 */
function findConfig(tracker: DependencyTracker, wanted: true | string): { file: string; project: string } {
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
