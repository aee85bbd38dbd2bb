import fs from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Disk } from '../../files/disk.ts';
import { type FileRef, type OutputFile, outOfDate, outputFile, writeFiles } from '../../files/write.ts';
import { formatBriefly } from '../../shared/diagnostic.ts';
import { type CompileError, causeOf, compileError, isCompileError } from '../../shared/error.ts';
import { shortHash } from '../../shared/hash.ts';
import { isCode } from '../../shared/messages.ts';
import type { Change, Diagnostic, PairResult, Trigger } from '../../shared/types/index.ts';
import type { Commit, NewBuild, Store, TargetState } from '../../store/store.ts';
import { shortened } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import { filesOnDisk, isMoving } from '../config/target.ts';
import { nextVersion } from '../config/version.ts';
import { errorOf } from '../status/status.ts';
import { withEmptyWarning } from './raw-css.ts';
import { type Publication, recall } from './recall.ts';

export type Outcome = PairResult['outcome'];

type CommitParts = Pick<Commit, 'build' | 'bump' | 'edit'>;

/** A target that is only in the store has no history. Its build before the last is kept for pages that caches still hold. */
const KEPT_WITHOUT_HISTORY = 2;

/** Brings one target's files and its record in the store to their next state. If it writes files, it must run under the store's lock. */
export class Publisher {
  readonly #store: Store;
  readonly #snapshot: Snapshot;
  readonly #record: Target;
  readonly #isOnDisk: boolean;

  constructor(store: Store, snapshot: Snapshot, record: Target) {
    this.#store = store;
    this.#snapshot = snapshot;
    this.#record = record;
    this.#isOnDisk = record.destination === 'disk';
  }

  /** Makes `publication` the published build. The version moves if its content differs from the last one's. `edit` is stored with it. */
  async publish(
    publication: Publication,
    state: Partial<TargetState>,
    trigger: Trigger,
    changes: readonly Change[],
    edit?: Commit['edit'],
  ): Promise<Outcome> {
    const last = this.#record.output.build;
    const changed = last?.contentHash !== publication.contentHash;
    const bump = last && changed && this.#snapshot.bumps && this.#isOnDisk ? nextVersion : undefined;
    const build = this.#describe(publication, trigger, changes);
    // A theme may ship the same CSS that its first build produces. Mark it as found, so that it is never dropped.
    const found =
      !last &&
      this.#isOnDisk &&
      outOfDate(new Disk(), this.#snapshot.outputDir, publication.files.slice(0, 1)).length === 0;
    const warnings = await withEmptyWarning(
      this.#store,
      this.#snapshot.outputDir,
      this.#record,
      (publication.files[0] as OutputFile).content.toString(),
      state.warnings ?? this.#record.output.warnings,
    );
    const outcome = await this.#replace(
      publication.files,
      { ...state, warnings, formerFiles: this.#formerFiles() },
      async () => ({
        // Dated now, so that it is newer than any CSS that was found in its place and kept.
        build: { ...(await build), found, createdAt: new Date().toISOString() },
        bump,
        edit,
      }),
    );
    return outcome === 'unchanged' && (changed || isMoving(this.#record)) ? 'changed' : outcome;
  }

  /** Records `state` for the published build, and writes those of its files again that are missing or altered. */
  async repair(state: Partial<TargetState> = {}): Promise<Outcome> {
    const { build } = this.#record.output;
    const damaged = build && outOfDate(new Disk(), this.#snapshot.outputDir, filesOnDisk(this.#record)).length > 0;
    const files = (damaged && (await recall(this.#store, build, this.#record.pair.cssPath))?.files) || [];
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
    rest: () => Promise<CommitParts>,
    stateOnError: Partial<TargetState> = {},
  ): Promise<Outcome> {
    const { pair, output } = this.#record;
    try {
      const written =
        !this.#isOnDisk ||
        (await writeFiles(this.#snapshot.outputDir, files, async () => {
          if (!(await this.#store.isCurrent(pair.cssPath, output.generation))) return false;
          if (files[0]) await this.#keepForeign(files[0]);
          return true;
        }));
      return written && (await this.#commit({ ...state, systemError: null }, await rest())) ? 'unchanged' : 'skipped';
    } catch (error) {
      if (isCompileError(error)) return this.recordSystemError(error, stateOnError);
      throw error;
    }
  }

  /** One file for each `cssPath` that the pair has left. None is forgotten, since a cached page may link any of them. */
  #formerFiles(): FileRef[] {
    const { pair, output } = this.#record;
    const files = [...output.formerFiles, ...(output.build?.files.slice(0, 1) ?? [])];
    return files.filter((file) => file.path !== pair.cssPath);
  }

  #commit(change: Partial<TargetState>, rest: CommitParts = {}): Promise<boolean> {
    const { generation, build: _, history: __, ...state } = this.#record.output;
    return this.#store.commit(this.#record.pair.cssPath, {
      ...rest,
      ...(this.#isOnDisk ? { edit: rest.edit ?? this.#journalHealth(change) } : { keptBuilds: KEPT_WITHOUT_HISTORY }),
      predecessor: generation,
      state: { ...state, ...change },
    });
  }

  /** The journal notes when a pair begins to fail and when it works again, but not each error in between. */
  #journalHealth(change: Partial<TargetState>): Commit['edit'] {
    const record = this.#record;
    const error = errorOf({ ...record, output: { ...record.output, ...change } });
    const [from, to] = [errorOf(record), error].map((one) => one && formatBriefly(one));
    if (!from === !to) return undefined;
    const { cssPath } = record.pair;
    const summary = { subject: 'build', name: cssPath, from: shortened(from), to: shortened(to) } as const;
    const entry = {
      by: null,
      action: to ? 'failed' : 'recovered',
      changes: [{ ...summary, ...(error && isOurs(error) && { error: { ...error, frame: null } }) }],
      total: 1,
      items: [{ subject: 'build', key: cssPath, from, to }],
    } as const;
    return () => ({ entry: { at: new Date().toISOString(), ...entry } });
  }

  /** CSS at `cssPath` that we did not write is somebody's work, so it goes into the history before it is replaced. */
  async #keepForeign(next: FileRef): Promise<void> {
    const onDisk = path.join(this.#snapshot.outputDir, next.path);
    const hash = new Disk().hash(onDisk);
    if (hash === null || hash === next.hash || this.#record.output.history.some(({ files }) => files[0]?.hash === hash))
      return;
    const content = await fs.readFile(onDisk).catch((error: unknown) => {
      throw compileError('SOURCE_UNREADABLE', { path: next.path, cause: causeOf(error) }, { file: next.path });
    });
    if (content.length === 0) return;
    const file = outputFile(next.path, content);
    const publication = { files: [file], names: {}, contentHash: file.hash, durationMs: 0 };
    await this.#store.keep(next.path, await this.#describe(publication, 'found', []));
  }

  async #describe(publication: Publication, trigger: Trigger, changes: readonly Change[]): Promise<NewBuild> {
    const css = publication.files[0] as OutputFile;
    return {
      ...publication,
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

/** Whether an error has words of ours, which can be translated. Sass speaks English only. */
function isOurs({ code, advice }: Diagnostic): boolean {
  return isCode(code) || advice !== undefined;
}
