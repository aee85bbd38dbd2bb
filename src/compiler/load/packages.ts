import path from 'node:path';
import { type Package, exports as resolveExports } from 'resolve.exports';
import { compileError, messageOf } from '../../shared/error.ts';
import { decodePath } from '../../shared/paths.ts';
import { SOURCE_EXTENSIONS } from './lookup.ts';
import type { DependencyTracker } from './tracker.ts';

type Manifest = Package & { readonly sass?: unknown; readonly style?: unknown; readonly main?: unknown };

/**
 * The path that a `pkg:` URL stands for, by the rules of Sass's package importer, or null if no such package is in
 * `folders`. We resolve it ourselves because Sass does not tell which manifests it read, or missed.
 * Bundlers also take a `main` that is a stylesheet. With `takesMain` we do too, and prefer its Sass to finished CSS.
 */
export function packageStem(
  tracker: DependencyTracker,
  url: string,
  folders: readonly string[],
  takesMain = false,
): string | null {
  const [, name, subpath = ''] = /^pkg:((?:@[^/]+\/)?[^@./][^/]*)(?:\/(.*))?$/.exec(decodePath(url)) ?? [];
  if (!name) throw compileError('INVALID_PACKAGE', { url, cause: 'pkg:name/file' });
  const file = folders.map((folder) => path.join(folder, name, 'package.json')).find((at) => tracker.hash(at) !== null);
  if (!file) return null;
  let manifest: Manifest;
  try {
    manifest = { name, ...JSON.parse(tracker.read(file).toString()) };
  } catch (error) {
    throw compileError('INVALID_PACKAGE', { url, cause: tracker.roots.scrub(messageOf(error)) });
  }
  const main = takesMain && manifest.main;
  const entry = [manifest.sass, !String(main).endsWith('.css') && main, manifest.style, main].find(isStylesheet);
  const folder = path.dirname(file);
  // A wildcard in `exports` matches every spelling, so the first that leads to a file counts.
  const targets = exported(manifest, subpath);
  const target = targets.find((one) => targets.length === 1 || tracker.hash(path.join(folder, one)) !== null);
  return path.join(folder, target ?? (subpath || entry || 'index'));
}

/** The stylesheets that the package's `exports` name for the spellings of `subpath`. */
function exported(manifest: Manifest, subpath: string): string[] {
  const entries = subpath ? [...spellings(subpath), ...spellings(`${subpath}/index`)] : ['.', ...spellings('index')];
  return entries.flatMap((entry) => {
    try {
      const targets = resolveExports(manifest, entry, { unsafe: true, conditions: ['sass', 'style'] }) ?? [];
      return targets.slice(0, 1).filter(isStylesheet);
    } catch {
      // The library throws for an entry that is not exported, and another spelling may be.
      return [];
    }
  });
}

function spellings(subpath: string): string[] {
  const { dir, base, ext } = path.posix.parse(subpath);
  const extensions = SOURCE_EXTENSIONS.includes(ext) ? [''] : ['', ...SOURCE_EXTENSIONS];
  return ['', '_'].flatMap((mark) => extensions.map((end) => `./${path.posix.join(dir, mark + base + end)}`));
}

function isStylesheet(file: unknown): file is string {
  return typeof file === 'string' && SOURCE_EXTENSIONS.includes(path.extname(file));
}

/** The version range of each package that the text of a package.json lists. A broken manifest lists none. */
export function rangesIn(manifest: string): Record<string, unknown> {
  try {
    const { dependencies, devDependencies } = JSON.parse(manifest.trim());
    return { ...dependencies, ...devDependencies };
  } catch {
    return {};
  }
}

/** The names of the packages that the text of a package.json lists. */
export function dependenciesIn(manifest: string): string[] {
  return Object.keys(rangesIn(manifest));
}
