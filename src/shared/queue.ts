/** Runs tasks one at a time. Callers that queue the same key share one run. */
export class CoalescingQueue<Result> {
  readonly #waiting = new Map<string, Promise<Result>>();
  #running: { key: string; result: Promise<Result> } | undefined;
  #last: Promise<unknown> = Promise.resolve();

  /** The run under `key` that is going on now, if there is one. */
  current(key: string): Promise<Result> | undefined {
    return this.#running?.key === key ? this.#running.result : undefined;
  }

  /** The next run under `key`, which starts after this call. All who ask before it starts get the same one. */
  next(key: string, work: () => Promise<Result>): Promise<Result> {
    const waiting = this.#waiting.get(key);
    if (waiting) return waiting;
    const result: Promise<Result> = this.#last.then(async () => {
      this.#waiting.delete(key);
      this.#running = { key, result };
      try {
        return await work();
      } finally {
        this.#running = undefined;
      }
    });
    this.#waiting.set(key, result);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Resolves when all runs that have been asked for have ended. */
  async idle(): Promise<void> {
    await this.#last;
  }
}

/** The tasks that are under way, so that whoever closes their owner can wait for them. */
export class PendingWork {
  readonly #tasks = new Set<Promise<unknown>>();

  /** Counts `task` as under way until it settles, and passes its result on. */
  add<T>(task: Promise<T>): Promise<T> {
    this.#tasks.add(task);
    return task.finally(() => this.#tasks.delete(task));
  }

  /** Resolves when the tasks that are under way now have ended, however they end. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.#tasks);
  }
}
