// Finds the files that could be entries, and compiles each of them to see whether it is one.
import path from 'node:path';
import { type Config, Roots } from '../compiler/config/index.ts';
import { isRunaway, type Pool } from '../compiler/engine/index.ts';
import { filesRead } from '../compiler/load/index.ts';
import { compileStylesheet } from '../compiler/pipeline/index.ts';
import type { Diagnostic } from '../shared/types/index.ts';
import type { Progress } from '../shared/types/suggestion.ts';
import type { SassFile } from '../site/inventory/sass-files.ts';
import { stemOfFile } from '../site/inventory/theme-files.ts';
import { guessTarget, isMainName, roleOf } from './names.ts';
import { selectorsIn } from './selectors.ts';

/** An entry that compiles. */
export interface TriedEntry {
  readonly scssPath: string;
  /** In the expanded style, which keeps all comments. */
  readonly css: string;
  readonly selectors: ReadonlySet<string>;
  /** The folders of the files that it read, relative to the theme. */
  readonly folders: readonly string[];
  /** Whether its CSS shows that it was written for the other version of Sass. */
  readonly isSuspect: boolean;
  /** The warning, if its CSS has directives that only PostCSS understands. */
  readonly needsPostcss: Diagnostic | undefined;
}

/** A candidate that does not compile. */
export interface FailedEntry {
  readonly scssPath: string;
  readonly error: Diagnostic;
}

/** What came of trying the candidates. */
export interface Trials {
  readonly entries: TriedEntry[];
  readonly failures: FailedEntry[];
  /** The load paths that had to be added. */
  readonly loadPaths: string[];
  /** How many candidates were beyond the limits. */
  untried: number;
}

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

/** The files that have no underscore, are no library's, and that no other file loads. */
export function candidatesIn(
  sources: readonly SassFile[],
  isLibrary: (file: string) => boolean,
  isBuilt: (file: string) => boolean,
): string[] {
  // A sheet for the editor or for RTL often loads the main one, which is an entry all the same.
  const loaded = new Set(
    sources.flatMap(({ file, loads }) =>
      isPartial(file) || !roleOf(file) ? loads : loads.filter((one) => !isMainName(one)),
    ),
  );
  // A file is no entry either if an unresolved load would find it, given the right load path.
  const wanted = new Set(
    sources.flatMap(({ unresolved }) => unresolved.filter((url) => url.includes('/')).map(tailOf)),
  );
  return sources
    .map(({ file }) => file)
    .filter((file) => !isPartial(file) && !isLibrary(file))
    .filter((file) => isBuilt(file) || !(loaded.has(file) || wanted.has(tailOf(file))));
}

/** Compiles `candidates`, and adds the load paths that their failures ask for. `scripted` are those of the theme's scripts. */
export async function tryEntries(
  pool: Pool,
  base: Config,
  candidates: readonly string[],
  scripted: readonly string[] | null,
  onProgress: (progress: Progress) => void = () => undefined,
): Promise<Trials> {
  const trials: Trials = {
    entries: [],
    failures: [],
    loadPaths: [],
    untried: Math.max(0, candidates.length - MAX_TRIALS),
  };
  let compiled = 0;
  const neededBy = new Map<string, readonly string[]>();
  const roots = new Roots(base);
  const attempt = async (source: string, added: readonly string[]): Promise<void> => {
    const config: Config = {
      ...base,
      confinedLoadPaths: [...(base.confinedLoadPaths ?? []), ...added],
      outputStyle: 'expanded',
      sourceMap: 'none',
      targets: null,
      logger: {},
    };
    const { sheet, error, inputs } = await compileStylesheet(pool, config, {
      source,
      target: guessTarget(source),
      quiet: true,
    });
    compiled += isRunaway(error) ? RUNAWAY_COST : inputs ? filesRead(inputs).length : 0;
    if (sheet) {
      neededBy.set(source, added);
      const folders = [...new Set(filesRead(inputs).map((file) => path.posix.dirname(file)))];
      const isSuspect = sheet.warnings.some(({ advice }) => advice?.settings?.sassVersion);
      trials.entries.push({
        scssPath: source,
        css: sheet.css,
        selectors: await selectorsIn(sheet.css),
        folders,
        isSuspect,
        needsPostcss: sheet.warnings.find(({ code }) => code === 'NEEDS_POSTCSS'),
      });
      return;
    }
    const isMissing = error.advice?.code.startsWith('IMPORT_') && scripted !== null && added.length < MAX_LOAD_PATHS;
    const usable = (folders: readonly string[]): string[] =>
      folders.filter((folder) => !config.confinedLoadPaths?.includes(folder) && roots.allows(roots.absolute(folder)));
    // Prefer the load paths of the theme's scripts to our search. They need not name node_modules, which is searched
    // anyway.
    const options = [
      scripted?.filter((folder) => path.posix.basename(folder) !== 'node_modules'),
      error.advice?.settings?.loadPaths,
    ];
    const more = isMissing
      ? options.map((folders) => usable(folders ?? [])).find((folders) => folders.length > 0)
      : undefined;
    if (more) return attempt(source, [...added, ...more]);
    trials.failures.push({ scssPath: source, error: error.diagnostic });
  };

  const total = candidates.length - trials.untried;
  let done = 0;
  onProgress({ done, total });
  while (done < total && compiled < MAX_FILES_COMPILED) {
    const round = candidates.slice(done, Math.min(total, done + TRIALS_PER_ROUND));
    await Promise.all(
      round.map((source) => attempt(source, [...trials.loadPaths]).then(() => onProgress({ done: ++done, total }))),
    );
    const needed = new Set(round.flatMap((source) => neededBy.get(source) ?? []));
    trials.loadPaths.push(...[...needed].filter((folder) => !trials.loadPaths.includes(folder)));
  }
  trials.untried += total - done;
  if (done < total) onProgress({ done: total, total });
  // Sort the results, because trials finish in any order.
  for (const list of [trials.entries, trials.failures])
    list.sort((a, b) => candidates.indexOf(a.scssPath) - candidates.indexOf(b.scssPath));
  return trials;
}

function isPartial(file: string): boolean {
  return path.posix.basename(file).startsWith('_');
}

function tailOf(file: string): string {
  return `${path.posix.basename(path.posix.dirname(file))}/${stemOfFile(file)}`;
}
