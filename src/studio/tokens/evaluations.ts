// What Sass has said about an entry is kept for as long as its inputs stay the same: in memory, and over a restart.
import fs from 'node:fs/promises';
import path from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import { reuseOrCompile } from '../../compiler/build/index.ts';
import { settingsHash } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { DependencyTracker } from '../../compiler/load/index.ts';
import { outputFile, removeFiles, writeFiles } from '../../files/write.ts';
import { hashOf } from '../../shared/hash.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { Progress } from '../../shared/types/suggestion.ts';
import type { PairRecord } from '../../site/config/snapshot.ts';
import { type ColorFlow, traceColors } from './flow.ts';
import { type Probe, probe, probingConfig } from './probe.ts';

/** A probe, and how its colours flow if that was asked for. */
export interface Evaluation extends Probe {
  readonly flow?: ColorFlow | undefined;
}

const KEPT = 30;
const FOLDER = 'tokens';
/** Raise this when the shape or the meaning of an evaluation changes. The old files are then never read. */
const FORMAT = 1;

/** Probes entries. Callers who ask for the same share one run. */
export class Evaluations {
  readonly #pool: Pool;
  readonly #folder: string;
  readonly #kept = new LRUCache<string, Evaluation>({ max: KEPT });
  readonly #running = new Map<string, Promise<Evaluation>>();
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

  /** What Sass makes of the places of one pair's entry. */
  of(record: PairRecord, withFlow: boolean): Promise<Evaluation> {
    const config = probingConfig(record.config);
    const tracker = new DependencyTracker(config);
    const settings = settingsHash(config, tracker.roots);
    // A probe names its sources by their absolute paths.
    const key = hashOf(JSON.stringify([FORMAT, tracker.roots.layers, record.pair.scssPath, settings, withFlow]));
    const compile = async (): Promise<Evaluation> => {
      const result = await this.#evaluate(record, withFlow);
      // The probe's own function is part of the settings that its inputs name.
      const evaluation = { ...result, inputs: result.inputs && { ...result.inputs, settings } };
      if (evaluation.inputs && !this.#closed) void this.#writes.next(key, () => this.#save(key));
      return evaluation;
    };
    const find = async (): Promise<Evaluation> => {
      const kept = [this.#kept.get(key) ?? (await this.#load(key))];
      const evaluation = await reuseOrCompile(tracker, settings, { kept, reuse: (one) => one, compile });
      this.#kept.set(key, evaluation);
      return evaluation;
    };
    const running = this.#running.get(key) ?? find().finally(() => this.#running.delete(key));
    this.#running.set(key, running);
    return running;
  }

  /** Waits for the files that are being written. An evaluation that ends after this call is not saved. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#writes.idle();
  }

  async #evaluate(record: PairRecord, withFlow: boolean): Promise<Evaluation> {
    if (this.#progress.done === this.#progress.total) this.#progress = { done: 0, total: 0 };
    const progress = this.#progress;
    progress.total += withFlow ? 2 : 1;
    try {
      const probed = await probe(this.#pool, record).finally(() => progress.done++);
      if (!withFlow || probed.css === undefined) return probed;
      const { flow, isInterrupted } = await traceColors(this.#pool, record, probed);
      return { ...probed, flow, inputs: isInterrupted ? null : probed.inputs };
    } finally {
      if (withFlow) progress.done++;
    }
  }

  async #load(key: string): Promise<Evaluation | undefined> {
    try {
      return deserialize(await fs.readFile(path.join(this.#folder, key)));
    } catch {
      return undefined;
    }
  }

  /** The files only save time, so one that cannot be written is no error. */
  async #save(key: string): Promise<void> {
    try {
      await letVisitorsIn();
      await fs.access(path.dirname(this.#folder));
      const bytes = serialize(this.#kept.get(key));
      await letVisitorsIn();
      await writeFiles(this.#folder, [outputFile(key, bytes)]);
      const files = (await fs.readdir(this.#folder)).map((name) => path.join(this.#folder, name));
      const dated = await Promise.all(files.map(async (file) => ({ file, time: (await fs.stat(file)).mtimeMs })));
      await removeFiles(
        dated
          .sort((a, b) => b.time - a.time)
          .slice(KEPT)
          .map(({ file }) => file),
      );
    } catch {
      // The next listing after a restart runs Sass again.
    }
  }
}
