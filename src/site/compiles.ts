// A preview, a trial, a variant and the site differ only in their settings. So they share one cache of compiles,
// and saving what was just previewed runs no Sass.
import { CompileCache } from '../compiler/build/index.ts';
import { type Job, settingsHash, treatmentOf } from '../compiler/config/index.ts';
import type { Pool } from '../compiler/engine/index.ts';
import { DependencyTracker } from '../compiler/load/index.ts';
import { type CompileOutcome, compileStylesheet } from '../compiler/pipeline/index.ts';
import type { Edit, Store } from '../store/store.ts';
import { jobOf, type Target } from './config/target.ts';

/** How a compile ended, and how long it took. */
export type Compiled = CompileOutcome & { readonly durationMs: number };

/** `files` are the bytes of uploads that are not stored yet. */
type JobHints = Pick<Job, 'purpose' | 'signal' | 'skipFastPath'> & Pick<Edit, 'files'>;

const MAX_BYTES = 32 * 1024 * 1024;
/** A draft is saved soon, or not at all. */
const KEPT_MS = 30 * 60_000;

/** Compiles pairs, and keeps the results of drafts for as long as their inputs stay the same. */
export class Compiles {
  readonly #pool: Pool;
  readonly #store: Store;
  readonly #cache = new CompileCache<Compiled>({
    maxSize: MAX_BYTES,
    ttl: KEPT_MS,
    ttlAutopurge: true,
    keeps: ({ sheet }) => sheet !== undefined,
    sizeCalculation: ({ sheet }) =>
      (sheet?.assets ?? []).reduce((sum, { content }) => sum + content.length, (sheet?.css.length ?? 0) + 10_000),
  });

  constructor(pool: Pool, store: Store) {
    this.#pool = pool;
    this.#store = store;
  }

  /** Compiles a pair with a design that is not stored yet. The purpose is `trial` unless `job` names another. */
  draft(target: Target, { purpose = 'trial', ...job }: JobHints = {}): Promise<Compiled> {
    return this.#run(target, { ...job, purpose });
  }

  /** Compiles a pair only so that our own code can read its CSS. It has no source map and no warnings of Sass. */
  sketch(target: Target, signal?: AbortSignal): Promise<CompileOutcome> {
    return compileStylesheet(
      this.#pool,
      { ...target.config, sourceMap: 'none', logger: {} },
      { ...jobOf(target), purpose: 'inspect', quiet: true, signal },
    );
  }

  /** Compiles a pair to publish it. Unless `force` is set, the cached result of a draft with the same design is used. */
  async final(target: Target, force: boolean): Promise<Compiled> {
    const job: JobHints = { purpose: target.base ? 'look' : 'publish' };
    const { key, tracker } = force || this.#cache.isEmpty ? {} : identify(target);
    const cached = key && tracker && (await this.#cache.fresh(key, tracker));
    if (!cached) return this.#run(target, job);
    // The draft was compiled without a logger, so its warnings are logged now.
    const warnings = treatmentOf(job).logs ? (cached.sheet?.warnings ?? []) : [];
    for (const warning of warnings) target.config.logger?.warn?.(warning.message, warning);
    return cached;
  }

  #run(target: Target, job: JobHints): Promise<Compiled> {
    if (!treatmentOf(job).isCached) return this.#compile(target, job);
    return this.#cache.get({
      ...identify(target),
      signal: job.signal,
      compile: (signal) => this.#compile(target, { ...job, signal }),
    });
  }

  async #compile(target: Target, { files, ...job }: JobHints): Promise<Compiled> {
    const startedAt = performance.now();
    const config = treatmentOf(job).logs ? target.config : { ...target.config, logger: {} };
    const readStored = async (hash: string): Promise<Buffer | null> => files?.get(hash) ?? this.#store.upload(hash);
    const outcome = await compileStylesheet(this.#pool, config, { ...jobOf(target), ...job, readStored });
    return { ...outcome, durationMs: Math.round(performance.now() - startedAt) };
  }
}

/** The cache key. A variant shares it with a draft that has the same settings, unless a plugin may read the `cssPath`. */
function identify({ pair, config, base }: Target): { key: string; tracker: DependencyTracker } {
  const tracker = new DependencyTracker(config);
  const cssPath = base && config.plugins.length === 0 ? base.pair.cssPath : pair.cssPath;
  return { key: JSON.stringify([pair.scssPath, cssPath, settingsHash(config, tracker.roots)]), tracker };
}
