// Tells whether a template's link leads to a pair's file. We do not know where the host serves the theme, so we read a
// URL as a prefix that the host has chosen, followed by a file's path below some folder of the theme.
import type { Stats } from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { Disk } from '../../files/disk.ts';
import { decodePath } from '../../shared/paths.ts';
import { type Link, minifiedSibling } from '../../site/links/catalog.ts';
import type { ReadonlyHead } from './adapter.ts';

/** Where the theme is, on the disk and in URLs. */
export interface ThemeLocation {
  /** The folders that hold the theme's files and our output. */
  readonly folders: readonly string[];
  /** The name of the theme's own folder. */
  readonly name: string;
  /** The URL paths of the site's root and of our `publicPath`. None ends with a slash. */
  readonly prefixes: readonly string[];
  /** The URL paths that the host has been seen to answer with a file of the theme, each with that file. */
  readonly served: ReadonlyMap<string, string>;
}

/**
 * The headers in which a static file server gives the size and time of the file that it sends. They tell us which file
 * on the disk a URL stands for, without asking the host anything.
 */
export type FileStamp = Readonly<Record<'etag' | 'length' | 'modified', unknown>>;

/** The pair that a link may belong to. */
interface Match {
  readonly link: Link;
  /** If false, the link may just as well lead to another file of the same name. */
  readonly isSure: boolean;
}

/** One way to read a URL as a pair's `file`: the host serves the theme's folder `root` at `prefix`. */
interface Reading extends Match {
  readonly prefix: string;
  /** Empty, or with a slash at its end. */
  readonly root: string;
  readonly file: string;
  /** The theme's other top folders that have a file at this path too, such as `demo/`. */
  readonly otherRoots: readonly string[];
}

/** The usual names of a folder that is served as the root of a site. */
const WEB_ROOT = /(^|\/)(dist|build|out|public|static|assets|www|wwwroot|web|htdocs|_?site|docs|app|src|source)\/$/;
/** Below these, a folder with the theme's name belongs to somebody else. */
const FOREIGN_FOLDER = /\/(vendors?|(mu-)?plugins?|extensions|modules|node_modules|bower_components)\//;
/** A `.min` sibling that is larger than the pair by both this factor and these bytes is a bundle of several sheets. */
const BUNDLE = { factor: 1.5, bytes: 20_000 };

/** Recognises the pairs' files in the URLs of a page. It remembers what the disk said, so it must not outlive its view. */
export class OwnLinks {
  readonly #location: ThemeLocation;
  /** The pairs' links, by each file of the theme that stands for one. */
  readonly #files: Map<string, Link>;
  /** For the name of each of those files, the folders above it. Any of them may be the one that the host serves. */
  readonly #roots = new Map<string, Set<string>>();
  readonly #readings = new LRUCache<string, readonly Reading[]>({ max: 500, memoMethod: (url) => this.#read(url) });

  /** `targets` has the pairs' links by their targets and their former targets. */
  constructor(targets: ReadonlyMap<string, Link>, location: ThemeLocation) {
    this.#location = location;
    const siblings = [...targets].map(([file, link]) => [minifiedSibling(file), link] as const);
    this.#files = new Map([...siblings, ...targets]);
    for (const file of this.#files.keys()) {
      const folders = file.split('/');
      const name = folders.pop() as string;
      const roots = this.#roots.get(name) ?? new Set(['']);
      for (const depth of folders.keys()) roots.add(`${folders.slice(0, depth + 1).join('/')}/`);
      this.#roots.set(name, roots);
    }
  }

  /** The pair that the decoded path `url` may lead to, on the page at the path `page` whose response had `stamp`. */
  find(url: string, page: string, stamp: FileStamp): Match | undefined {
    if (!this.#roots.has(url.slice(url.lastIndexOf('/') + 1))) return undefined;
    const readings = this.#readings.memo(url);
    const [first] = readings;
    if (readings.length === 1 && first?.isSure && first.otherRoots.length === 0) return first;

    // A reading is proven if the host has sent that very file, or has read this page from the same folder.
    const isPageIn = (root: string, prefix: string): boolean => this.#isPageIn(root, prefix, page, stamp);
    const served = this.#location.served.get(url);
    const proven = readings.find(({ file, root, prefix }) => file === served || isPageIn(root, prefix));
    if (proven) return { link: proven.link, isSure: true };
    return first?.otherRoots.some((root) => isPageIn(root, first.prefix)) ? { link: first.link, isSure: false } : first;
  }

  /** The pair's file that the host has sent with `stamp`, if a page has linked `url` and left us in doubt. */
  fileBehind(url: string, stamp: FileStamp): string | undefined {
    return this.#readings.peek(url)?.find(({ file, isSure }) => !isSure && this.#hasStamp(file, stamp))?.file;
  }

  /** The longest end of the URL that names any file decides. If that file is no pair's, there is no reading. */
  #read(url: string): Reading[] {
    const parts = url.split('/');
    const roots = [...(this.#roots.get(parts.at(-1) as string) ?? [])];
    for (let start = 1; start < parts.length; start++) {
      const [prefix, rest] = [parts.slice(0, start).join('/'), parts.slice(start).join('/')];
      const found = roots.filter((root) => this.#files.has(root + rest) || this.#stats(root + rest).length > 0);
      if (found.length === 0) continue;
      return found.flatMap((root) => {
        const file = root + rest;
        const link = this.#files.get(file);
        if (!link?.exists || this.#isBundle(file, link)) return [];
        const isUsualRoot = root === '' || (found.length === 1 && WEB_ROOT.test(root));
        const otherRoots = this.#topFolders().filter((other) => other !== root && this.#stats(other + rest).length > 0);
        return { link, prefix, root, file, otherRoots, isSure: isUsualRoot && this.#isUsualPrefix(prefix) };
      });
    }
    return [];
  }

  #topFolders(): string[] {
    const disk = new Disk();
    return this.#location.folders.flatMap((folder) => [...(disk.names(folder) ?? [])].map((name) => `${name}/`));
  }

  #isUsualPrefix(prefix: string): boolean {
    const { prefixes, name } = this.#location;
    return prefixes.includes(prefix) || (prefix.endsWith(`/${name}`) && !FOREIGN_FOLDER.test(prefix));
  }

  #isBundle(file: string, { cssPath }: Link): boolean {
    if (file !== minifiedSibling(cssPath) || !file.endsWith('.min.css')) return false;
    const sizeOf = (one: string): number => Math.max(0, ...this.#stats(one).map(({ size }) => size));
    return sizeOf(file) > sizeOf(cssPath) * BUNDLE.factor + BUNDLE.bytes;
  }

  /** Whether the page itself was read from the theme's folder `root`, served at `prefix`. */
  #isPageIn(root: string, prefix: string, page: string, stamp: FileStamp): boolean {
    if (stamp.modified === undefined) return false;
    const url = decodePath(page);
    if (!url.startsWith(`${prefix}/`)) return false;
    const file = root + url.slice(prefix.length + 1);
    const candidates = url.endsWith('/') ? [`${file}index.html`] : [file, `${file}.html`];
    return candidates.some((candidate) => this.#hasStamp(candidate, stamp));
  }

  #hasStamp(file: string, { etag, length, modified }: FileStamp): boolean {
    // The entity tag of `send` and @fastify/static is exact to the millisecond, and survives compression and a 304.
    const [, taggedSize, taggedTime] = /^W\/"([\da-f]+)-([\da-f]{10,12})"$/.exec(String(etag)) ?? [];
    return this.#stats(file).some(({ size, mtime }) =>
      taggedSize
        ? taggedSize === size.toString(16) && taggedTime === mtime.getTime().toString(16)
        : Number(length) === size && modified === mtime.toUTCString(),
    );
  }

  /** The stat values of `file`, in each folder that has it. */
  #stats(file: string): Stats[] {
    if (file.split(/[/\\]/).includes('..')) return [];
    const disk = new Disk();
    return this.#location.folders
      .flatMap((folder) => disk.stat(path.join(folder, file)) ?? [])
      .filter((stats) => stats.isFile());
  }
}

export function stampOf(head: ReadonlyHead): FileStamp {
  const [etag, length] = [head.getHeader('etag'), head.getHeader('content-length')];
  return { etag, length, modified: head.getHeader('last-modified') };
}
