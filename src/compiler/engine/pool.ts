import { availableParallelism, tmpdir } from 'node:os';
import type { CompileResult, StringOptions } from 'sass-embedded';
import { ScratchFolders } from '../../files/scratch.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { PendingWork } from '../../shared/queue.ts';
import type { SassVersion } from '../../shared/types/settings.ts';
import type { Config, Limits } from '../config/config.ts';
import type { Demand } from '../config/job.ts';
import { Engine } from './engine.ts';
import { Turns } from './turns.ts';

/** At least two, so that a runaway stylesheet does not hold up the rest; at most four, at about 60 MB each. */
export const POOL_SIZE = Math.max(2, Math.min(availableParallelism(), 4));
const IDLE_MS = 15_000;

const turns = new Turns(POOL_SIZE);
/** The engines that have no job, the longest idle first, each with the timer that ends it. */
const idle = new Map<Engine, NodeJS.Timeout>();
/** The pools that have been used and not closed. */
const openPools = new Set<Pool>();

/**
 * One owner's handle on the Sass processes, which all themes and compilers of this Node process share. Each engine has
 * one job at a time. They start when needed, and end when they have been idle for a while or the last handle is closed.
 */
export class Pool {
  /** Folders for the files that we give the engines to read. */
  readonly scratch: ScratchFolders;
  /** The engines that work for this owner now. */
  readonly #engines = new Set<Engine>();
  readonly #jobs = new PendingWork();
  readonly #closing = new AbortController();
  /** Aborts when this handle is closed, so that the steps after Sass can stop too. */
  readonly closed: AbortSignal = this.#closing.signal;

  constructor(scratchDir = tmpdir()) {
    this.scratch = new ScratchFolders(scratchDir);
  }

  /** Starts an engine if there is none, so that it boots while the caller prepares a job. */
  warmUp(version: SassVersion = 1): void {
    const engines = [...idle.keys(), ...[...openPools].flatMap((pool) => [...pool.#engines])];
    if (engines.some((engine) => engine.version === version)) return;
    // If that fails, the job tries again and reports why.
    this.#borrow(version, {}, async () => undefined).catch(() => undefined);
  }

  /**
   * Compiles `source` as soon as an engine is free. Time spent waiting does not count towards the timeout. The demand's
   * purpose sets the priority. If its signal aborts before the run begins, this rejects with the signal's reason.
   */
  run(
    source: string,
    options: StringOptions<'async'>,
    config: Limits & Pick<Config, 'sassVersion'>,
    demand: Demand,
  ): Promise<CompileResult> {
    // Decoding Sass's result blocks the event loop, so waiting requests are served before the next step.
    return this.#borrow(config.sassVersion, demand, (engine) => engine.run(source, options, config)).finally(
      letVisitorsIn,
    );
  }

  /** Rejects this owner's jobs, whether they are running or waiting. The last handle to close ends all engines. */
  async close(): Promise<void> {
    this.#closing.abort(new ThemeScssError('CLOSED'));
    turns.dismiss(this, this.closed.reason);
    await Promise.allSettled([...[...this.#engines].map((engine) => engine.stop()), this.#jobs.idle()]);
    openPools.delete(this);
    if (openPools.size === 0) await Promise.all([...idle.keys()].map(retire));
    await this.scratch.close();
  }

  async #borrow<T>(version: SassVersion, demand: Demand, work: (engine: Engine) => Promise<T>): Promise<T> {
    this.closed.throwIfAborted();
    openPools.add(this);
    const job = turns.take(this, demand, async () => {
      const engine = takeIdle(version) ?? (await Engine.start(version));
      this.#engines.add(engine);
      try {
        this.closed.throwIfAborted();
        return await work(engine);
      } finally {
        this.#engines.delete(engine);
        if (engine.alive) idle.set(engine, setTimeout(() => void retire(engine), IDLE_MS).unref());
        else await engine.stop();
      }
    });
    return this.#jobs.add(job);
  }
}

function takeIdle(version: SassVersion): Engine | undefined {
  const engine = [...idle.keys()].findLast((one) => one.version === version && one.alive);
  if (engine) leaveIdle(engine);
  return engine;
}

function leaveIdle(engine: Engine): void {
  clearTimeout(idle.get(engine));
  idle.delete(engine);
}

function retire(engine: Engine): Promise<void> {
  leaveIdle(engine);
  return engine.stop();
}
