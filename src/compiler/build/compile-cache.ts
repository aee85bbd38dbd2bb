import { LRUCache } from 'lru-cache';
import type { Inputs } from '../load/inputs.ts';
import type { DependencyTracker } from '../load/tracker.ts';

/** How to get one result. */
interface Lookup<Result> {
  /** Stands for the source and all settings. The files that were read are checked with `tracker`. */
  readonly key: string;
  readonly tracker: DependencyTracker;
  /** Aborts when this caller stops waiting. */
  readonly signal?: AbortSignal | undefined;
  /** Makes a new result. Its `signal` aborts once every caller has stopped waiting. */
  compile(signal: AbortSignal, stale: Result | undefined): Promise<Result>;
}

/** How much a cache holds, and which results. By default it keeps failures too. */
type Limits<Result extends object> = LRUCache.Options<string, Result, unknown> & { keeps?(result: Result): boolean };

/** A compile that is under way, and how many callers wait for it. */
interface Run<Result> {
  readonly result: Promise<Result>;
  readonly controller: AbortController;
  waiting: number;
}

/**
 * Keeps the results of compiles in memory. A result is used again for as long as the files that it read are unchanged,
 * and never if its `inputs` are null. Callers who ask for the same key at the same time share one compile.
 */
export class CompileCache<Result extends { readonly inputs: Inputs | null }> {
  readonly #results: LRUCache<string, Result>;
  readonly #keeps: (result: Result) => boolean;
  readonly #runs = new Map<string, Run<Result>>();

  constructor(limits: Limits<Result>) {
    this.#keeps = limits.keeps ?? (() => true);
    this.#results = new LRUCache(limits);
  }

  get isEmpty(): boolean {
    return this.#results.size === 0;
  }

  /** All kept results, fresh or not. */
  values(): Iterable<Result> {
    return this.#results.values();
  }

  /** The kept result, if it is still fresh. */
  async fresh(key: string, tracker: DependencyTracker): Promise<Result | undefined> {
    const kept = this.#results.get(key);
    return kept && (await tracker.confirms(kept.inputs)) ? kept : undefined;
  }

  /** The kept result if it is still fresh, or else a new one. */
  async get({ key, tracker, signal, compile }: Lookup<Result>): Promise<Result> {
    // A compile that began before this call may have read a file that has changed since, so we check its result too.
    const earlier = this.#runs.get(key);
    if (earlier) await this.#waitFor(earlier, signal).catch(() => undefined);
    const fresh = await this.fresh(key, tracker);
    if (fresh) return fresh;
    signal?.throwIfAborted();
    const later = this.#runs.get(key);
    return this.#waitFor(later && !later.controller.signal.aborted ? later : this.#start(key, compile), signal);
  }

  #start(key: string, compile: Lookup<Result>['compile']): Run<Result> {
    const controller = new AbortController();
    const result = compile(controller.signal, this.#results.get(key))
      .then((compiled) => {
        if (this.#keeps(compiled)) this.#results.set(key, compiled);
        return compiled;
      })
      .finally(() => this.#runs.get(key) === run && this.#runs.delete(key));
    const run: Run<Result> = { result, controller, waiting: 0 };
    this.#runs.set(key, run);
    return run;
  }

  async #waitFor(run: Run<Result>, signal: AbortSignal | undefined): Promise<Result> {
    signal?.throwIfAborted();
    run.waiting++;
    const leave = (): void => {
      if (--run.waiting === 0) run.controller.abort(signal?.reason);
    };
    // Many lookups may share a signal, and Node warns of its eleventh listener.
    const own = signal && AbortSignal.any([signal]);
    own?.addEventListener('abort', leave);
    return run.result.finally(() => own?.removeEventListener('abort', leave));
  }
}
