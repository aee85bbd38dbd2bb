import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { realPath } from '../../files/disk.ts';
import { compileError } from '../../shared/error.ts';
import { decodePath } from '../../shared/paths.ts';
import { packageFoldersAbove } from '../config/roots.ts';
import type { Rule } from './lookup.ts';
import { packageStem } from './packages.ts';
import type { DependencyTracker } from './tracker.ts';

/** One `@use`, `@forward` or `@import` to resolve. */
export interface Request {
  readonly url: string;
  readonly rule: Rule;
  /** The importing file. Null if Sass has already made `url` absolute. */
  readonly from: string | null;
}

/** The scheme of `url`, unless it is relative. */
export function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):/i.exec(url)?.[1]?.toLowerCase();
}

/** Resolves `request` relative to the importing file. */
export function findBeside(tracker: DependencyTracker, { url, rule, from }: Request): string | null {
  const { roots } = tracker;
  const stem = stemBeside(url, from);
  if (stem === null) return null;
  const [theme, parent] = roots.layers;
  if (parent === undefined || roots.layerOf(stem) !== parent) return findFirst(tracker, roots.overlay(stem), rule);
  // When a child theme imports a path in its parent, it gets the parent's file, so an override can extend the original.
  // That depends on the importing file, which Sass passes only on its second call.
  if (from === null) return null;
  return findFirst(tracker, roots.layerOf(from) === theme ? [stem] : roots.overlay(stem), rule);
}

/** Resolves `request` through the aliases, the load paths and the installed packages. */
export function findByName(tracker: DependencyTracker, { url, rule, from }: Request): string | null {
  const { roots } = tracker;
  const nearer = from && roots.isPackage(from) ? packageFoldersOf(from) : [];
  const packages = [...new Set([...nearer, ...roots.packageFolders])].filter((folder) => roots.isPackage(folder));
  if (url.startsWith('pkg:')) return findInPackages(tracker, { url, rule, from }, packages);
  const name = decodePath(url);
  const aliased = roots.aliases
    .filter(([prefix]) => hasPrefix(name, prefix))
    .flatMap(([prefix, folder]) => roots.overlay(path.join(folder, name.slice(prefix.length))));
  if (schemeOf(url)) return findFirst(tracker, aliased, rule);
  const onLoadPaths = roots.loadPaths.flatMap((folder) => roots.overlay(path.join(folder, name)));
  // A path that climbs out of node_modules names no package.
  const inPackages = name.startsWith('..') ? [] : packages.map((folder) => path.join(folder, name.replace(/^~/, '')));
  return findFirst(tracker, [...aliased, ...onLoadPaths, ...inPackages], rule);
}

/** Resolves `request` as a `NodePackageImporter` does: from the importing file, then from its entry-point folder. */
export function findPackage(tracker: DependencyTracker, request: Request, entryPoint: string): string | null {
  const folders = [...(request.from ? packageFoldersOf(request.from) : []), ...packageFoldersAbove(entryPoint)];
  const allowed = folders.filter((folder) => tracker.roots.isPackage(folder));
  return findInPackages(tracker, request, allowed);
}

function findInPackages(tracker: DependencyTracker, { url, rule }: Request, folders: string[]): string | null {
  const stem = packageStem(tracker, url, folders);
  return stem && findFirst(tracker, [stem], rule);
}

/** A package is often a symbolic link, and its own dependencies are installed beside the link's target. */
function packageFoldersOf(file: string): string[] {
  return [file, realPath(file)].flatMap((place) => packageFoldersAbove(path.dirname(place)));
}

/** A prefix that ends in a word must match a whole path segment: `@theme` does not match `@themes/x`. */
function hasPrefix(name: string, prefix: string): boolean {
  return /\w$/.test(prefix) ? `${name}/`.startsWith(`${prefix}/`) : name.startsWith(prefix);
}

function stemBeside(url: string, from: string | null): string | null {
  if (url.includes('#')) return null;
  if (url.startsWith('file:')) return path.resolve(fileURLToPath(url));
  return from === null || schemeOf(url) ? null : path.resolve(path.dirname(from), decodePath(url));
}

/** Resolves the first of `stems` that matches a file. Throws if it is ambiguous or outside the read boundary. */
export function findFirst(tracker: DependencyTracker, stems: readonly string[], rule: Rule): string | null {
  for (const stem of stems) {
    const files = tracker.lookUp(stem, rule);
    const [file] = files;
    if (file === undefined) continue;
    if (!tracker.allows(file)) throw compileError('OUTSIDE_BOUNDARY');
    if (files.length === 1) return file;
    throw compileError('AMBIGUOUS_IMPORT', { paths: files.map((one) => tracker.roots.name(one)).join(', ') });
  }
  return null;
}
