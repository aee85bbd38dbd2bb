import fs from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Disk } from '../../files/disk.ts';
import { type FileRef, type OutputFile, outOfDate, outputFile, writeFiles } from '../../files/write.ts';
import { type CompileError, causeOf, compileError, isCompileError } from '../../shared/error.ts';
import { shortHash } from '../../shared/hash.ts';
import type { Design } from '../../shared/settings.ts';
import type { Change, PairResult, Trigger } from '../../shared/types/index.ts';
import type { Commit, NewBuild, Store, StoredBuild, TargetState } from '../../store/store.ts';
import type { PairRecord, Snapshot } from '../config/snapshot.ts';
import { nextVersion } from '../config/version.ts';

export type Outcome = PairResult['outcome'];

/** The files of a build, the CSS first, and how they came about. */
export interface Candidate {
  readonly files: readonly OutputFile[];
  readonly names: StoredBuild['names'];
  readonly contentHash: string;
  readonly durationMs: number;
  readonly design?: Design | undefined;
}

/** A build from the history, ready to be published again. Null if it has been dropped meanwhile. */
export async function recall(
  store: Store,
  { id, files, names, contentHash, durationMs, design }: StoredBuild,
): Promise<Candidate | null> {
  const contents = await store.contents(id);
  const loaded = files.map((file) => ({ ...file, content: contents.get(file.hash) }));
  return loaded.every((file): file is OutputFile => file.content !== undefined)
    ? { files: loaded, names, contentHash, durationMs, design }
    : null;
}

/** Brings one target's files and its record in the store to their next state. It must run under the store's lock. */
export class Publisher {
  readonly #store: Store;
  readonly #snapshot: Snapshot;
  readonly #record: PairRecord;

  constructor(store: Store, snapshot: Snapshot, record: PairRecord) {
    this.#store = store;
    this.#snapshot = snapshot;
    this.#record = record;
  }

  /** Makes `candidate` the published build. The version moves if its content differs from the last one's. */
  async publish(
    candidate: Candidate,
    state: Partial<TargetState>,
    trigger: Trigger,
    changes: readonly Change[],
  ): Promise<Outcome> {
    const last = this.#record.output.build;
    const changed = last?.contentHash !== candidate.contentHash;
    const bump = last && changed && this.#snapshot.bumps ? nextVersion : undefined;
    const build = this.#describe(candidate, trigger, changes);
    // A theme may ship the same CSS that its first build produces. Mark it as found, so that it is never dropped.
    const found = !last && outOfDate(new Disk(), this.#snapshot.outputDir, candidate.files.slice(0, 1)).length === 0;
    const outcome = await this.#replace(candidate.files, state, async () => ({
      build: { ...(await build), found },
      bump,
    }));
    return outcome === 'unchanged' && changed ? 'changed' : outcome;
  }

  /** Records `state` for the published build, and writes those of its files again that are missing or altered. */
  async repair(state: Partial<TargetState> = {}): Promise<Outcome> {
    const { build } = this.#record.output;
    const damaged = build && outOfDate(new Disk(), this.#snapshot.outputDir, build.files).length > 0;
    const files = (damaged && (await recall(this.#store, build))?.files) || [];
    return this.#replace(files, state, async () => ({}), state);
  }

  /** Records an error that the sources did not cause, such as a full disk. */
  async recordSystemError(error: CompileError, state: Partial<TargetState> = {}): Promise<Outcome> {
    return (await this.#commit({ ...state, systemError: error.diagnostic })) ? 'failed' : 'skipped';
  }

  /**
   * Writes the files before the record. If the process is killed in between, the pair is still stale, and the next
   * check bumps its version once. `skipped` means that we lost the lock and another process has done the work.
   */
  async #replace(
    files: readonly OutputFile[],
    state: Partial<TargetState>,
    rest: () => Promise<Pick<Commit, 'build' | 'bump'>>,
    stateOnError: Partial<TargetState> = {},
  ): Promise<Outcome> {
    const { pair, output } = this.#record;
    try {
      const written = await writeFiles(this.#snapshot.outputDir, files, async () => {
        if (!(await this.#store.isCurrent(pair.cssPath, output.generation))) return false;
        if (files[0]) await this.#keepForeign(files[0]);
        return true;
      });
      return written && (await this.#commit({ ...state, systemError: null }, await rest())) ? 'unchanged' : 'skipped';
    } catch (error) {
      if (isCompileError(error)) return this.recordSystemError(error, stateOnError);
      throw error;
    }
  }

  #commit(change: Partial<TargetState>, rest: Pick<Commit, 'build' | 'bump'> = {}): Promise<boolean> {
    const { generation, build: _, history: __, ...state } = this.#record.output;
    return this.#store.commit(this.#record.pair.cssPath, {
      ...rest,
      predecessor: generation,
      state: { ...state, ...change },
    });
  }

  /** CSS at the target that we did not write is somebody's work, so it goes into the history before it is replaced. */
  async #keepForeign(next: FileRef): Promise<void> {
    const target = path.join(this.#snapshot.outputDir, next.path);
    const hash = new Disk().hash(target);
    if (hash === null || hash === next.hash || this.#record.output.history.some(({ files }) => files[0]?.hash === hash))
      return;
    const content = await fs.readFile(target).catch((error: unknown) => {
      throw compileError('SOURCE_UNREADABLE', { path: next.path, cause: causeOf(error) }, { file: next.path });
    });
    if (content.length === 0) return;
    const file = outputFile(next.path, content);
    const candidate = { files: [file], names: {}, contentHash: file.hash, durationMs: 0 };
    await this.#store.keep(next.path, await this.#describe(candidate, 'found', []));
  }

  async #describe(candidate: Candidate, trigger: Trigger, changes: readonly Change[]): Promise<NewBuild> {
    const css = candidate.files[0] as OutputFile;
    return {
      ...candidate,
      version: this.#record.pair.version,
      createdAt: new Date().toISOString(),
      bytes: css.content.length,
      gzipBytes: (await promisify(gzip)(css.content)).length,
      trigger,
      hash: shortHash(css.hash),
      changes,
    };
  }
}
