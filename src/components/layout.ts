// What the files of a set are called, among the sources and in the output folder.
import fs from 'node:fs';
import path from 'node:path';
import { realPath } from '../files/disk.ts';
import { ThemeScssError } from '../shared/error.ts';
import { ancestors, isInside } from '../shared/paths.ts';

const EXTENSION = '.ice.html';

/** The module that a Vite build starts from. */
export const VITE_ENTRY = 'icecube.js';

/** A placeholder for the output folder's URL in built CSS. A page, a module and a CSS file each need another URL. */
export const ASSET_BASE = 'icecube-output:/';

/** `forms/Input.ice.html` → `forms/Input`. */
export function nameOf(file: string): string {
  return file.slice(0, -EXTENSION.length);
}

/** The file of the component `name`, below the source folder. */
export function sourceOf(name: string): string {
  return name + EXTENSION;
}

/** The browser's module of the component `name`, below the output folder. */
export function moduleOf(name: string): string {
  return `${name}.ice.js`;
}

/** The files below `folder` that end in `extension`, without it, sorted. Hidden ones and packages are left out. */
export function namesIn(folder: string, extension: string): string[] {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
      const child = path.join(folder, entry.name);
      if (!(entry.isSymbolicLink() ? leadsToOtherFolder(child) : entry.isDirectory()))
        return entry.name.endsWith(extension) ? [entry.name.slice(0, -extension.length)] : [];
      return namesIn(child, extension).map((name) => `${entry.name}/${name}`);
    })
    .sort();
}

/** The names of the components in `sourceDir`. */
export function componentsIn(sourceDir: string): string[] {
  if (fs.statSync(sourceDir, { throwIfNoEntry: false })?.isDirectory()) return namesIn(sourceDir, EXTENSION);
  throw new ThemeScssError('SOURCE_DIR_NOT_FOUND', { name: path.basename(sourceDir) });
}

/** Whether a symbolic link leads to a folder. A link to one of its own ancestors does not count, as it would loop. */
function leadsToOtherFolder(link: string): boolean {
  const target = realPath(link);
  const isLoop = ancestors(path.dirname(link)).some((folder) => isInside(target, realPath(folder)));
  return !isLoop && fs.lstatSync(target, { throwIfNoEntry: false })?.isDirectory() === true;
}
