import { availableParallelism, tmpdir } from 'node:os';
import pLimit from 'p-limit';
import type { CompileResult, StringOptions } from 'sass-embedded';
import { ScratchFolders } from '../../files/scratch.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { Limits } from '../config/config.ts';
import { Engine } from './engine.ts';

/** At least two, so that a runaway stylesheet does not hold up the rest; at most four, at about 60 MB each. */
export const POOL_SIZE = Math.max(2, Math.min(availableParallelism(), 4));
const IDLE_MS = 15_000;

/** Warm engines with one job each. They start when needed, and end when they have been idle for a while. */
export class Pool {
  /** Folders for the files that we give the engines to read. */
  readonly scratch: ScratchFolders;
  readonly #limit = pLimit(POOL_SIZE);
  readonly #engines = new Set<Engine>();
  readonly #idle: { engine: Engine; timer: NodeJS.Timeout }[] = [];
  #closed = false;

  constructor(scratchDir = tmpdir()) {
    this.scratch = new ScratchFolders(scratchDir);
  }

  /** Starts an engine if there is none, so that it boots while the caller prepares a job. */
  warmUp(): void {
    // If that fails, the job tries again and reports why.
    if (this.#engines.size === 0) this.#limit(async () => this.#release(await this.#take())).catch(() => undefined);
  }

  /** Compiles `source` as soon as an engine is free. Time spent waiting does not count towards the timeout. */
  run(source: string, options: StringOptions<'async'>, limits: Limits): Promise<CompileResult> {
    return this.#limit(async () => {
      const engine = await this.#take();
      try {
        return await engine.run(source, options, limits);
      } finally {
        if (engine.alive) this.#release(engine);
        else await this.#retire(engine);
        // Decoding the result has just taken a while.
        await letVisitorsIn();
      }
    });
  }

  /** Ends every engine. Jobs that are running or waiting reject. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const { timer } of this.#idle.splice(0)) clearTimeout(timer);
    await Promise.all([...this.#engines].map((engine) => this.#retire(engine)));
    await this.scratch.close();
  }

  async #take(): Promise<Engine> {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      clearTimeout(idle.timer);
      if (idle.engine.alive) return idle.engine;
      this.#engines.delete(idle.engine);
    }
    if (this.#closed) throw new ThemeScssError('CLOSED');
    const engine = await Engine.start();
    this.#engines.add(engine);
    if (this.#closed) await this.#retire(engine);
    return engine;
  }

  #release(engine: Engine): void {
    const timer = setTimeout(() => {
      // The timers fire in order, so this engine is the first in the list.
      this.#idle.shift();
      void this.#retire(engine);
    }, IDLE_MS).unref();
    this.#idle.push({ engine, timer });
  }

  async #retire(engine: Engine): Promise<void> {
    await engine.stop();
    this.#engines.delete(engine);
  }
}
