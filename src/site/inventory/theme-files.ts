import fs from 'node:fs/promises';
import path from 'node:path';
import type { Roots } from '../../compiler/config/index.ts';
import { decode } from '../../files/decode.ts';
import { relative } from '../../shared/paths.ts';

/** No more files are listed, so that a theme with a huge folder of uploads still gets an answer. */
export const MAX_FILES = 50_000;
const MAX_READ_BYTES = 4 * 1024 * 1024;
const READS_AT_ONCE = 16;

/** The files of a theme and its parent, by their paths in the theme. Hidden files and packages are left out. */
export class ThemeFiles {
  readonly roots: Roots;
  /** Whether the theme has more than `MAX_FILES`. Those nearest to the top are listed. */
  isCut = false;
  /** The folders that may hold Sass and were not listed: they cannot be read, or are links that leave the theme. */
  readonly unlisted: string[] = [];
  /** Where each file is on the disk. */
  readonly #paths = new Map<string, string>();

  static async list(roots: Roots): Promise<ThemeFiles> {
    const files = new ThemeFiles(roots);
    for (const layer of roots.layers) await files.#add(layer);
    return files;
  }

  private constructor(roots: Roots) {
    this.roots = roots;
  }

  has(file: string): boolean {
    return this.#paths.has(file);
  }

  matching(pattern: RegExp): string[] {
    return [...this.#paths.keys()].filter((file) => pattern.test(file));
  }

  /** The absolute path of a listed file. */
  pathOf(file: string): string {
    return this.#paths.get(file) ?? this.roots.absolute(file);
  }

  /** The reverse of `pathOf`. Undefined for a file outside the theme or in a package. */
  nameOf(absolute: string): string | undefined {
    const layer = this.roots.isPackage(absolute) ? undefined : this.roots.layerOf(absolute);
    return layer && relative(layer, absolute);
  }

  /** The text of `file`. It is empty if the file is missing, too large, or a link that leads out of the theme. */
  async text(file: string): Promise<string> {
    const absolute = this.pathOf(file);
    try {
      const stats = await fs.stat(absolute);
      if (!stats.isFile() || stats.size > MAX_READ_BYTES || !this.roots.allows(absolute)) return '';
      return decode(await fs.readFile(absolute)).text;
    } catch {
      return '';
    }
  }

  /** Reads `files` a few at a time, and maps their texts with `read`. */
  async readEach<T>(files: readonly string[], read: (file: string, text: string) => T): Promise<T[]> {
    const results: T[] = [];
    for (let start = 0; start < files.length; start += READS_AT_ONCE) {
      const batch = files.slice(start, start + READS_AT_ONCE);
      results.push(...(await Promise.all(batch.map(async (file) => read(file, await this.text(file))))));
    }
    return results;
  }

  async #add(layer: string): Promise<void> {
    // The list grows while we go through it, so folders are read level by level.
    const folders = [''];
    for (const folder of folders) {
      const entries = await fs.readdir(path.join(layer, folder), { withFileTypes: true }).catch(() => {
        this.unlisted.push(folder);
        return [];
      });
      for (const entry of entries.filter(({ name }) => !/^(\.|node_modules$)/.test(name))) {
        const file = folder ? `${folder}/${entry.name}` : entry.name;
        this.isCut ||= this.#paths.size + folders.length >= MAX_FILES;
        if (this.isCut) return;
        const isLeaving = entry.isSymbolicLink() && !this.roots.allows(path.join(layer, file));
        if (isLeaving && /^_?(s[ac]ss|styles?|stylesheets|src|assets)$/.test(entry.name)) this.unlisted.push(file);
        if (entry.isDirectory()) folders.push(file);
        else if (!this.#paths.has(file)) this.#paths.set(file, layer + path.sep + file.replaceAll('/', path.sep));
      }
    }
  }
}

/** A file's name without its folder, underscore and extensions: `css/main.min.css` → `main`. */
export function stemOfFile(file: string): string {
  return path.posix.basename(file).replace(/^_|([.-]min)?\.(s[ac]|c)ss$/g, '');
}
