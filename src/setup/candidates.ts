// The Sass files that could be entries, as far as that can be told without compiling them.
import path from 'node:path';
import { stemOfFile } from '../site/inventory/theme-files.ts';
import type { Evidence } from './evidence.ts';
import { isMainName, roleOf } from './names.ts';

/**
 * The files that have no underscore, are no library's, and that no other file loads. The likeliest come first, since a
 * huge theme has more than we try.
 */
export function candidatesOf({ sources, isLibrary, builds, links, cssFiles }: Evidence): string[] {
  const isBuilt = (file: string): boolean => builds.rules.some(({ input }) => input === file);
  // A sheet for the editor or for RTL often loads the main one, which is an entry all the same.
  const loaded = new Set(
    sources.flatMap(({ file, loads }) =>
      isPartial(file) || !roleOf(file) ? loads : loads.filter((one) => !isMainName(one)),
    ),
  );
  // A file is no entry either if an unresolved load would find it, given the right load path.
  const wanted = new Set(
    sources.flatMap(({ unresolved }) => unresolved.filter((url) => url.includes('/')).map(tailOf)),
  );

  const inLayouts = new Set(links.filter(({ inLayout }) => inLayout).map(({ written }) => stemOfFile(written)));
  const linked = new Set(links.filter(({ kind }) => kind !== 'aside').map(({ written }) => stemOfFile(written)));
  const shipped = new Set(cssFiles.map(stemOfFile));
  const likelihoodOf = (file: string): number =>
    16 * Number(inLayouts.has(stemOfFile(file))) +
    8 * Number(linked.has(stemOfFile(file))) +
    4 * Number(isBuilt(file)) +
    2 * Number(isMainName(file)) +
    Number(shipped.has(stemOfFile(file))) -
    file.split('/').length / 100;

  return sources
    .filter(({ file }) => !isPartial(file) && !isLibrary(file))
    .filter(({ file }) => isBuilt(file) || !(loaded.has(file) || wanted.has(tailOf(file))))
    .map(({ file }) => ({ file, likelihood: likelihoodOf(file) }))
    .sort((a, b) => b.likelihood - a.likelihood || (a.file < b.file ? -1 : 1))
    .map(({ file }) => file);
}

function isPartial(file: string): boolean {
  return path.posix.basename(file).startsWith('_');
}

/** The last folder and the bare name: `scss/base/_reset.scss` → `base/reset`. */
function tailOf(file: string): string {
  return `${path.posix.basename(path.posix.dirname(file))}/${stemOfFile(file)}`;
}
