import type { CompileResult, DeprecationOrId } from 'sass-embedded';
import { compileError, isCompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
import { isSassException } from '../engine/engine.ts';
import { loadSass } from '../engine/library.ts';
import type { Pool } from '../engine/pool.ts';
import { findEntry } from '../load/entry.ts';
import type { Loader } from '../load/loader.ts';
import { MAX_SOURCE_BYTES, type Sources, syntaxOf } from '../load/sources.ts';
import type { Compilation } from './compilation.ts';
import { isCountDue, keepCensus, recallCensus, type Tally, totalOf } from './diagnostics/census.ts';
import { type RunFacts, WarningCollector } from './diagnostics/warnings.ts';
import { bindFunctions } from './functions.ts';
import { restoreMap } from './source-map.ts';
import type { SourceMap } from './workers/mappings.ts';

/** The result of a successful run of Sass. */
export interface SassOutput {
  readonly css: string;
  /** Its `sources` are source ids, as `idOf` makes them. */
  readonly map: SourceMap | null;
  readonly warnings: Diagnostic[];
  readonly sources: Sources;
}

/** One call of Sass. A compilation may need several, for example to explain a failure. */
export class SassRun<L extends Loader> {
  readonly loader: L;
  readonly #config: Config;
  readonly #compilation: Compilation;
  readonly #collector = new WarningCollector();
  /** Runs Sass again with the same input, and has it report every deprecation. */
  #repeat: ((collector: WarningCollector) => Promise<unknown>) | undefined;

  constructor(config: Config, compilation: Compilation, loader: L) {
    this.#config = config;
    this.#compilation = compilation;
    this.loader = loader;
  }

  async start(pool: Pool): Promise<CompileResult> {
    const config = this.#config;
    const { tracker, job } = this.#compilation;
    job.signal?.throwIfAborted();
    if (Buffer.byteLength(job.text ?? '') > MAX_SOURCE_BYTES)
      throw compileError('SOURCE_TOO_LARGE', { path: job.source });
    const entry = job.text === undefined ? findEntry(tracker, job.source) : tracker.roots.absolute(job.source);
    const { sources } = this.loader;
    for (const hooks of this.#compilation.transforms) hooks.sassStart?.();
    const root = await sources.addEntry(entry, job.text ?? sources.read(entry), job.syntax ?? syntaxOf(entry));
    const sass = await loadSass(config.sassVersion);
    const options = {
      ...(await this.loader.options(root.file)),
      syntax: root.syntax,
      style: config.outputStyle,
      sourceMap: config.sourceMap !== 'none',
      sourceMapIncludeSources: config.sourceMapOptions.embedSources,
      functions: bindFunctions(sass, this.#compilation),
      logger: job.quiet ? sass.Logger.silent : this.#collector.logger,
      verbose: !job.quiet && isCountDue(this.#censusKey, sources),
      silenceDeprecations: config.silenceDeprecations as DeprecationOrId[],
      alertColor: false,
      charset: false,
    };
    this.#repeat = ({ logger }) => pool.run(root.text, { ...options, logger, verbose: true }, config, job);
    return pool.run(root.text, options, config, job);
  }

  /** Logs the messages of a run that has failed, and returns its warnings. */
  report(): Diagnostic[] {
    return this.#collector.report(this.#facts(), this.#config);
  }

  /** `ids` gives a source's id by Sass's name for it, where the two differ. */
  async finish({ css, sourceMap }: CompileResult, ids?: ReadonlyMap<string, string>): Promise<SassOutput> {
    const { sources } = this.loader;
    const map = sourceMap ? await restoreMap(sourceMap, sources, ids ?? new Map()) : null;
    const facts = this.#facts(ids);
    const deprecations = this.#compilation.job.quiet ? [] : await this.#countDeprecations(facts);
    return { css, map, warnings: this.#collector.report(facts, this.#config, deprecations), sources };
  }

  get #censusKey(): string {
    const { tracker, job } = this.#compilation;
    const { sassVersion, silenceDeprecations, customScss } = this.#config;
    // Pairs of one entry can differ in their custom SCSS.
    return JSON.stringify([
      tracker.roots.absolute(job.source),
      customScss && job.target,
      sassVersion,
      silenceDeprecations,
    ]);
  }

  #facts(ids: ReadonlyMap<string, string> = new Map(this.loader.sources.ids.map((id) => [id, id]))): RunFacts {
    return { sources: this.loader.sources, roots: this.#compilation.tracker.roots, ids };
  }

  /** All deprecations of the run. Undefined if Sass has left some out, and a second run has failed. */
  async #countDeprecations(facts: RunFacts): Promise<readonly Tally[] | undefined> {
    const { omitted } = this.#collector;
    let tallies = this.#collector.tallies(facts);
    if (omitted > 0) {
      const known = recallCensus(this.#censusKey, facts.sources);
      if (known && totalOf(known) === totalOf(tallies) + omitted) return known;
      const collector = new WarningCollector();
      try {
        await this.#repeat?.(collector);
      } catch (error) {
        if (isSassException(error) || isCompileError(error)) return undefined;
        throw error;
      }
      tallies = collector.tallies(facts);
    }
    keepCensus(this.#censusKey, tallies, facts.sources);
    return tallies;
  }
}
