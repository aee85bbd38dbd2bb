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
import type { Change, PairResult, Trigger } from '../../shared/types/index.ts';
import { type Commit, type NewBuild, type Store, shortened, type TargetState } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { filesOnDisk, isMoving, type Target } from '../config/target.ts';
import { nextVersion } from '../config/version.ts';
import { errorOf } from '../status/status.ts';
import { emptyWarnings, isEmptyWarning } from './current-css.ts';
import { type Publication, recall } from './recall.ts';

export type Outcome = PairResult['outcome'];

/** A variant has no history. Its previous build is kept only for pages that are still in a cache. */
const KEPT_WITHOUT_HISTORY = 2;

/** Writes one target's files, and commits its state to the store. If it is on disk, the caller must hold the lock. */
export class Publisher {
  readonly #store: Store;
  readonly #snapshot: Snapshot;
  readonly #target: Target;
  readonly #isOnDisk: boolean;

  constructor(store: Store, snapshot: Snapshot, target: Target) {
    this.#store = store;
    this.#snapshot = snapshot;
    this.#target = target;
    this.#isOnDisk = target.base === undefined;
  }

  /** Publishes a build, and bumps the version if the CSS has changed. `edit` is stored in the same transaction. */
  async publish(
    publication: Publication,
    state: Partial<TargetState>,
    trigger: Trigger,
    changes: readonly Change[],
    edit?: Commit['edit'],
  ): Promise<Outcome> {
    const { output } = this.#target;
    const sheet = publication.files[0] as OutputFile;
    const changed = output.build?.contentHash !== publication.contentHash;
    const bump = output.build && changed && this.#snapshot.bumps && this.#isOnDisk ? nextVersion : undefined;
    // A theme may ship the same CSS that its first build produces. Mark it as found, so that it is never dropped.
    const found = !output.build && this.#isOnDisk && this.#isIntact([sheet]);
    // This is not awaited yet, so that gzip measures the CSS while the files are written.
    const described = this.#describe(publication, trigger, changes);
    const warnings = [
      ...(await emptyWarnings(this.#store, this.#snapshot, this.#target, sheet.content.toString())),
      // Warnings from a cached compile may have a `CSS_EMPTY` that was about another predecessor.
      ...(state.warnings ?? output.warnings).filter((warning) => !isEmptyWarning(warning)),
    ];
    return this.#writeThenCommit(publication.files, async () => {
      // Dated now, so that it is newer than any CSS that was found in its place and kept.
      const build = { ...(await described), found, createdAt: new Date().toISOString() };
      const next = { ...state, warnings, formerFiles: this.#formerFiles(), systemError: null };
      if (!(await this.#commit(next, { build, bump, edit }))) return 'skipped';
      return changed || isMoving(this.#target) ? 'changed' : 'unchanged';
    });
  }

  /** Records `state` for the published build, and writes those of its files again that are missing or altered. */
  async repair(state: Partial<TargetState> = {}): Promise<Outcome> {
    const { build } = this.#target.output;
    const damaged = build && !this.#isIntact(filesOnDisk(this.#target));
    const files = (damaged && (await recall(this.#store, build, this.#target.pair.cssPath))?.files) || [];
    const commit = async (): Promise<Outcome> =>
      (await this.#commit({ ...state, systemError: null })) ? 'unchanged' : 'skipped';
    return this.#writeThenCommit(files, commit, state);
  }

  /** Records an error that the sources did not cause, such as a full disk. */
  async recordSystemError(error: CompileError, state: Partial<TargetState> = {}): Promise<Outcome> {
    return (await this.#commit({ ...state, systemError: error.diagnostic })) ? 'failed' : 'skipped';
  }

  /**
   * If the process is killed between the two steps, the pair is still stale, and the next check bumps its version once.
   * `skipped` means that we lost the lock, and another process has done the work.
   */
  async #writeThenCommit(
    files: readonly OutputFile[],
    commit: () => Promise<Outcome>,
    stateOnError: Partial<TargetState> = {},
  ): Promise<Outcome> {
    try {
      if (this.#isOnDisk && !(await this.#write(files))) return 'skipped';
      return await commit();
    } catch (error) {
      if (isCompileError(error)) return this.recordSystemError(error, stateOnError);
      throw error;
    }
  }

  /** Returns false, and replaces nothing, if another process has committed since our snapshot. */
  #write(files: readonly OutputFile[]): Promise<boolean> {
    const { pair, output } = this.#target;
    return writeFiles(this.#snapshot.outputDir, files, async () => {
      if (!(await this.#store.isCurrent(pair.cssPath, output.generation))) return false;
      if (files[0]) await this.#keepForeign(files[0]);
      return true;
    });
  }

  #isIntact(files: readonly FileRef[]): boolean {
    return outOfDate(new Disk(), this.#snapshot.outputDir, files).length === 0;
  }

  /** One file for each `cssPath` that the pair has left. None is forgotten, since a cached page may link any of them. */
  #formerFiles(): FileRef[] {
    const { pair, output } = this.#target;
    const files = [...output.formerFiles, ...(output.build?.files.slice(0, 1) ?? [])];
    return files.filter((file) => file.path !== pair.cssPath);
  }

  #commit(change: Partial<TargetState>, rest: Pick<Commit, 'build' | 'bump' | 'edit'> = {}): Promise<boolean> {
    const { generation, build: _, history: __, ...state } = this.#target.output;
    const byDestination = this.#isOnDisk
      ? { edit: rest.edit ?? healthEntry(this.#target, change) }
      : { keptBuilds: KEPT_WITHOUT_HISTORY };
    const commit = { ...rest, ...byDestination, predecessor: generation, state: { ...state, ...change } };
    return this.#store.commit(this.#target.pair.cssPath, commit);
  }

  /** CSS at `cssPath` that we did not write is somebody's work, so it goes into the history before it is replaced. */
  async #keepForeign(next: FileRef): Promise<void> {
    const onDisk = path.join(this.#snapshot.outputDir, next.path);
    const hash = new Disk().hash(onDisk);
    const isKept = this.#target.output.history.some(({ files }) => files[0]?.hash === hash);
    if (hash === null || hash === next.hash || isKept) return;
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
      version: this.#target.pair.version,
      createdAt: new Date().toISOString(),
      bytes: css.content.length,
      gzipBytes: (await promisify(gzip)(css.content)).length,
      trigger,
      hash: shortHash(css.hash),
      changes,
    };
  }
}

/** The journal notes when a pair begins to fail and when it works again, but not each error in between. */
function healthEntry(target: Target, change: Partial<TargetState>): Commit['edit'] {
  const error = errorOf({ ...target, output: { ...target.output, ...change } });
  const [from, to] = [errorOf(target), error].map((one) => one && formatBriefly(one));
  if (Boolean(from) === Boolean(to)) return undefined;
  const { cssPath } = target.pair;
  const summary = { subject: 'build', name: cssPath, from: shortened(from), to: shortened(to) } as const;
  // An error with words of ours is stored whole, so that it can be translated. Sass speaks English only.
  const isTranslatable = error && (isCode(error.code) || error.advice !== undefined);
  const entry = {
    by: null,
    action: to ? 'failed' : 'recovered',
    changes: [isTranslatable ? { ...summary, error: { ...error, frame: null } } : summary],
    total: 1,
    items: [{ subject: 'build', key: cssPath, from, to }],
  } as const;
  return () => ({ entry: { at: new Date().toISOString(), ...entry } });
}
