import { pathToFileURL } from 'node:url';
import type { CompileResult, Exception } from 'sass-embedded';
import { advise, diagnose, NOWHERE } from '../../shared/diagnostic.ts';
import { compileError, isCompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types.ts';
import type { Config } from '../config/config.ts';
import { sanitizeMessage } from '../config/roots.ts';
import { isSassException } from '../engine/engine.ts';
import type { Pool } from '../engine/pool.ts';
import { findEntry } from '../load/entry.ts';
import { Loader } from '../load/loader.ts';
import { idOf, MAX_SOURCE_BYTES, type Sources, syntaxOf } from '../load/sources.ts';
import type { DependencyTracker } from '../load/tracker.ts';
import { Presets } from '../syntax/presets.ts';
import type { Compilation } from './compilation.ts';
import { bindFunctions } from './functions.ts';
import { restoreMap, type SourceMap } from './source-map.ts';
import { WarningCollector } from './warnings.ts';

/** What Sass made of a job. */
export interface SassOutput {
  readonly css: string;
  /** Its `sources` are ids. */
  readonly map: SourceMap | null;
  readonly warnings: Diagnostic[];
  readonly sources: Sources;
}

/** A run is repeated for a few reasons, each of which should apply once. This ends the loop if one keeps applying. */
const MAX_RUNS = 10;

/** Runs Sass on the draft's job, and leaves in its survey the facts that the result, or the failure, depends on. */
export async function runSass(pool: Pool, config: Config, compilation: Compilation): Promise<SassOutput> {
  const { tracker } = compilation;
  const presets = new Presets(config.variables);
  // Presets must reach the defaults in packages, and a package's loads must pass the custom importers in their order.
  // In both cases we read packages from the start.
  let readPackages = !presets.isEmpty || config.importers.length > 0;
  let engineLost = false;
  // Each preset can cost one more run, if it has to yield to a module's variable.
  const limit = MAX_RUNS + Object.keys(config.variables).length;
  for (let run = 0; run < limit; run++) {
    const loader = new Loader(tracker, presets, readPackages);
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
        // A process that was killed from outside says nothing about the stylesheet.
        const isLost = isCompileError(error) && error.code === 'ENGINE_LOST';
        if (engineLost || !isLost) throw namingImporter(error, loader, tracker);
        engineLost = true;
        continue;
      }
      // A failed run does not tell what Sass read. A run in which we read everything does.
      const unseen = loader.handedOver || (!readPackages && isUnseen(error, loader.sources));
      if (!unseen && !loader.chain.metNewScheme && !presets.yieldTo(error.sassMessage)) {
        report(loader.sources.ids);
        throw compileError(describe(error, loader, tracker));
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
  const syntax = job.syntax ?? syntaxOf(entry);
  const text = loader.sources.add(entry, job.text ?? loader.sources.read(entry), syntax);
  const options = {
    ...loader.options(),
    url: pathToFileURL(entry),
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

/** A compile that runs out of time while it waits for an importer has no endless loop, so we say what it waited for. */
function namingImporter(error: unknown, { chain }: Loader, { roots }: DependencyTracker): unknown {
  const url = chain.custom.waitingFor;
  if (url === undefined || !isCompileError(error) || error.code !== 'TIMEOUT') return error;
  return compileError(advise(error.diagnostic, 'IMPORTER_SILENT', { url: sanitizeMessage(url, roots) }));
}

function isUnseen({ span }: Exception, sources: Sources): boolean {
  return span.url !== undefined && !sources.get(idOf(span.url));
}

function describe(
  { sassMessage, span }: Exception,
  { sources, refusal }: Loader,
  { roots }: DependencyTracker,
): Diagnostic {
  const at = span.url ? sources.place(idOf(span.url), span.start.line, span.start.column) : NOWHERE;
  const { variable, ...place } = { variable: undefined, ...at };
  if (refusal?.message === sassMessage) return { ...refusal.diagnostic, ...place };
  const message = sanitizeMessage(sassMessage, roots);
  if (variable) return diagnose('PRESET_FAILED', { name: variable, cause: message }, place);
  return { code: 'SASS_ERROR', message, ...place };
}
