import type { CompileResult, DeprecationOrId } from 'sass-embedded';
import { compileError, isCompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Config } from '../config/config.ts';
import { isSassException } from '../engine/engine.ts';
import { loadSass } from '../engine/library.ts';
import { findEntry } from '../load/entry.ts';
import type { Loader } from '../load/loader.ts';
import { MAX_SOURCE_BYTES, type Sources, syntaxOf } from '../load/sources.ts';
import { CUSTOM_ID } from '../syntax/custom-scss.ts';
import type { Compilation } from './compilation.ts';
import type { Tally } from './diagnostics/deprecation-counts.ts';
import { isCountDue, keepCounts, recallCounts, totalOf } from './diagnostics/deprecation-counts.ts';
import { WarningCollector } from './diagnostics/warnings.ts';
import { bindFunctions } from './functions.ts';
import type { restoreMappings, SourceMap } from './workers/mappings.ts';

const MAPPINGS = new URL('./workers/mappings.ts', import.meta.url);

/** The result of a successful run of Sass. */
export interface SassOutput {
  readonly css: string;
  /** Its `sources` are source ids, as `idOf` makes them. */
  readonly map: SourceMap | null;
  readonly warnings: Diagnostic[];
  readonly sources: Sources;
}

/** One call of Sass. A compilation may need several, for example to explain a failure. */
export class SassRun {
  readonly #config: Config;
  readonly #compilation: Compilation;
  readonly #loader: Loader;
  readonly #collector = new WarningCollector();
  /** The key under which this run's deprecations are counted. */
  readonly #key: string;
  /** Runs Sass again with the same input, and has it report every deprecation. */
  #repeat: ((collector: WarningCollector) => Promise<unknown>) | undefined;

  constructor(config: Config, compilation: Compilation, loader: Loader) {
    const { roots, job } = compilation;
    this.#config = config;
    this.#compilation = compilation;
    this.#loader = loader;
    // Pairs of one entry can differ in their custom SCSS.
    const pair = config.customScss && job.target;
    this.#key = JSON.stringify([roots.absolute(job.source), pair, config.sassVersion, config.silenceDeprecations]);
  }

  async start(): Promise<CompileResult> {
    const config = this.#config;
    const { pool, tracker, job, transforms } = this.#compilation;
    const { sources } = this.#loader;
    job.signal?.throwIfAborted();
    if (Buffer.byteLength(job.text ?? '') > MAX_SOURCE_BYTES)
      throw compileError('SOURCE_TOO_LARGE', { path: job.source });
    const entry = job.text === undefined ? findEntry(tracker, job.source) : tracker.roots.absolute(job.source);
    for (const hooks of transforms) hooks.sassStart?.();
    const root = await sources.addEntry(entry, job.text ?? sources.read(entry), job.syntax ?? syntaxOf(entry));
    const sass = await loadSass(config.sassVersion);
    const options = {
      ...(await this.#loader.options(root.id)),
      syntax: root.syntax,
      style: config.outputStyle,
      sourceMap: config.sourceMap !== 'none',
      sourceMapIncludeSources: config.sourceMapOptions.embedSources,
      functions: bindFunctions(sass, this.#compilation),
      logger: job.quiet ? sass.Logger.silent : this.#collector.logger,
      verbose: !job.quiet && isCountDue(this.#key, sources),
      silenceDeprecations: config.silenceDeprecations as DeprecationOrId[],
      alertColor: false,
      charset: false,
    };
    this.#repeat = ({ logger }) => pool.run(root.text, { ...options, logger, verbose: true }, config, job);
    return pool.run(root.text, options, config, job);
  }

  /** Logs the run's messages, and returns its warnings. */
  report(deprecations?: readonly Tally[]): Diagnostic[] {
    return this.#collector.report(this.#loader.sources, this.#compilation.roots, this.#config, deprecations);
  }

  async finish({ css, sourceMap }: CompileResult): Promise<SassOutput> {
    const { sources } = this.#loader;
    const map = sourceMap ? await restoreMap(sourceMap, sources) : null;
    const deprecations = this.#compilation.job.quiet ? [] : await this.#countDeprecations(sources);
    return { css, map, warnings: this.report(deprecations), sources };
  }

  /** All deprecations of the run. Undefined if Sass has left some out, and a second run has failed. */
  async #countDeprecations(sources: Sources): Promise<readonly Tally[] | undefined> {
    const { omitted } = this.#collector;
    let tallies = this.#collector.tallies(sources);
    if (omitted > 0) {
      const known = recallCounts(this.#key, sources);
      if (known && totalOf(known) === totalOf(tallies) + omitted) return known;
      const collector = new WarningCollector();
      try {
        await this.#repeat?.(collector);
      } catch (error) {
        if (isSassException(error) || isCompileError(error)) return undefined;
        throw error;
      }
      tallies = collector.tallies(sources);
    }
    keepCounts(this.#key, tallies, sources);
    return tallies;
  }
}

/** Makes Sass's map point into the texts as they were written. */
async function restoreMap(raw: NonNullable<CompileResult['sourceMap']>, sources: Sources): Promise<SourceMap> {
  const ids = raw.sources.map((url) => sources.idAt(url));
  if (sources.get(CUSTOM_ID)) ids.push(CUSTOM_ID);
  const patches = ids.map((id) => sources.get(id));
  const input = {
    mappings: raw.mappings,
    patches: patches.map((patch) => (patch?.insertions.length ? patch : undefined)),
    custom: sources.get(CUSTOM_ID)?.original ?? '',
  };
  return {
    version: 3,
    sources: ids.map((id) => sources.mapIds.get(id) ?? id),
    sourcesContent:
      raw.sourcesContent && patches.map((patch, index) => patch?.original ?? raw.sourcesContent?.[index] ?? null),
    names: [],
    mappings: input.patches.some(Boolean)
      ? await runInWorker<typeof restoreMappings>(MAPPINGS, 'restoreMappings', input)
      : raw.mappings,
  };
}
