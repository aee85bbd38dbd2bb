// A preview, a trial, a look and the site differ only in their design. So they share one cache of compiles, and saving
// what was just previewed runs no Sass.
import { LRUCache } from 'lru-cache';
import { type Job, settingsHash } from '../compiler/config/index.ts';
import type { Pool } from '../compiler/engine/index.ts';
import { DependencyTracker } from '../compiler/load/index.ts';
import { type CompileOutcome, compileStylesheet } from '../compiler/pipeline/index.ts';
import type { Store } from '../store/store.ts';
import { jobOf, type PairRecord } from './config/snapshot.ts';

/** How a compile ended, and how long it took. */
export type Compiled = CompileOutcome & { readonly durationMs: number };

type JobHints = Pick<Job, 'signal' | 'mayWellFail'>;

const MAX_BYTES = 32 * 1024 * 1024;
/** A draft is saved soon, or not at all. */
const KEPT_MS = 30 * 60_000;

/** Any signal puts a run of Sass behind those that have none, which are the site's own. */
const NEVER = new AbortController().signal;

/** Compiles pairs, and keeps the results of drafts for as long as their inputs stay the same. */
export class Compiles {
  readonly #pool: Pool;
  readonly #store: Pick<Store, 'upload'>;
  readonly #running = new Map<string, Promise<unknown>>();
  readonly #kept = new LRUCache<string, Compiled>({
    maxSize: MAX_BYTES,
    ttl: KEPT_MS,
    ttlAutopurge: true,
    sizeCalculation: ({ sheet }) =>
      (sheet?.assets ?? []).reduce((sum, { content }) => sum + content.length, (sheet?.css.length ?? 0) + 10_000),
  });

  constructor(pool: Pool, store: Pick<Store, 'upload'>) {
    this.#pool = pool;
    this.#store = store;
  }

  /** Compiles a pair with a design that may never be published. The host's logger hears nothing of it. */
  async draft(record: PairRecord, job: JobHints = {}): Promise<Compiled> {
    const { key, tracker } = identify(record);
    await this.#running.get(key);
    const kept = await this.#reuse(key, tracker);
    if (kept) return kept;
    const compiling = this.#compile({ ...record, config: { ...record.config, logger: {} } }, job);
    const done = compiling.then(
      (result) => result.sheet && this.#kept.set(key, result),
      () => undefined,
    );
    this.#running.set(key, done);
    void done.then(() => this.#running.get(key) === done && this.#running.delete(key));
    return compiling;
  }

  /** Compiles a pair only to look at its CSS. It reads no uploads, and keeps nothing. */
  sketch(record: PairRecord, signal: AbortSignal = NEVER): Promise<CompileOutcome> {
    return compileStylesheet(
      this.#pool,
      { ...record.config, sourceMap: 'none', logger: {} },
      { ...jobOf(record), quiet: true, signal },
    );
  }

  /** Compiles a pair to publish it. Unless `force` is set, a draft's result does as well. */
  async final(record: PairRecord, force: boolean): Promise<Compiled> {
    const { key, tracker } = force || this.#kept.size === 0 ? {} : identify(record);
    const kept = key && tracker && (await this.#reuse(key, tracker));
    if (!kept)
      return record.site
        ? this.#compile({ ...record, config: { ...record.config, logger: {} } }, { signal: NEVER })
        : this.#compile(record);
    for (const warning of kept.sheet?.warnings ?? []) record.config.logger?.warn?.(warning.message, warning);
    return kept;
  }

  async #reuse(key: string, tracker: DependencyTracker): Promise<Compiled | undefined> {
    const kept = this.#kept.get(key);
    return kept?.inputs && (await tracker.confirms(kept.inputs)) ? kept : undefined;
  }

  async #compile(record: PairRecord, job: JobHints = {}): Promise<Compiled> {
    const startedAt = performance.now();
    const config = { ...record.config, readUpload: (hash: string) => this.#store.upload(hash) };
    const outcome = await compileStylesheet(this.#pool, config, { ...jobOf(record), ...job });
    return { ...outcome, durationMs: Math.round(performance.now() - startedAt) };
  }
}

/** A look's twin has the CSS of its pair in that design, unless a plugin minds the target's name. */
function identify({ pair, config, site }: PairRecord): { key: string; tracker: DependencyTracker } {
  const tracker = new DependencyTracker(config);
  const target = site && config.plugins.length === 0 ? site.pair.cssPath : pair.cssPath;
  return { key: JSON.stringify([pair.scssPath, target, settingsHash(config, tracker.roots)]), tracker };
}
