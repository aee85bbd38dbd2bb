// Runs Sass until it has a result or an error that can be explained.
import { advise, diagnose, formatBriefly, type Position, positionIn } from '../../shared/diagnostic.ts';
import { compileError, isCompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
import { isSassException } from '../engine/engine.ts';
import { Loader, NOT_FOUND } from '../load/loader.ts';
import { explainMissingImport } from '../load/missing-import.ts';
import { Patcher } from '../load/patcher.ts';
import { DependencyTracker } from '../load/tracker.ts';
import { CUSTOM_NAME } from '../syntax/custom-scss.ts';
import { Compilation } from './compilation.ts';
import { describeError } from './diagnostics/sass-error.ts';
import { mayDependOnVersion, versionInManifest } from './diagnostics/versions.ts';
import { adviseVersion, divisionIn, findSuspects } from './diagnostics/wrong-version.ts';
import { rememberLoaded, runFast } from './fast-run.ts';
import { type SassOutput, SassRun } from './sass-run.ts';

/** Each reason to repeat a run should apply only once. This limit ends the loop if one keeps applying. */
const MAX_RUNS = 10;

/** Runs Sass as often as the source transforms ask for. The first transform's hook is the outermost. */
export function runSassWithTransforms(config: Config, compilation: Compilation): Promise<SassOutput> {
  const runFrom = (index: number, isRepeat: boolean): Promise<SassOutput> => {
    const hooks = compilation.transforms[index];
    if (!hooks) return runAndBlameCustomScss(isRepeat ? { ...config, logger: {} } : config, compilation);
    return hooks.runSass?.((next) => runFrom(index + 1, isRepeat || next.isRepeat)) ?? runFrom(index + 1, isRepeat);
  };
  return runFrom(0, false);
}

/** Runs Sass on the compilation's job. The tracker records the dependencies, whether it succeeds or fails. */
export async function runSass(config: Config, compilation: Compilation): Promise<SassOutput> {
  compilation.job.signal?.throwIfAborted();
  const output = (await runFast(config, compilation)) ?? (await runFileByFile(config, compilation));
  rememberLoaded(compilation, output);
  return output;
}

/** The slower way to run Sass: we hand it every text, and so know what it has read even if it fails. */
async function runFileByFile(config: Config, compilation: Compilation): Promise<SassOutput> {
  const { tracker } = compilation;
  const patcher = new Patcher(config, compilation.transforms);
  let enginesLost = 0;
  // Each preset can cost one more run, if its name clashes with a module's variable.
  const limit = MAX_RUNS + Object.keys(config.variables).length;
  for (let runs = 0; runs < limit; runs++) {
    const loader = new Loader(tracker, patcher);
    const run = new SassRun(config, compilation, loader);
    try {
      const result = await run.start();
      if (!loader.chain.metNewScheme) return run.finish(result);
    } catch (error) {
      // The process may have been killed from outside, which is not the stylesheet's fault, so retry once.
      if (isCompileError(error) && error.code === 'ENGINE_LOST' && ++enginesLost === 1) continue;
      if (!isSassException(error)) throw explainTimeout(error, tracker);
      if (loader.chain.metNewScheme || patcher.presets.yieldTo(error.sassMessage)) continue;

      const warnings = run.report();
      const diagnostic = describeError(error, loader);
      const missing = error.sassMessage === NOT_FOUND && loader.chain.missing;
      throw compileError(
        missing
          ? await explainMissingImport(diagnostic, tracker, missing, config.confinedLoadPaths ?? [])
          : await explainVersion(config, compilation, diagnostic, warnings),
      );
    }
  }
  throw compileError('TOO_MANY_RUNS', { limit });
}

/**
 * `error` with the advice to use the other version of Sass, if that compiles the stylesheet. Most sites never need Sass
 * 2, so it is started only if something points to it.
 */
async function explainVersion(
  config: Config,
  { pool, job, tracker }: Compilation,
  error: Diagnostic,
  warnings: readonly Diagnostic[],
): Promise<Diagnostic> {
  if (job.quiet || !mayDependOnVersion(error)) return error;
  const sassVersion = config.sassVersion === 1 ? 2 : 1;
  const pointsToSass2 = (): boolean => Boolean(divisionIn(warnings)) || versionInManifest(tracker.roots) === 2;
  if (sassVersion === 2 && !pointsToSass2()) return error;
  const other = { ...config, sassVersion, sourceMap: 'none', logger: {} } as const;
  const trial = await Compilation.start(pool, other, new DependencyTracker(other), { ...job, quiet: true });
  const output = await runFileByFile(other, trial).catch(() => undefined);
  job.signal?.throwIfAborted();
  return output && findSuspects(sassVersion, output, tracker.roots).length === 0
    ? adviseVersion(error, sassVersion)
    : error;
}

/** If a compile timed out while waiting for an importer, the error says so instead of suggesting an endless loop. */
function explainTimeout(error: unknown, { importers, roots }: DependencyTracker): unknown {
  const url = importers.waitingFor;
  if (url === undefined || !isCompileError(error) || error.code !== 'TIMEOUT') return error;
  return compileError(advise(error.diagnostic, 'IMPORTER_SILENT', { url: roots.sanitize(url) }));
}

/**
 * As `runSass`, but if the custom SCSS causes a failure, the error says so. The error's position is no proof: Sass
 * reports a brace that the entry leaves open at the end of the custom SCSS. So we try whether the entry compiles alone.
 */
async function runAndBlameCustomScss(config: Config, compilation: Compilation): Promise<SassOutput> {
  try {
    return await runSass(config, compilation);
  } catch (error) {
    if (!config.customScss || !isCompileError(error) || error.code === 'ENGINE_LOST') throw error;
    await runSass({ ...config, customScss: undefined, logger: {} }, compilation);
    const { file, advice } = error;
    const position = file === CUSTOM_NAME ? positionInOwnScss(error, config) : { file: CUSTOM_NAME };
    const params = {
      path: compilation.job.target,
      cause: file === CUSTOM_NAME ? error.message : formatBriefly({ ...error.diagnostic, advice: undefined }),
    };
    const diagnostic = advise(diagnose('CUSTOM_SCSS_FAILED', params, position), 'EDIT_CUSTOM_SCSS');
    throw compileError(advice ? { ...diagnostic, advice } : diagnostic);
  }
}

/** A position in the custom SCSS, counted as its editor does: without the lines of another pair that come before. */
function positionInOwnScss({ file, line, column, frame }: Position, { customScss = '', ownScss }: Config): Position {
  const ownLine = ownScss && line ? line - customScss.split('\n').length + ownScss.split('\n').length : 0;
  return ownLine > 0 ? positionIn(CUSTOM_NAME, ownScss, ownLine, column ?? 1) : { file, line, column, frame };
}
