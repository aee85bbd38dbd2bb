// `@import "blocks/*"`, as sass-glob and Rails have it. Sass itself has no such thing.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { relative } from '../../shared/paths.ts';

const MAX_FOLDERS = 2000;

/** Whether a load names many files. */
export function isGlob(url: string): boolean {
  return url.includes('*');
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

/** The folders in which the absolute `pattern` can match. */
export function foldersOfGlob(pattern: string): string[] {
  const [base, rest] = splitGlob(pattern);
  return foldersBelow(base, rest.includes('**') ? Number.POSITIVE_INFINITY : rest.split('/').length - 1);
}

/** The stylesheets that the absolute `pattern` matches, relative to its base and sorted. Null if the base is missing. */
export function matchGlob(pattern: string): string[] | null {
  const [base, rest] = splitGlob(pattern);
  if (!fs.existsSync(base)) return null;
  const matches = (createRequire(import.meta.url)('picomatch') as typeof picomatch)(rest);
  const files = foldersOfGlob(pattern).flatMap((folder) =>
    visibleEntries(folder).flatMap((entry) =>
      entry.isDirectory() ? [] : relative(base, path.join(folder, entry.name)),
    ),
  );
  // As in any load, the underscore and the extension may be left out.
  const spellings = (file: string): string[] =>
    [file, file.replace(/(^|\/)_([^/]*)$/, '$1$2')].flatMap((name) => [name, name.slice(0, -'.scss'.length)]);
  return files.filter((file) => /\.s[ac]ss$/.test(file) && spellings(file).some((name) => matches(name))).sort();
}
