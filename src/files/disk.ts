import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { codeOf } from '../shared/error.ts';
import { hashOf } from '../shared/hash.ts';

/** We never read or write a larger file, so for one that is larger, its size stands in for the hash. */
const LARGEST_HASHED = 256 * 1024 * 1024;

/** A cache of values by path. An entry is valid for as long as the path's stat values stay the same. */
type StatCache<T> = LRUCache<string, { readonly stats: Stats; readonly value: T }>;

const hashes: StatCache<string> = new LRUCache({ maxSize: 100_000, sizeCalculation: () => 1 });
const listings: StatCache<ReadonlySet<string>> = new LRUCache({ maxSize: 10_000, sizeCalculation: () => 1 });
const NO_NAMES: ReadonlySet<string> = new Set();

/**
 * Whether a change at or after `time` is sure to give the file another ctime than it has.
 * File systems stamp with a coarse clock: a few milliseconds, or up to two seconds on old ones.
 */
function settledBefore(stats: Stats, time: number): boolean {
  return time - stats.ctimeMs > (stats.ctimeMs % 1000 === 0 ? 2000 : 20);
}

/** Tests equality, since an mtime can be set back. The ctime cannot, and a file that is moved in has another inode. */
export function sameStats(a: Stats, b: Stats): boolean {
  return a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.ino === b.ino;
}

/** Normalizes case and accents, which some file systems ignore. A listing must not rule out a name that they find. */
function fold(name: string): string {
  return name.normalize().toLowerCase();
}

/** The real path of `file`. Of a file that does not exist, the real path that it would have. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPath(folder), path.basename(file));
  }
}

/**
 * A view of the disk for one check or one compile. Each path is stat'ed once, and read only if its stat values have
 * changed. The calls are synchronous, because a stat takes less time than a trip through the thread pool.
 */
export class Disk {
  readonly #openedAt = Date.now();
  readonly #stats = new Map<string, Stats | null>();
  readonly #names = new Map<string, ReadonlySet<string> | null>();

  stat(file: string): Stats | null {
    let stats = this.#stats.get(file);
    if (stats === undefined) {
      try {
        stats = fs.statSync(file, { throwIfNoEntry: false }) ?? null;
      } catch {
        stats = null;
      }
      this.#stats.set(file, stats);
    }
    return stats;
  }

  /** The stat values of `file` as they are now, even if it was looked at before. */
  restat(file: string): Stats | null {
    this.#stats.delete(file);
    return this.stat(file);
  }

  /** Whether `folder` has the file `name`. Most of the names that Sass tries are ruled out with no stat. */
  hasFile(folder: string, name: string): boolean {
    return this.names(folder)?.has(fold(name)) !== false && this.stat(folder + path.sep + name)?.isFile() === true;
  }

  /** The names in `folder`, in lower case. Null if it exists but cannot be listed. */
  names(folder: string): ReadonlySet<string> | null {
    let names = this.#names.get(folder);
    if (names === undefined) {
      const stats = this.stat(folder);
      try {
        names = stats?.isDirectory()
          ? this.#cached(listings, folder, stats, () => new Set(fs.readdirSync(folder).map(fold)))
          : NO_NAMES;
      } catch {
        names = null;
      }
      this.#names.set(folder, names);
    }
    return names;
  }

  /** A value that changes when the content of `file` does: its hash, why it cannot be read, or null if it is absent. */
  hash(file: string): string | null {
    const stats = this.stat(file);
    if (!stats?.isFile()) return null;
    if (stats.size > LARGEST_HASHED) return `${stats.size} bytes`;
    try {
      return this.#cached(hashes, file, stats, () => hashOf(fs.readFileSync(file)));
    } catch (error) {
      return codeOf(error) ?? 'unreadable';
    }
  }

  /** The content of `file`, with the hash of exactly these bytes. */
  read(file: string): { bytes: Buffer; hash: string } {
    return this.#withHash(file, this.stat(file), fs.readFileSync(file));
  }

  /** As `read`, without blocking. */
  async readInBackground(file: string): Promise<{ bytes: Buffer; hash: string }> {
    return this.#withHash(file, this.stat(file), await fs.promises.readFile(file));
  }

  /** The hash of `file`, if that is known without reading it. */
  knownHash(file: string): string | undefined {
    const [known, stats] = [hashes.get(file), this.stat(file)];
    return known && stats && sameStats(known.stats, stats) ? known.value : undefined;
  }

  #withHash(file: string, stats: Stats | null, bytes: Buffer): { bytes: Buffer; hash: string } {
    const hash = hashOf(bytes);
    if (stats) this.#remember(hashes, file, stats, hash);
    return { bytes, hash };
  }

  #cached<T>(cache: StatCache<T>, file: string, stats: Stats, compute: () => T): T {
    const known = cache.get(file);
    return known && sameStats(known.stats, stats) ? known.value : this.#remember(cache, file, stats, compute());
  }

  #remember<T>(cache: StatCache<T>, file: string, stats: Stats, value: T): T {
    if (settledBefore(stats, this.#openedAt)) cache.set(file, { stats, value });
    return value;
  }
}
