import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { realPath } from '../../files/disk.ts';
import { ancestors, isInside, relative } from '../../shared/paths.ts';
import { shortened } from '../../shared/shorten.ts';
import { entryPointOf } from './extensions.ts';

/** The folders that a compile may read. `root` and `parentRoot` are absolute; the rest may be relative to `root`. */
export interface Folders {
  readonly root: string;
  readonly parentRoot?: string | undefined;
  readonly loadPaths: readonly string[];
  /** Load paths that an admin has set. Unlike the others, they do not widen the boundary. */
  readonly confinedLoadPaths?: readonly string[];
  readonly aliases: Readonly<Record<string, string>>;
  /** A `NodePackageImporter` in this list makes the `node_modules` folders that it searches readable. */
  readonly importers?: readonly unknown[];
}

/** Matches the usual names of a folder that holds copies of libraries. */
export const VENDOR_FOLDER = /^(vendors?|bower_components|jspm_packages|third[-_]?party)$/i;

const MAX_MESSAGE = 2000;

/** The folders in `SASS_PATH`. As for the `sass` command, they may be relative to the working folder. */
export function sassPath(): string[] {
  const folders = process.env.SASS_PATH?.split(path.delimiter) ?? [];
  return folders.filter((folder) => folder !== '').map((folder) => path.resolve(folder));
}

/** The `node_modules` folders that Node would search from `folder`, nearest first. */
export function packageFoldersAbove(folder: string): string[] {
  return ancestors(folder)
    .filter((above) => path.basename(above) !== 'node_modules')
    .map((above) => path.join(above, 'node_modules'));
}

/**
 * The real paths of the folders that a compile may read, which together form the read boundary. They are resolved again
 * for each check and compile, because a deploy may point a symbolic link at another release.
 */
export class Roots {
  readonly theme: string;
  /** The theme, then its parent if it has one. */
  readonly layers: readonly string[];
  /** The load paths from the options, followed by those from `SASS_PATH`. */
  readonly loadPaths: readonly string[];
  /** Longest prefix first. */
  readonly aliases: readonly (readonly [prefix: string, folder: string])[];
  readonly packageFolders: readonly string[];
  /** All readable folders. The longest come first, so that the first one to contain a file is the nearest. */
  readonly #all: readonly string[];
  /** The folders that the options name, as opposed to `node_modules` folders. */
  readonly #own: readonly string[];
  /** The theme and its ancestors, without the root of the file system. */
  readonly #above: readonly string[];
  readonly #allowed = new Map<string, boolean>();

  constructor({ root, parentRoot, loadPaths, confinedLoadPaths = [], aliases, importers = [] }: Folders) {
    const given = parentRoot ? [root, parentRoot] : [root];
    this.theme = realPath(root);
    this.#above = ancestors(this.theme).slice(0, -1);
    this.layers = parentRoot ? [this.theme, realPath(parentRoot)] : [this.theme];
    const trusted = [...loadPaths, ...sassPath()].map((folder) => realPath(this.absolute(folder)));
    this.loadPaths = [...confinedLoadPaths.map((folder) => this.absolute(folder)), ...trusted];
    this.aliases = Object.entries(aliases)
      .map(([prefix, folder]) => [prefix, realPath(this.absolute(folder))] as const)
      .sort(([a], [b]) => b.length - a.length);
    this.packageFolders = [...new Set([...new Set([...this.layers, ...given])].flatMap(packageFoldersAbove))];
    this.#own = [...this.layers, ...trusted, ...this.aliases.map(([, folder]) => folder)];
    const entryPoints = importers.flatMap((importer) => entryPointOf(importer) ?? []);
    const searched = entryPoints.length > 0 ? [...entryPoints, ...this.#own].flatMap(packageFoldersAbove) : [];
    this.#all = [...new Set([...this.#own, ...this.packageFolders, ...searched])].sort((a, b) => b.length - a.length);
  }

  /** The absolute form of a path that is relative to the theme. */
  absolute(file: string): string {
    // This fast path avoids `path.resolve`, which is slow for the hundreds of normalized paths in a check.
    const ups = /^(?:\.\.\/)*/.exec(file)?.[0].length ?? 0;
    const [base, rest] = [this.#above[ups / 3], file.slice(ups)];
    return base && path.sep === '/' && !/(^|\/)\.*(\/|$)/.test(rest)
      ? `${base}/${rest}`
      : path.resolve(this.theme, file);
  }

  /** The inverse of `absolute`, for a normalized `file`. */
  relative(file: string): string {
    const ups = this.#above.findIndex((folder) => file.startsWith(folder + path.sep));
    const isBelow = ups === 0 || (ups > 0 && file !== this.#above[ups - 1]);
    return isBelow ? '../'.repeat(ups) + relative(this.#above[ups] as string, file) : relative(this.theme, file);
  }

  /** The theme or parent theme that `file` belongs to. */
  layerOf(file: string): string | undefined {
    return this.#all.find((folder) => this.layers.includes(folder) && isInside(folder, file));
  }

  /** The paths at which to look for `file`: first in the theme, then in its parent. */
  overlay(file: string): string[] {
    const layer = this.layers.length > 1 && this.layerOf(file);
    return layer ? this.layers.map((folder) => folder + file.slice(layer.length)) : [file];
  }

  /** Whether `file` belongs to an installed package. A theme that is itself installed as one does not count. */
  isPackage(file: string): boolean {
    const folder = this.#rootOf(file);
    if (folder === undefined) return false;
    return (this.layers.includes(folder) ? file.slice(folder.length) : file).split(path.sep).includes('node_modules');
  }

  /**
   * Whether the source `id` belongs to a library, as seen from `entry`. Like Sass, we count what comes from a package,
   * a load path or an importer. We also count what lies in a folder such as `vendor`.
   */
  isLibrary(id: string, entry: string): boolean {
    if (!path.isAbsolute(id) || this.isPackage(id)) return true;
    const layer = this.layerOf(id);
    if (!layer) return !isInside(path.dirname(entry), id);
    const folders = [...this.loadPaths, ...this.aliases.map(([, folder]) => folder)];
    return (
      folders.some((folder) => isInside(folder, id) && !this.overlay(entry).some((one) => isInside(folder, one))) ||
      relative(layer, path.dirname(id))
        .split('/')
        .some((name) => VENDOR_FOLDER.test(name) && !this.relative(entry).split('/').includes(name))
    );
  }

  /** Whether `file` may be read. Packages are often links to other places; any other link must stay inside. */
  allows(file: string): boolean {
    let isAllowed = this.#allowed.get(file);
    if (isAllowed === undefined) {
      const real = this.isPackage(file) ? file : realPath(file);
      isAllowed = this.isPackage(real) || this.#own.some((folder) => isInside(folder, real));
      this.#allowed.set(file, isAllowed);
    }
    return isAllowed;
  }

  /** Whether `file` is a dotfile or lies in a dot folder, as secrets do. Those are never copied into CSS. */
  isHidden(file: string): boolean {
    const real = realPath(file);
    const name = this.isPackage(file) ? path.basename(file) : path.relative(this.#rootOf(real) ?? real, real);
    return name.split(path.sep).some((part) => part.startsWith('.'));
  }

  /** The display name of `file`. It is relative to the theme, and hides the folders above the root that holds it. */
  name(file: string): string {
    if (isInside(this.theme, file)) return relative(this.theme, file) || '.';
    const folder = this.#rootOf(file) ?? file;
    if (isInside(folder, this.theme)) return relative(this.theme, file);
    const up = /^(\.\.\/)*/.exec(relative(this.theme, folder))?.[0] ?? '';
    return up + relative(path.dirname(folder), file);
  }

  /** Replaces the server's absolute paths in `text` with their display names. */
  scrub(text: string): string {
    let clean = text;
    for (const folder of this.#all) {
      // `/node_modules/` would match the middle of any package's path.
      if (path.dirname(path.dirname(folder)) === path.dirname(folder) && !this.#own.includes(folder)) continue;
      const name = folder === this.theme ? '' : `${this.name(folder)}/`;
      clean = clean.replaceAll(`${pathToFileURL(folder).href}/`, name).replaceAll(folder + path.sep, name);
    }
    return clean;
  }

  /** Makes a message safe to store and show, by removing the server's paths and limiting its length. */
  sanitize(message: string): string {
    const clean = this.scrub(message);
    return shortened(clean, MAX_MESSAGE);
  }

  #rootOf(file: string): string | undefined {
    return this.#all.find((folder) => isInside(folder, file));
  }
}
