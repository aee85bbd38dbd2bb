import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { codeOf } from '../shared/error.ts';
import { hashOf } from '../shared/hash.ts';

/** We never use the content of a file above this size, so its size stands in for its hash. */
const LARGEST_HASHED = 256 * 1024 * 1024;

/** A cache whose entries are valid for as long as the paths that they came from keep their stat values. */
type StatCache<T> = LRUCache<string, { readonly value: T; readonly seen: readonly Seen[] }>;
type Seen = readonly [file: string, stats: Stats | null];

/** A folder's names in lower case. */
interface Listing {
  readonly names: ReadonlySet<string>;
  readonly hasLinks: boolean;
}

/** Makes a cache for `Disk.cached`. */
export function statCache<T>(maxSize: number): StatCache<T> {
  return new LRUCache({ maxSize, sizeCalculation: () => 1 });
}

const hashes = statCache<string>(100_000);
const listings = statCache<Listing>(10_000);
const NO_FOLDER: Listing = { names: new Set(), hasLinks: false };

/**
 * Whether a change at or after `time` is sure to give the file another ctime than it has.
 * File systems stamp with a coarse clock: a few milliseconds, or up to two seconds on old ones.
 */
function settledBefore(stats: Stats, time: number): boolean {
  return time - stats.ctimeMs > (stats.ctimeMs % 1000 === 0 ? 2000 : 20);
}

/** Compares for equality, not for "newer", since an mtime can be set back. The ctime and the inode reveal even that. */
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
  readonly #listings = new Map<string, Listing | null>();
  /** The paths that the running call of `cached` has looked at. Its cache entry depends on them. */
  #seen: Map<string, Stats | null> | undefined;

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
    this.#seen?.set(file, stats);
    return stats;
  }

  /** The stat values of `file` as they are now, even if it was looked at before. */
  restat(file: string): Stats | null {
    this.#stats.delete(file);
    return this.stat(file);
  }

  /** Whether `folder` has the file `name`. Most of the names that Sass tries are ruled out with no stat. */
  hasFile(folder: string, name: string): boolean {
    return this.mayHave(folder, name) && this.stat(folder + path.sep + name)?.isFile() === true;
  }

  /** False if the listing of `folder` rules `name` out. */
  mayHave(folder: string, name: string): boolean {
    return this.names(folder)?.has(fold(name)) !== false;
  }

  /** The names in `folder`, in lower case. Null if it exists but cannot be listed. */
  names(folder: string): ReadonlySet<string> | null {
    return this.#list(folder)?.names ?? null;
  }

  /** Whether `folder` is known to hold no symbolic link. */
  lacksLinks(folder: string): boolean {
    return this.#list(folder)?.hasLinks === false;
  }

  /** A value that changes when the content of `file` does: its hash, why it cannot be read, or null if it is absent. */
  hash(file: string): string | null {
    const stats = this.stat(file);
    if (!stats?.isFile()) return null;
    if (stats.size > LARGEST_HASHED) return `${stats.size} bytes`;
    try {
      return this.knownHash(file) ?? this.read(file).hash;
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
    return this.#recall(hashes, file);
  }

  /** The result of `compute`, which must depend on nothing but `key` and what it asks this view. Calls do not nest. */
  cached<T>(cache: StatCache<T>, key: string, compute: () => T): T {
    const known = this.#recall(cache, key);
    if (known !== undefined) return known;
    const seen = new Map<string, Stats | null>();
    this.#seen = seen;
    try {
      const value = compute();
      return this.#remember(cache, key, [...seen], value);
    } finally {
      this.#seen = undefined;
    }
  }

  #list(folder: string): Listing | null {
    const stats = this.stat(folder);
    if (!stats?.isDirectory()) return NO_FOLDER;
    let listing = this.#listings.get(folder);
    if (listing === undefined) {
      listing = this.#recall(listings, folder) ?? listFolder(folder);
      if (listing) this.#remember(listings, folder, [[folder, stats]], listing);
      this.#listings.set(folder, listing);
    }
    return listing;
  }

  #withHash(file: string, stats: Stats | null, bytes: Buffer): { bytes: Buffer; hash: string } {
    const hash = hashOf(bytes);
    if (stats) this.#remember(hashes, file, [[file, stats]], hash);
    return { bytes, hash };
  }

  #recall<T>(cache: StatCache<T>, key: string): T | undefined {
    const known = cache.get(key);
    const isSame = ([file, then]: Seen): boolean => {
      const now = this.stat(file);
      return now && then ? sameStats(now, then) : now === then;
    };
    return known?.seen.every(isSame) ? known.value : undefined;
  }

  #remember<T>(cache: StatCache<T>, key: string, seen: readonly Seen[], value: T): T {
    if (seen.every(([, stats]) => !stats || settledBefore(stats, this.#openedAt))) cache.set(key, { value, seen });
    return value;
  }
}

function listFolder(folder: string): Listing | null {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return {
      names: new Set(entries.map(({ name }) => fold(name))),
      hasLinks: entries.some((one) => one.isSymbolicLink()),
    };
  } catch {
    return null;
  }
}
