import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { ThemeScssError } from '../shared/error.ts';
import { PendingWork } from '../shared/queue.ts';
import { sameStats } from './disk.ts';

/** The name starts with a dot, so that file watchers and our own search for stylesheets skip the folder. */
const PREFIX = '.theme-scss-copy-';
const IDLE_MS = 60_000;
const MAX_IDLE = 8;
/** A folder that has not been used for this long was left behind by a process that was killed. */
const ABANDONED_MS = 60 * 60_000;

/** The folders that this process has made and not yet removed. */
const existing = new Set<string>();
process.once('exit', () => {
  for (const folder of existing) fs.rmSync(folder, { recursive: true, force: true });
});

/** A private folder of text files. It writes a file only if that does not hold the text already. */
export class ScratchFolder {
  readonly path: string;
  readonly #files = new Map<string, { text: string; stats: Stats }>();

  constructor(parent: string) {
    this.path = fs.mkdtempSync(path.join(fs.realpathSync.native(parent), PREFIX));
    existing.add(this.path);
  }

  /** Makes the file at the absolute path `file` hold `text`, even if somebody has edited or deleted it. */
  write(file: string, text: string): void {
    const known = this.#files.get(file);
    const stats = known?.text === text && fs.statSync(file, { throwIfNoEntry: false });
    if (known && stats && sameStats(known.stats, stats)) return;
    // Some file systems flush a file that is written over, which takes far longer than making a new one.
    if (known) fs.rmSync(file, { force: true });
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    this.#files.set(file, { text, stats: fs.statSync(file) });
  }

  keepOnly(isWanted: (file: string) => boolean): void {
    for (const file of this.#files.keys()) {
      if (isWanted(file)) continue;
      fs.rmSync(file, { force: true });
      this.#files.delete(file);
    }
  }

  async remove(): Promise<void> {
    await removeFolder(this.path);
    existing.delete(this.path);
  }
}

/** Lends out folders below `parent`, each to one user at a time. They are removed when they have been idle for a while. */
export class ScratchFolders {
  readonly #parent: string;
  /** The folders that are not in use, starting with the one that has been idle longest. */
  readonly #idle = new Map<ScratchFolder, { key: string; timer: NodeJS.Timeout }>();
  readonly #pending = new PendingWork();
  #swept: Promise<void> | undefined;
  #closed = false;

  constructor(parent: string) {
    this.#parent = parent;
  }

  /** Runs `work` in a folder, if possible the one that was last used under `key`. If `work` rejects, the folder is removed. */
  async use<T>(key: string, work: (folder: ScratchFolder) => Promise<T>): Promise<T> {
    if (this.#closed) throw new ThemeScssError('CLOSED');
    this.#swept ??= this.#pending.add(this.#sweep());
    const folder = this.#takeIdle(key) ?? new ScratchFolder(this.#parent);
    const run = async (): Promise<T> => {
      try {
        fs.utimesSync(folder.path, new Date(), new Date());
        const result = await work(folder);
        this.#idle.set(folder, { key, timer: setTimeout(() => void this.#retire(folder), IDLE_MS).unref() });
        return result;
      } catch (error) {
        await folder.remove();
        throw error;
      }
    };
    return this.#pending.add(run());
  }

  /** Waits for the folders that are in use, and removes all. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#pending.idle();
    await Promise.all([...this.#idle.keys()].map((folder) => this.#retire(folder)));
  }

  /** The folder that was last used under `key`. If there is none and enough folders exist, the oldest is reused. */
  #takeIdle(key: string): ScratchFolder | undefined {
    const idle = [...this.#idle];
    const oldest = idle.length >= MAX_IDLE ? idle[0] : undefined;
    const [folder, use] = idle.findLast(([, one]) => one.key === key) ?? oldest ?? [];
    clearTimeout(use?.timer);
    if (folder) this.#idle.delete(folder);
    return folder;
  }

  #retire(folder: ScratchFolder): Promise<void> {
    clearTimeout(this.#idle.get(folder)?.timer);
    this.#idle.delete(folder);
    return this.#pending.add(folder.remove());
  }

  async #sweep(): Promise<void> {
    const names = await fs.promises.readdir(this.#parent).catch(() => []);
    for (const name of names.filter((one) => one.startsWith(PREFIX))) {
      const folder = path.join(this.#parent, name);
      const stats = await fs.promises.lstat(folder).catch(() => undefined);
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS) await removeFolder(folder);
    }
  }
}

/** Never throws: a folder that cannot be removed now is removed by a later sweep. */
function removeFolder(folder: string): Promise<void> {
  return fs.promises.rm(folder, { recursive: true, force: true }).catch(() => undefined);
}
