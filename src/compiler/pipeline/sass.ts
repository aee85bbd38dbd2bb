import { pathToFileURL } from 'node:url';
import type { CompileResult, Exception } from 'sass-embedded';
import { advise, diagnose, formatBriefly, NOWHERE } from '../../shared/diagnostic.ts';
import { compileError, isCompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types.ts';
import type { Config } from '../config/config.ts';
import { type Roots, sanitizeMessage } from '../config/roots.ts';
import { isSassException } from '../engine/engine.ts';
import type { Pool } from '../engine/pool.ts';
import { findEntry } from '../load/entry.ts';
import { Loader, NOT_FOUND } from '../load/loader.ts';
import { explainMissingImport } from '../load/missing-import.ts';
import { Patcher } from '../load/patcher.ts';
import { idOf, MAX_SOURCE_BYTES, type Sources, syntaxOf } from '../load/sources.ts';
import { CUSTOM_ID, CUSTOM_NAME } from '../syntax/custom-scss.ts';
import type { Compilation } from './compilation.ts';
import { bindFunctions } from './functions.ts';
import { restoreMap, type SourceMap } from './source-map.ts';
import { WarningCollector } from './warnings.ts';

/** The result of a successful run of Sass. */
export interface SassOutput {
  readonly css: string;
  /** Its `sources` are source ids, as `idOf` makes them. */
  readonly map: SourceMap | null;
  readonly warnings: Diagnostic[];
  readonly sources: Sources;
}

/** Each reason to repeat a run should apply only once. This limit ends the loop if one keeps applying. */
const MAX_RUNS = 10;

/** Runs Sass on the compilation's job. The tracker records the dependencies, whether it succeeds or fails. */
export async function runSass(pool: Pool, config: Config, compilation: Compilation): Promise<SassOutput> {
  const { tracker } = compilation;
  const patcher = new Patcher(config, tracker.roots, compilation.job.probe);
  // We read packages ourselves if presets must be inserted into them, or if their imports must go through the custom
  // importers in order.
  let readPackages = patcher.reachesPackages || config.importers.length > 0;
  let engineLost = false;
  // Each preset can cost one more run, if its name clashes with a module's variable.
  const limit = MAX_RUNS + Object.keys(config.variables).length;
  for (let run = 0; run < limit; run++) {
    const loader = new Loader(tracker, patcher, readPackages);
    const collector = new WarningCollector();
    const report = (loaded: readonly string[]): Diagnostic[] => {
      const ours = loader.sources.warnings;
      for (const warning of ours) config.logger?.warn?.(warning.message, warning);
      return [...ours, ...collector.report(loader.sources, tracker.roots, loaded, config.logger)];
    };
    try {
      const result = await runOnce(pool, config, compilation, loader, collector);
      if (!loader.chain.metNewScheme && loader.account(result.loadedUrls)) {
        const { sources } = loader;
        const loaded = [...new Set([...sources.ids, ...result.loadedUrls.map(idOf)])];
        const map = result.sourceMap ? restoreMap(result.sourceMap, sources) : null;
        return { css: result.css, map, warnings: report(loaded), sources };
      }
    } catch (error) {
      if (!isSassException(error)) {
        // The process may have been killed from outside, which is not the stylesheet's fault, so retry once.
        const isLost = isCompileError(error) && error.code === 'ENGINE_LOST';
        if (engineLost || !isLost) throw explainTimeout(error, loader, tracker.roots);
        engineLost = true;
        continue;
      }
      // Sass does not list the files that a failed run loaded. To learn them, we run again and read them ourselves.
      const { url } = error.span;
      const unseen = loader.handedOver || (!readPackages && url !== undefined && !loader.sources.get(idOf(url)));
      if (!unseen && !loader.chain.metNewScheme && !patcher.presets.yieldTo(error.sassMessage)) {
        report(loader.sources.ids);
        const diagnostic = describe(error, loader, tracker.roots);
        const missing = error.sassMessage === NOT_FOUND && loader.chain.missing;
        throw compileError(
          missing
            ? await explainMissingImport(diagnostic, tracker, missing, config.confinedLoadPaths ?? [])
            : diagnostic,
        );
      }
    }
    readPackages = true;
  }
  throw compileError('TOO_MANY_RUNS', { limit });
}

async function runOnce(
  pool: Pool,
  config: Config,
  compilation: Compilation,
  loader: Loader,
  collector: WarningCollector,
): Promise<CompileResult> {
  const { tracker, job } = compilation;
  if (Buffer.byteLength(job.text ?? '') > MAX_SOURCE_BYTES)
    throw compileError('SOURCE_TOO_LARGE', { path: job.source });
  const entry = job.text === undefined ? findEntry(tracker, job.source) : tracker.roots.absolute(job.source);
  const { sources } = loader;
  const { file, text, syntax } = sources.addEntry(
    entry,
    job.text ?? sources.read(entry),
    job.syntax ?? syntaxOf(entry),
  );
  const options = {
    ...loader.options(),
    url: pathToFileURL(file),
    syntax,
    style: config.outputStyle,
    sourceMap: config.sourceMap !== 'none',
    sourceMapIncludeSources: config.sourceMapOptions.embedSources,
    functions: await bindFunctions(compilation),
    logger: collector.logger,
    alertColor: false,
    charset: false,
    quietDeps: job.quietPackages,
  };
  return pool.run(text, options, config);
}

/** If a compile timed out while waiting for an importer, the error says so instead of suggesting an endless loop. */
function explainTimeout(error: unknown, { chain }: Loader, roots: Roots): unknown {
  const url = chain.custom.waitingFor;
  if (url === undefined || !isCompileError(error) || error.code !== 'TIMEOUT') return error;
  return compileError(advise(error.diagnostic, 'IMPORTER_SILENT', { url: sanitizeMessage(url, roots) }));
}

function describe({ sassMessage, sassStack, span }: Exception, { sources, refusal }: Loader, roots: Roots): Diagnostic {
  const { id, line, column, variable, token } = sources.originOf(
    idOf(span.url ?? ''),
    span.start.line,
    span.start.column,
  );
  const at = span.url ? sources.placeAsWritten(id, line + 1, column + 1) : NOWHERE;
  // An error in one of the theme's mixins is shown where the custom SCSS calls it. The stack's last line has that call.
  const [, row, offset] = / (\d+):(\d+) +root stylesheet\s*$/.exec(sassStack) ?? [];
  const call = row ? sources.place(sources.ids[0] as string, Number(row) - 1, Number(offset) - 1) : NOWHERE;
  const place = call.file === CUSTOM_NAME && id !== CUSTOM_ID ? call : at;
  if (refusal?.message === sassMessage) return { ...refusal.diagnostic, ...place };
  const message = sanitizeMessage(sassMessage, roots);
  if (variable) return diagnose('PRESET_FAILED', { name: variable, cause: message }, place);
  if (token) return diagnose('OVERRIDE_FAILED', { name: token, cause: message }, place);
  return { code: 'SASS_ERROR', message, ...place };
}

/**
 * As `runSass`, but a failure that the custom SCSS causes names it. Where Sass stops does not tell: a brace that the
 * entry leaves open is missed only at the end of the custom SCSS. So we see whether the entry compiles alone.
 */
export async function runSassWithBlame(pool: Pool, config: Config, compilation: Compilation): Promise<SassOutput> {
  try {
    return await runSass(pool, config, compilation);
  } catch (error) {
    if (!config.customScss || !isCompileError(error) || error.code === 'ENGINE_LOST') throw error;
    await runSass(pool, { ...config, customScss: undefined, logger: {} }, compilation);
    const { file, line, column, frame, advice } = error;
    const place = file === CUSTOM_NAME ? { file, line, column, frame } : { file: CUSTOM_NAME };
    const params = {
      path: compilation.job.target,
      cause: file === CUSTOM_NAME ? error.message : formatBriefly({ ...error.diagnostic, advice: undefined }),
    };
    const diagnostic = advise(diagnose('CUSTOM_SCSS_FAILED', params, place), 'EDIT_CUSTOM_SCSS');
    throw compileError(advice ? { ...diagnostic, advice } : diagnostic);
  }
}
