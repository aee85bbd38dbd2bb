import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { realPath } from '../../files/disk.ts';
import { compileError } from '../../shared/error.ts';
import { decodePath, encodePath } from '../../shared/paths.ts';
import { packageFoldersAbove, type Roots } from '../config/roots.ts';
import { splitGlob } from './globs.ts';
import type { Rule } from './lookup.ts';
import { packageStem } from './packages.ts';
import type { DependencyTracker } from './tracker.ts';

/** One `@use`, `@forward` or `@import` to resolve. */
export interface LoadRequest {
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
export function findBeside(tracker: DependencyTracker, { url, rule, from }: LoadRequest): string | null {
  const { roots } = tracker;
  const stem = stemBeside(withIndex(url), from);
  if (stem === null) return null;
  const [theme, parent] = roots.layers;
  if (parent === undefined || roots.layerOf(stem) !== parent) return findFirst(tracker, roots.overlay(stem), rule);
  // When a child theme imports a path in its parent, it gets the parent's file, so an override can extend the original.
  // That depends on the importing file, which Sass passes only on its second call.
  if (from === null) return null;
  return findFirst(tracker, roots.layerOf(from) === theme ? [stem] : roots.overlay(stem), rule);
}

/** Resolves `request` through the aliases, the load paths and the installed packages. */
export function findByName(tracker: DependencyTracker, { url, rule, from }: LoadRequest): string | null {
  const { roots } = tracker;
  const packages = packageFoldersFor(roots, from);
  if (url.startsWith('pkg:')) return findInPackages(tracker, { url, rule, from }, packages);
  const name = decodePath(withIndex(url));
  const aliased = roots.aliases
    .filter(([prefix]) => hasPrefix(name, prefix))
    .flatMap(([prefix, folder]) => roots.overlay(path.join(folder, name.slice(prefix.length))));
  if (schemeOf(url)) return findFirst(tracker, aliased, rule);
  const onLoadPaths = roots.loadPaths.flatMap((folder) => roots.overlay(path.join(folder, name)));
  // A path that climbs out of node_modules names no package.
  const inPackages = name.startsWith('..') ? [] : packages.map((folder) => path.join(folder, name.replace(/^~/, '')));
  return findFirst(tracker, [...aliased, ...onLoadPaths, ...inPackages], rule);
}

/** Resolves the loads that bundlers accept and Sass does not: a package's own entry, and a path through node_modules. */
export function findAsBundlersDo(tracker: DependencyTracker, { url, rule, from }: LoadRequest): string | null {
  const name = decodePath(url).replace(/^(~\/?|(\.{0,2}\/)*node_modules\/)/, '');
  if (schemeOf(url) || !/^(@[\w.-]+\/)?\w[\w.-]*(\/|$)/.test(name) || name.split('/').includes('..')) return null;
  const packages = packageFoldersFor(tracker.roots, from);
  const stems = packages.map((folder) => path.join(folder, name));
  const file = findFirst(tracker, stems, rule);
  const stem = file ? null : packageStem(tracker, `pkg:${encodePath(name)}`, packages, true);
  return stem ? findFirst(tracker, [stem], rule) : file;
}

/** The files that a load with wildcards stands for, sorted and without the importing one. Null if its folder is missing. */
export function findByGlob(tracker: DependencyTracker, { url, from }: LoadRequest): string[] | null {
  if (!url.includes('*') || schemeOf(url) || from === null) return null;
  const { roots } = tracker;
  for (const start of [path.dirname(from), ...roots.loadPaths]) {
    const patterns = roots.overlay(path.resolve(start, decodePath(url)));
    if (!patterns.every((pattern) => tracker.allows(splitGlob(pattern)[0]))) throw compileError('OUTSIDE_BOUNDARY');
    const matches = patterns.map((pattern) => tracker.glob(pattern));
    // A file of the parent theme is named by its path in the child, which may override it.
    const inChild = (file: string): string => roots.overlay(file)[0] as string;
    const files = new Set(matches.flatMap((found) => found?.map(inChild) ?? []));
    if (matches.some(Boolean)) return [...files].filter((file) => file !== inChild(from)).sort();
  }
  return null;
}

/** Resolves `request` as a `NodePackageImporter` does: from the importing file, then from its entry-point folder. */
export function findPackage(tracker: DependencyTracker, request: LoadRequest, entryPoint: string): string | null {
  const folders = [...(request.from ? packageFoldersOf(request.from) : []), ...packageFoldersAbove(entryPoint)];
  const allowed = folders.filter((folder) => tracker.roots.isPackage(folder));
  return findInPackages(tracker, request, allowed);
}

function packageFoldersFor(roots: Roots, from: string | null): string[] {
  const nearer = from && roots.isPackage(from) ? packageFoldersOf(from) : [];
  return [...new Set([...nearer, ...roots.packageFolders])].filter((folder) => roots.isPackage(folder));
}

function findInPackages(tracker: DependencyTracker, { url, rule }: LoadRequest, folders: string[]): string | null {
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

/** A slash at the end means the folder's index, even beside a file of the folder's name. */
function withIndex(url: string): string {
  return url.endsWith('/') ? `${url}index` : url;
}

/** A stem is an absolute path that may still lack its underscore and extension. */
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
