// Sass says no more than "Can't find stylesheet to import". This finds out why, and what would help.

import fs from 'node:fs/promises';
import path from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Disk } from '../../files/disk.ts';
import { advise, withFix } from '../../shared/diagnostic.ts';
import { ancestors, decodePath, relative } from '../../shared/paths.ts';
import { closestName } from '../../shared/spelling.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { packageFoldersAbove, type Roots } from '../config/roots.ts';
import { foldersBelow, visibleEntries } from './globs.ts';
import { lookUp, type Rule } from './lookup.ts';
import { dependenciesIn } from './packages.ts';
import type { LoadRequest } from './resolver.ts';
import type { DependencyTracker } from './tracker.ts';

/** Where packages usually keep their Sass. A large node_modules is searched only there. */
const USUAL_FOLDERS = ['', 'scss', 'sass', 'src', 'core', 'stylesheets', 'assets/stylesheets', 'src/scss'];
const FEW_PACKAGES = 50;

/** `error` with the cure for the load that was not found. `loadPaths` are those that the settings have now. */
export async function explainMissingImport(
  error: Diagnostic,
  { roots, disk }: DependencyTracker,
  { url, rule, from }: LoadRequest,
  loadPaths: readonly string[],
): Promise<Diagnostic> {
  const name = decodePath(url);
  const beside = from ? roots.overlay(path.dirname(from)) : [];
  const searched = [...beside, ...roots.loadPaths].filter((folder) => roots.allows(folder));
  const sameButCase = nearMatch(roots, searched, name, 0);
  if (sameButCase) return advise(error, 'IMPORT_WRONG_CASE', { name, match: sameButCase });
  if (/^compass(\/|$)/.test(name)) return advise(error, 'IMPORT_COMPASS');

  const manifests = await manifestsAround(roots, from);
  const absent = manifests.flatMap(({ folder, names }) =>
    names.filter((one) => !isInstalled(disk, folder, one)).map((one) => ({ name: one, folder })),
  );
  const wanted = /^(?:pkg:|~|.*node_modules\/)?((?:@[^/]+\/)?[^/]+)/.exec(name)?.[1];
  const notInstalled = absent.find((one) => one.name === wanted);
  if (notInstalled) return advise(error, 'IMPORT_NOT_INSTALLED', { name: notInstalled.name });

  const listed = manifests.flatMap(({ names }) => names);
  const folder = /^[~./]|:/.test(name) ? undefined : await findLoadPath(roots, disk, name, rule, listed);
  if (folder) {
    const advised = advise(error, 'IMPORT_LOAD_PATH', { name, folder });
    return withFix(advised, { loadPaths: [...loadPaths, folder] });
  }
  const misspelt = nearMatch(roots, searched, name, 2);
  if (misspelt) return advise(error, 'IMPORT_MISSPELT', { name, match: misspelt });
  // A theme that has none of its packages yet may well expect this file from one of them.
  const own = manifests.filter((one) => roots.layerOf(one.folder)).flatMap(({ names }) => names);
  if (own.length > 0 && own.every((one) => absent.some((other) => other.name === one))) {
    return advise(error, 'IMPORT_NOTHING_INSTALLED', { name });
  }
  const folders = [...searched.map((one) => `${roots.name(one)}/`), 'node_modules/'];
  return advise(error, 'IMPORT_LOOKED_IN', { name, places: [...new Set(folders)].join(', ') });
}

/** The file below one of `folders` that `name` would load, if letter case and up to `typos` in its last part are ignored. */
function nearMatch(roots: Roots, folders: readonly string[], name: string, typos: number): string | undefined {
  const bare = (file: string): string => file.toLowerCase().replace(/^_|\.(s[ac]|c)ss$/g, '');
  const parts = name.split('/');
  const last = bare(parts.pop() as string);
  const isNear = (file: string): boolean =>
    closestName(last, [bare(file)], Math.min(typos, last.length / 3)) !== undefined;
  for (const start of folders) {
    const folder = parts.reduce((above, part) => {
      const names = roots.allows(above) ? visibleEntries(above).map((entry) => entry.name) : [];
      return path.join(above, names.includes(part) ? part : (names.find((one) => bare(one) === bare(part)) ?? part));
    }, start);
    const entries = roots.allows(folder) ? visibleEntries(folder) : [];
    const match = entries.find((entry) => /\.(s[ac]|c)ss$/.test(entry.name) && isNear(entry.name));
    if (match) return roots.name(path.join(folder, match.name));
  }
  return undefined;
}

/** The packages that each package.json from the asking file upward lists. */
async function manifestsAround(roots: Roots, from: string | null): Promise<{ folder: string; names: string[] }[]> {
  const folders = new Set([from ? path.dirname(from) : roots.theme, ...roots.layers].flatMap(ancestors));
  const manifests = [...folders].map(async (folder) => {
    const text = await fs.readFile(path.join(folder, 'package.json'), 'utf8').catch(() => '');
    return { folder, names: dependenciesIn(text) };
  });
  return Promise.all(manifests);
}

function isInstalled(disk: Disk, folder: string, name: string): boolean {
  return packageFoldersAbove(folder).some((packages) => disk.stat(path.join(packages, name)));
}

/** The folder, relative to the theme, from which `name` would be found: in a listed package, the theme, or any package. */
async function findLoadPath(
  roots: Roots,
  disk: Disk,
  name: string,
  rule: Rule,
  listed: readonly string[],
): Promise<string | undefined> {
  const installed = roots.packageFolders.flatMap((folder) =>
    visibleEntries(folder)
      .flatMap(({ name }) =>
        name.startsWith('@') ? visibleEntries(path.join(folder, name)).map((one) => `${name}/${one.name}`) : name,
      )
      .map((name) => ({ folder: path.join(folder, name), isListed: listed.includes(name) })),
  );
  const folders = [
    ...installed.filter(({ isListed }) => isListed).map(({ folder }) => ({ folder, depth: 3 })),
    ...roots.layers.map((folder) => ({ folder, depth: 8 })),
    ...installed
      .filter(({ isListed }) => !isListed)
      .map(({ folder }) => ({ folder, depth: installed.length > FEW_PACKAGES ? 0 : 3 })),
  ];
  for (const { folder, depth } of folders) {
    await yieldToEventLoop();
    const folders = depth > 0 ? foldersBelow(folder, depth) : USUAL_FOLDERS.map((usual) => path.join(folder, usual));
    for (const one of folders) {
      const [file] = lookUp(disk, path.join(one, name), rule);
      // Many packages have some CSS file by a common name, and that is not what an author of Sass means.
      if (file && !file.endsWith('.css') && roots.allows(file)) return relative(roots.theme, one) || '.';
    }
  }
  return undefined;
}
