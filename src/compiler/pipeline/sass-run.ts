import type { CompileResult } from 'sass-embedded';
import { compileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
import { loadSass } from '../engine/engine.ts';
import type { Pool } from '../engine/pool.ts';
import { findEntry } from '../load/entry.ts';
import type { Loader } from '../load/loader.ts';
import { MAX_SOURCE_BYTES, type Sources, syntaxOf } from '../load/sources.ts';
import type { Compilation } from './compilation.ts';
import { bindFunctions } from './functions.ts';
import { restoreMap } from './source-map.ts';
import { WarningCollector } from './warnings.ts';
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
    this.#compilation.placement.heard.clear();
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
      alertColor: false,
      charset: false,
    };
    return pool.run(root.text, options, config, job.signal);
  }

  /** Logs the run's messages, and returns its warnings. `ids` gives a source's id by Sass's name for it. */
  report(ids: ReadonlyMap<string, string> = new Map(this.loader.sources.ids.map((id) => [id, id]))): Diagnostic[] {
    return this.#collector.report(this.loader.sources, this.#compilation.tracker.roots, ids, this.#config.logger);
  }

  async finish({ css, sourceMap }: CompileResult, ids?: ReadonlyMap<string, string>): Promise<SassOutput> {
    const { sources } = this.loader;
    const map = sourceMap ? await restoreMap(sourceMap, sources, ids ?? new Map()) : null;
    return { css, map, warnings: this.report(ids), sources };
  }
}
