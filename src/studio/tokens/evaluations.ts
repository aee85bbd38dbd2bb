// Keeps the probe of each entry for as long as its sources are unchanged. Probes of drafts stay in memory. Those of the
// saved design are also written to the data folder, so that a listing after a restart runs no Sass.
import fs from 'node:fs/promises';
import path from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { CompileCache } from '../../compiler/build/index.ts';
import { settingsHash } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { DependencyTracker } from '../../compiler/load/index.ts';
import { outputFile, removeFiles, writeFiles } from '../../files/write.ts';
import { hashOf } from '../../shared/hash.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { Progress } from '../../shared/types/suggestion.ts';
import type { Target } from '../../site/config/target.ts';
import { type ColorFlow, traceColors } from './flow.ts';
import { type Probe, probe } from './probe.ts';
import { probingConfig } from './probe-compile.ts';

/** The probe of an entry, and how its colours flow into the CSS if that was asked for. */
export interface Evaluation extends Probe {
  /** Stands for the entry and its settings. It is also the name of the evaluation's file. */
  readonly key: string;
  readonly flow?: ColorFlow | undefined;
}

const MAX_BYTES = 32 * 1024 * 1024;
const BYTES_PER_PLACE = 300;
const FOLDER = 'tokens';
/** Raise this when the shape or the meaning of an evaluation changes. The old files are then never read. */
const FORMAT = 2;

/** Probes entries. Callers who ask for the same entry and design share one run. */
export class Evaluations {
  readonly #pool: Pool;
  readonly #folder: string;
  readonly #cache = new CompileCache<Evaluation>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ css = '', flow, places, literals }) =>
      css.length + (flow?.css.length ?? 0) + (places.length + literals.length + 1) * BYTES_PER_PLACE,
  });
  /** The evaluations of the saved design. They are held beside the cache, so that no number of drafts evicts them. */
  #saved = new Map<string, Evaluation>();
  /** The evaluations that have been read from a file, or written to one. */
  readonly #onDisk = new WeakSet<Evaluation>();
  readonly #writes = new CoalescingQueue<void>();
  #progress = { done: 0, total: 0 };
  #closed = false;

  constructor(pool: Pool, dataDir: string) {
    this.#pool = pool;
    this.#folder = path.join(dataDir, FOLDER);
  }

  /** How many of the runs of Sass that are under way have ended. */
  get progress(): Progress {
    return this.#progress;
  }

  /** The values of the places in one pair's entry. The runs of Sass are cancelled once every caller's signal has aborted. */
  of(target: Target, withFlow: boolean, signal?: AbortSignal): Promise<Evaluation> {
    const config = probingConfig(target.config);
    const tracker = new DependencyTracker(config);
    const settings = settingsHash(config, tracker.roots);
    // The theme's folders are part of the key, because a probe names its sources by their absolute paths.
    const key = hashOf(JSON.stringify([FORMAT, tracker.roots.layers, target.pair.scssPath, settings, withFlow]));
    const evaluate = async (shared: AbortSignal): Promise<Evaluation> => {
      const result = await this.#evaluate(target, withFlow, shared);
      // The compile's own settings hash includes the probe's Sass function, so it would never match `settings`.
      return { ...result, key, inputs: result.inputs && { ...result.inputs, settings } };
    };
    const compile = async (shared: AbortSignal): Promise<Evaluation> => {
      const kept = this.#saved.get(key) ?? (await this.#load(key));
      return kept && (await tracker.confirms(kept.inputs, settings)) ? kept : evaluate(shared);
    };
    return this.#cache.get({ key, tracker, signal, compile });
  }

  /** Stores all evaluations of the saved design, in place of those that were stored before. */
  store(evaluations: readonly Evaluation[]): void {
    const lasting = evaluations.filter(({ inputs }) => inputs !== null);
    if (this.#closed || lasting.every((one) => this.#saved.get(one.key) === one)) return;
    this.#saved = new Map(lasting.map((one) => [one.key, one]));
    void this.#writes.next(FOLDER, () => this.#write());
  }

  /** Waits for the files that are being written. An evaluation that ends after this call is not saved. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#writes.idle();
  }

  async #evaluate(target: Target, withFlow: boolean, signal: AbortSignal): Promise<Omit<Evaluation, 'key'>> {
    if (this.#progress.done === this.#progress.total) this.#progress = { done: 0, total: 0 };
    const progress = this.#progress;
    progress.total += withFlow ? 2 : 1;
    try {
      const probed = await probe(this.#pool, target, signal).finally(() => progress.done++);
      if (!withFlow || probed.css === undefined) return probed;
      const { flow, isInterrupted } = await traceColors(this.#pool, target, probed, { signal });
      return { ...probed, flow, inputs: isInterrupted ? null : probed.inputs };
    } finally {
      if (withFlow) progress.done++;
    }
  }

  async #load(key: string): Promise<Evaluation | undefined> {
    try {
      const evaluation: Evaluation = { ...deserialize(await fs.readFile(path.join(this.#folder, key))), key };
      this.#onDisk.add(evaluation);
      return evaluation;
    } catch {
      return undefined;
    }
  }

  /** Makes the folder hold the saved design's evaluations and no others. */
  async #write(): Promise<void> {
    const saved = this.#saved;
    try {
      // A data folder that has been deleted is not made again.
      await fs.access(path.dirname(this.#folder));
      const names = await fs.readdir(this.#folder).catch((): string[] => []);
      for (const [key, evaluation] of saved) {
        if (names.includes(key) && this.#onDisk.has(evaluation)) continue;
        await letVisitorsIn();
        const bytes = serialize(evaluation);
        await letVisitorsIn();
        await writeFiles(this.#folder, [outputFile(key, bytes)]);
        this.#onDisk.add(evaluation);
      }
      await removeFiles(names.filter((name) => !saved.has(name)).map((name) => path.join(this.#folder, name)));
    } catch {
      // The files only save time. Without them, the first listing after a restart runs Sass again.
    }
  }
}
