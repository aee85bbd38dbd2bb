// Compiles each candidate, to see whether it is an entry, and which load paths and which version of Sass it needs.
import path from 'node:path';
import { type Config, Roots } from '../compiler/config/index.ts';
import { isRunaway, type Pool } from '../compiler/engine/index.ts';
import { filesRead } from '../compiler/load/index.ts';
import { compileStylesheet, mayDependOnVersion, versionInManifest } from '../compiler/pipeline/index.ts';
import type { Diagnostic, Locked } from '../shared/types/index.ts';
import type { SassVersion } from '../shared/types/settings.ts';
import type { Progress } from '../shared/types/suggestion.ts';
import { candidatesOf } from './candidates.ts';
import type { Evidence } from './evidence.ts';
import { guessTarget } from './names.ts';
import { selectorsIn } from './selectors.ts';

/** An entry that compiles. */
export interface TriedEntry {
  readonly scssPath: string;
  /** In the expanded style, which keeps all comments. */
  readonly css: string;
  readonly selectors: ReadonlySet<string>;
  /** The folders of the files that it read, relative to the theme. */
  readonly folders: readonly string[];
  /** The load paths that were added for its compile. */
  readonly loadPaths: readonly string[];
  /** Whether its CSS shows that it was written for the other version of Sass. */
  readonly isForOtherSass: boolean;
  /** The warning, if its CSS has directives that only PostCSS understands. */
  readonly needsPostcss: Diagnostic | undefined;
}

/** A candidate that does not compile. */
export interface FailedEntry {
  readonly scssPath: string;
  readonly error: Diagnostic;
}

/** What came of trying the candidates. */
interface Trials {
  readonly sassVersion: SassVersion;
  readonly entries: readonly TriedEntry[];
  readonly failures: readonly FailedEntry[];
  /** The load paths that had to be added. */
  readonly loadPaths: readonly string[];
  /** How many candidates were beyond the limits. */
  readonly untried: number;
}

/** The load paths that the theme's own build names. Null if the setting is locked, so that none may be added. */
type BuildPaths = readonly string[] | null;

const MAX_TRIALS = 100;
const MAX_LOAD_PATHS = 8;
/**
 * No further trial starts once this many files have been compiled, about thirty Bootstraps. The work is counted and not
 * timed, and is done in rounds of a fixed size, so that a slow machine proposes the same as a fast one.
 */
const MAX_FILES_COMPILED = 3000;
const TRIALS_PER_ROUND = 4;
/** The number of files that a trial is charged if it runs out of time or memory. */
const RUNAWAY_COST = 1000;

/** Tries the candidates with the version of Sass that the theme names, or with the other if more of them then come out right. */
export async function tryCandidates(
  pool: Pool,
  config: Config,
  locked: Locked,
  evidence: Evidence,
  onProgress?: (progress: Progress) => void,
): Promise<Trials> {
  const candidates = candidatesOf(evidence);
  const buildPaths = locked.loadPaths ? null : evidence.builds.loadPaths;
  const named = (!locked.sassVersion && versionInManifest(evidence.files.roots)) || config.sassVersion;
  const first = await tryEach(pool, { ...config, sassVersion: named }, candidates, buildPaths, onProgress);

  const curable = [
    ...first.failures.filter(({ error }) => mayDependOnVersion(error)),
    ...first.entries.filter(({ isForOtherSass }) => isForOtherSass),
  ].map(({ scssPath }) => scssPath);
  if (locked.sassVersion || curable.length === 0) return first;
  const other: Config = { ...config, sassVersion: named === 1 ? 2 : 1 };
  const countRight = ({ entries }: Trials): number => entries.filter(({ isForOtherSass }) => !isForOtherSass).length;
  // Compile all candidates again only if the other version cures one.
  const some = await tryEach(pool, other, curable, buildPaths);
  if (countRight(some) === 0) return first;
  const second = curable.length === candidates.length ? some : await tryEach(pool, other, candidates, buildPaths);
  return countRight(second) > countRight(first) ? second : first;
}

/** Compiles `candidates` in rounds. Each round starts with the load paths that the earlier ones have needed. */
async function tryEach(
  pool: Pool,
  config: Config,
  candidates: readonly string[],
  buildPaths: BuildPaths,
  onProgress?: (progress: Progress) => void,
): Promise<Trials> {
  const entries: TriedEntry[] = [];
  const failures: FailedEntry[] = [];
  const loadPaths = (): string[] => [...new Set(entries.flatMap((entry) => entry.loadPaths))];
  const total = Math.min(candidates.length, MAX_TRIALS);
  let done = 0;
  let filesCompiled = 0;
  onProgress?.({ done, total });
  while (done < total && filesCompiled < MAX_FILES_COMPILED) {
    const round = candidates.slice(done, Math.min(total, done + TRIALS_PER_ROUND)).map(async (scssPath) => {
      const trial = await tryOne(pool, config, scssPath, loadPaths(), buildPaths);
      done++;
      onProgress?.({ done, total });
      return trial;
    });
    for (const { result, cost } of await Promise.all(round)) {
      filesCompiled += cost;
      if ('error' in result) failures.push(result);
      else entries.push(result);
    }
  }
  if (done < total) onProgress?.({ done: total, total });
  const untried = candidates.length - done;
  return { sassVersion: config.sassVersion, entries, failures, loadPaths: loadPaths(), untried };
}

/** Compiles one candidate, and again with more `loadPaths` while it misses an import. `cost` counts the files compiled. */
async function tryOne(
  pool: Pool,
  base: Config,
  scssPath: string,
  loadPaths: readonly string[],
  buildPaths: BuildPaths,
): Promise<{ result: TriedEntry | FailedEntry; cost: number }> {
  const confinedLoadPaths = [...(base.confinedLoadPaths ?? []), ...loadPaths];
  const { sheet, error, inputs } = await compileStylesheet(
    pool,
    { ...base, confinedLoadPaths, outputStyle: 'expanded', sourceMap: 'none', targets: null, logger: {} },
    { source: scssPath, target: guessTarget(scssPath), quiet: true },
  );
  const files = inputs ? filesRead(inputs) : [];
  const cost = isRunaway(error) ? RUNAWAY_COST : files.length;
  if (sheet) {
    const result = {
      scssPath,
      css: sheet.css,
      selectors: await selectorsIn(sheet.css),
      folders: [...new Set(files.map((file) => path.posix.dirname(file)))],
      loadPaths,
      isForOtherSass: sheet.warnings.some(({ advice }) => advice?.settings?.sassVersion),
      needsPostcss: sheet.warnings.find(({ code }) => code === 'NEEDS_POSTCSS'),
    };
    return { result, cost };
  }

  const failure = { result: { scssPath, error: error.diagnostic }, cost };
  if (!error.advice?.code.startsWith('IMPORT_') || !buildPaths || loadPaths.length >= MAX_LOAD_PATHS) return failure;
  const roots = new Roots(base);
  const isUsable = (folder: string): boolean =>
    !confinedLoadPaths.includes(folder) && roots.allows(roots.absolute(folder));
  // Prefer the build's own load paths to those that our search has found. node_modules is searched anyway.
  const ofBuild = buildPaths.filter((folder) => path.posix.basename(folder) !== 'node_modules' && isUsable(folder));
  const more = ofBuild.length > 0 ? ofBuild : (error.advice.settings?.loadPaths ?? []).filter(isUsable);
  if (more.length === 0) return failure;
  const again = await tryOne(pool, base, scssPath, [...loadPaths, ...more], buildPaths);
  return { ...again, cost: cost + again.cost };
}
