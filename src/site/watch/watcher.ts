import fs, { type FSWatcher } from 'node:fs';
import type { Inputs } from '../../compiler/load/index.ts';
import { causeOf, codeOf, ThemeScssError } from '../../shared/error.ts';
import type { ThemeContext } from '../context.ts';
import { caughtEmptyFile, waitForEmptyFiles } from './empty-files.ts';
import { ANY_NAME, watchList } from './watch-list.ts';

/** An editor's save is several events: it may empty the file, or move it away, before it writes. */
const QUIET_MS = 10;
/** The delay after a compile met an unfinished upload. We retry because that file's folder may not be watched yet. */
const RETRY_MS = 500;
const STYLESHEET = /\.(s[ac]|c)ss$/i;

/** Asks for a check when something happens in a folder that matters. The check decides which pairs are affected. */
export class Watcher {
  readonly #theme: ThemeContext;
  readonly #persistent: boolean;
  #open: FSWatcher[] = [];
  #folders = new Set<string>();
  /** The settings, and the pairs' fields that affect the CSS, as they were last seen. */
  #configuration: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #reportedFailure = false;
  #closed = false;

  /** A watcher that is not `persistent` lets Node exit. */
  constructor(theme: ThemeContext, persistent: boolean) {
    this.#theme = theme;
    this.#persistent = persistent;
  }

  /** Starts, stops or moves the watchers to match the theme's snapshot. */
  follow(): void {
    const { settings, targets } = this.#theme.snapshot;
    const pairs = targets.map(({ pair }) => [pair.scssPath, pair.cssPath, pair.outputStyle, pair.direction]);
    const configuration = JSON.stringify([settings, pairs]);
    const grew = this.#rewatch();
    // A file in a newly watched folder may have changed before we watched it. The first call starts no check.
    if (this.#configuration !== undefined && (grew || configuration !== this.#configuration)) this.nudge();
    this.#configuration = configuration;
  }

  /** If the watch is on, asks for a check once things are quiet. */
  nudge(): void {
    this.#checkIn(QUIET_MS);
  }

  /** Whether a compile has met a file in the middle of an upload. If so, the watch will check again. */
  isPremature(inputs: Inputs): boolean {
    if (!this.#isOn || !caughtEmptyFile(this.#theme.snapshot, inputs)) return false;
    this.#checkIn(RETRY_MS);
    return true;
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#rewatch();
  }

  get #isOn(): boolean {
    return !this.#closed && this.#theme.snapshot.settings.watch;
  }

  #checkIn(delayMs: number): void {
    clearTimeout(this.#timer);
    if (!this.#isOn) return;
    this.#timer = setTimeout(() => {
      this.#rewatch();
      const waitMs = waitForEmptyFiles(this.#theme.snapshot);
      if (waitMs > 0) return this.#checkIn(waitMs);
      this.#theme
        .compile({}, 'watch')
        .catch((error: unknown) => this.#closed || this.#theme.emit('backgroundError', error));
    }, delayMs);
  }

  /** Reopens all watchers, since a watcher dies with its folder. Returns whether any folder is newly watched. */
  #rewatch(): boolean {
    const [open, before] = [this.#open, this.#folders];
    [this.#open, this.#folders] = [[], new Set()];
    for (const [folder, names] of this.#isOn ? watchList(this.#theme.snapshot) : []) this.#watch(folder, names);
    for (const watcher of open) watcher.close();
    return [...this.#folders].some((folder) => !before.has(folder));
  }

  #watch(folder: string, names: ReadonlySet<string>): void {
    try {
      if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
      const watcher = fs.watch(folder, { persistent: this.#persistent }, (_, name) => {
        if (name === null || names.has(name) || names.has(ANY_NAME) || STYLESHEET.test(name)) this.nudge();
      });
      this.#open.push(watcher.on('error', () => this.nudge()));
      this.#folders.add(folder);
    } catch (error) {
      if (this.#reportedFailure || ['ENOENT', 'ENOTDIR', 'EACCES'].includes(codeOf(error) ?? '')) return;
      this.#reportedFailure = true;
      this.#theme.emit('backgroundError', new ThemeScssError('WATCH_FAILED', { cause: causeOf(error) }));
    }
  }
}
