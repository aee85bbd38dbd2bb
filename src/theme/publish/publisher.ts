import fs from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Disk } from '../../files/disk.ts';
import { type FileRef, type OutputFile, outOfDate, outputFile, writeFiles } from '../../files/write.ts';
import { CompileError, failure } from '../../shared/compile-error.ts';
import { causeOf } from '../../shared/error.ts';
import { shortHash } from '../../shared/hash.ts';
import type { Change, PairResult, Trigger } from '../../shared/types.ts';
import type { Commit, NewBuild, Standing, Store, StoredBuild } from '../../store/store.ts';
import type { Item, Plan } from '../config/snapshot.ts';
import { nextVersion } from '../config/version.ts';

export type Outcome = PairResult['outcome'];

/** The files of a build, the CSS first, and how they came about. */
export interface Candidate {
  readonly files: readonly OutputFile[];
  readonly names: StoredBuild['names'];
  readonly contentHash: string;
  readonly durationMs: number;
}

/** A build from the history, ready to be published again. Null if it has been dropped meanwhile. */
export async function recall(
  store: Store,
  { id, files, names, contentHash, durationMs }: StoredBuild,
): Promise<Candidate | null> {
  const contents = await store.contents(id);
  const loaded = files.map((file) => ({ ...file, content: contents.get(file.hash) }));
  return loaded.every((file): file is OutputFile => file.content !== undefined)
    ? { files: loaded, names, contentHash, durationMs }
    : null;
}

/** Brings one target's files and its record in the store to their next state. It must run under the store's lock. */
export class Publisher {
  readonly #store: Store;
  readonly #plan: Plan;
  readonly #item: Item;

  constructor(store: Store, plan: Plan, item: Item) {
    this.#store = store;
    this.#plan = plan;
    this.#item = item;
  }

  /** Makes `candidate` the published build. The version moves if its content differs from the last one's. */
  async publish(
    candidate: Candidate,
    standing: Partial<Standing>,
    trigger: Trigger,
    changes: readonly Change[],
  ): Promise<Outcome> {
    const last = this.#item.output.build;
    const changed = last?.contentHash !== candidate.contentHash;
    const bump = last && changed && this.#plan.bumps ? nextVersion : undefined;
    const build = this.#describe(candidate, trigger, changes);
    // A theme can come with the very CSS that its first build gives. That CSS is found too, and is kept as such.
    const found = !last && outOfDate(new Disk(), this.#plan.outputDir, candidate.files.slice(0, 1)).length === 0;
    const outcome = await this.#replace(candidate.files, standing, async () => ({
      build: { ...(await build), found },
      bump,
    }));
    return outcome === 'unchanged' && changed ? 'changed' : outcome;
  }

  /** Records `standing` for the published build, and writes those of its files again that are missing or altered. */
  async repair(standing: Partial<Standing> = {}): Promise<Outcome> {
    const { build } = this.#item.output;
    const damaged = build && outOfDate(new Disk(), this.#plan.outputDir, build.files).length > 0;
    const files = (damaged && (await recall(this.#store, build))?.files) || [];
    return this.#replace(files, standing, async () => ({}), standing);
  }

  /** Records an error that is not the sources' fault. */
  async recordFault(error: CompileError, standing: Partial<Standing> = {}): Promise<Outcome> {
    return (await this.#commit({ ...standing, fault: error.toJSON() })) ? 'failed' : 'skipped';
  }

  /**
   * Files first, then the record: a process that is killed in between leaves a pair that is still stale, and the next
   * check moves its version once. `skipped` means that we had lost the lock, and another process has done the work.
   */
  async #replace(
    files: readonly OutputFile[],
    standing: Partial<Standing>,
    rest: () => Promise<Pick<Commit, 'build' | 'bump'>>,
    standingOnFault: Partial<Standing> = {},
  ): Promise<Outcome> {
    const { pair, output } = this.#item;
    try {
      const written = await writeFiles(this.#plan.outputDir, files, async () => {
        if (!(await this.#store.isCurrent(pair.cssPath, output.generation))) return false;
        if (files[0]) await this.#keepForeign(files[0]);
        return true;
      });
      return written && (await this.#commit({ ...standing, fault: null }, await rest())) ? 'unchanged' : 'skipped';
    } catch (error) {
      if (error instanceof CompileError) return this.recordFault(error, standingOnFault);
      throw error;
    }
  }

  #commit(change: Partial<Standing>, rest: Pick<Commit, 'build' | 'bump'> = {}): Promise<boolean> {
    const { generation, build: _, history: __, ...standing } = this.#item.output;
    return this.#store.commit(this.#item.pair.cssPath, {
      ...rest,
      predecessor: generation,
      standing: { ...standing, ...change },
    });
  }

  /** CSS at the target that we did not write is somebody's work, so it goes into the history before it is replaced. */
  async #keepForeign(next: FileRef): Promise<void> {
    const target = path.join(this.#plan.outputDir, next.path);
    const hash = new Disk().hash(target);
    if (hash === null || hash === next.hash || this.#item.output.history.some(({ files }) => files[0]?.hash === hash))
      return;
    const content = await fs.readFile(target).catch((error: unknown) => {
      throw failure('SOURCE_UNREADABLE', { path: next.path, cause: causeOf(error) }, { file: next.path });
    });
    if (content.length === 0) return;
    const file = outputFile(next.path, content);
    const build = await this.#describe(
      { files: [file], names: {}, contentHash: file.hash, durationMs: 0 },
      'found',
      [],
    );
    await this.#store.keep(next.path, build);
  }

  async #describe(candidate: Candidate, trigger: Trigger, changes: readonly Change[]): Promise<NewBuild> {
    const css = candidate.files[0] as OutputFile;
    return {
      ...candidate,
      version: this.#item.pair.version,
      createdAt: new Date().toISOString(),
      bytes: css.content.length,
      gzipBytes: (await promisify(gzip)(css.content)).length,
      trigger,
      hash: shortHash(css.hash),
      changes,
    };
  }
}
