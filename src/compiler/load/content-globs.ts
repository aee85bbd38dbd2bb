// The globs by which PostCSS plugins find templates.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { isAsset } from '../../shared/media-type.ts';
import { relative } from '../../shared/paths.ts';
import { foldersBelow, visibleEntries } from './globs.ts';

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

/** Whether `file` is of a kind that we or a running site write. Tracking those would make each build stale at once. */
export function isWritten(file: string): boolean {
  return isAsset(file) || /\.(css|map|log|db(-\w+)?)$/.test(file);
}

/** The folders in which `glob` can match. */
export function foldersOfContent(base: string, glob: string): string[] {
  return foldersBelow(base, glob.includes('**') ? Number.POSITIVE_INFINITY : glob.split('/').length - 1);
}

/**
 * The files that `glob` matches, relative to `base` and sorted. A file of a kind that we write counts only if the
 * glob asks for that kind alone.
 */
export function matchContent(base: string, glob: string): string[] {
  const matches = (createRequire(import.meta.url)('picomatch') as typeof picomatch)(glob);
  const isWanted = (file: string): boolean => matches(file) && (!isWritten(file) || glob.endsWith(path.extname(file)));
  const found: string[] = [];
  const seen = new Set<string>();
  const search = (top: string): void => {
    seen.add(fs.realpathSync(top));
    for (const folder of foldersOfContent(top, glob)) {
      for (const entry of visibleEntries(folder).filter((one) => !one.isDirectory())) {
        const file = path.join(folder, entry.name);
        // The plugins' glob libraries follow links to folders.
        if (!entry.isSymbolicLink() || !isFolder(file)) found.push(relative(base, file));
        else if (!seen.has(fs.realpathSync(file))) search(file);
      }
    }
  };
  if (isFolder(base)) search(base);
  return found.filter(isWanted).sort();
}

function isFolder(file: string): boolean {
  return fs.existsSync(`${file}${path.sep}`) && fs.statSync(file).isDirectory();
}
