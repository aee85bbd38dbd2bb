// Finds files by wildcards: stylesheets for `@import "blocks/*"`, which sass-glob and Rails offer and Sass does not,
// and the templates that PostCSS plugins read.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { isAsset } from '../../shared/media-type.ts';
import { relative } from '../../shared/paths.ts';

const MAX_FOLDERS = 2000;

/** Stands between the folder and the glob in a question, since a folder's name may have any character of a glob. */
const SEPARATOR = '//';

/** The subject of a `content` question. */
export function joinContentGlob(folder: string, glob: string): string {
  return `${folder || '.'}${SEPARATOR}${glob}`;
}

/** The inverse of `joinContentGlob`. */
export function splitContentGlob(subject: string): [folder: string, glob: string] {
  const at = subject.indexOf(SEPARATOR);
  return [subject.slice(0, at), subject.slice(at + SEPARATOR.length)];
}

/** The folder before a pattern's first wildcard, and the rest of the pattern. */
export function splitGlob(pattern: string): [base: string, rest: string] {
  const at = pattern.lastIndexOf(path.sep, pattern.indexOf('*'));
  return [pattern.slice(0, at), pattern.slice(at + 1).replaceAll(path.sep, '/')];
}

/** The entries of `folder` that are neither hidden nor installed packages. A folder that cannot be read has none. */
export function visibleEntries(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^(\.|node_modules$)/.test(name));
  } catch {
    return [];
  }
}

/** `base` and the folders below it, nearest first, down to `depth` levels. Symbolic links are not followed. */
export function foldersBelow(base: string, depth: number): string[] {
  const folders = [base];
  for (let level = 0, start = 0; level < depth && start < folders.length && folders.length < MAX_FOLDERS; level++) {
    const parents = folders.slice(start);
    start = folders.length;
    for (const parent of parents) {
      for (const entry of visibleEntries(parent)) if (entry.isDirectory()) folders.push(path.join(parent, entry.name));
    }
  }
  return folders;
}

/** The folders in which `glob` can match below `base`. */
export function foldersOfContent(base: string, glob: string): string[] {
  return foldersBelow(base, glob.includes('**') ? Number.POSITIVE_INFINITY : glob.split('/').length - 1);
}

/** The folders in which the absolute `pattern` can match. */
export function foldersOfGlob(pattern: string): string[] {
  return foldersOfContent(...splitGlob(pattern));
}

/** The stylesheets that the absolute `pattern` matches, relative to its base and sorted. Null if the base is missing. */
export function matchGlob(pattern: string): string[] | null {
  const [base, glob] = splitGlob(pattern);
  if (!fs.existsSync(base)) return null;
  const matches = matcherFor(glob);
  // As in any load, the underscore and the extension may be left out.
  const spellings = (file: string): string[] =>
    [file, file.replace(/(^|\/)_([^/]*)$/, '$1$2')].flatMap((name) => [name, name.slice(0, -'.scss'.length)]);
  return candidatesFor(base, glob)
    .map(({ file }) => relative(base, file))
    .filter((file) => /\.s[ac]ss$/.test(file) && spellings(file).some((name) => matches(name)))
    .sort();
}

/** Whether `file` is of a kind that we or a running site write. Tracking those would make each build stale at once. */
export function isWritten(file: string): boolean {
  return isAsset(file) || /\.(css|map|log|db(-\w+)?)$/.test(file);
}

/**
 * The files that `glob` matches, relative to `base` and sorted. A file of a kind that we write counts only if the
 * glob asks for that kind alone.
 */
export function matchContent(base: string, glob: string): string[] {
  const matches = matcherFor(glob);
  const isWanted = (file: string): boolean => matches(file) && (!isWritten(file) || glob.endsWith(path.extname(file)));
  const found: string[] = [];
  const seen = new Set<string>();
  const search = (top: string): void => {
    seen.add(fs.realpathSync(top));
    for (const { file, isLink } of candidatesFor(top, glob)) {
      // The plugins' glob libraries follow links to folders.
      if (!isLink || !isFolder(file)) found.push(relative(base, file));
      else if (!seen.has(fs.realpathSync(file))) search(file);
    }
  };
  if (isFolder(base)) search(base);
  return found.filter(isWanted).sort();
}

/** The files and symbolic links in the folders in which `glob` can match. */
function candidatesFor(base: string, glob: string): { file: string; isLink: boolean }[] {
  return foldersOfContent(base, glob).flatMap((folder) =>
    visibleEntries(folder)
      .filter((entry) => !entry.isDirectory())
      .map((entry) => ({ file: path.join(folder, entry.name), isLink: entry.isSymbolicLink() })),
  );
}

function matcherFor(glob: string): picomatch.Matcher {
  return (createRequire(import.meta.url)('picomatch') as typeof picomatch)(glob);
}

function isFolder(file: string): boolean {
  return fs.existsSync(`${file}${path.sep}`) && fs.statSync(file).isDirectory();
}
