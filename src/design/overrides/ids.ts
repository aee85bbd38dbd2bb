// A token's id is its file, its name, the rules around it, and its number among the places that share all three.
import path from 'node:path';
import type { Roots } from '../../compiler/config/index.ts';
import type { ValuePlace } from '../../compiler/syntax/index.ts';
import { relative } from '../../shared/paths.ts';
import type { Sighting } from '../../shared/types/anchors.ts';

const TAKEN_MARK = '~';

/** The id of a place. */
export function tokenId(file: string, place: ValuePlace): string {
  return `${file}|${place.key}`;
}

/**
 * An override keeps its id when its place moves, and the token at the new place is listed under that id. If another token
 * now stands at the old place, its id is taken, and gets a `~` at the end.
 */
export function freeId(id: string, isTaken: (id: string) => boolean): string {
  return isTaken(id) ? freeId(id + TAKEN_MARK, isTaken) : id;
}

/** `id` without the marks that `freeId` has added. */
export function naturalId(id: string): string {
  return id.replace(/(?<=\d)~+$/, '');
}

/** The name of a source in an id. It stays the same when the theme is moved, or a package is installed higher up. */
export function fileOfSource(roots: Roots, source: string): string {
  if (!path.isAbsolute(source)) return source;
  if (roots.isPackage(source)) return source.slice(source.lastIndexOf('node_modules')).replaceAll(path.sep, '/');
  const layer = roots.layerOf(source);
  return layer && layer !== roots.theme ? `parent:${relative(layer, source)}` : roots.name(source);
}

/** A file's name in an id, without `parent:`. A theme's files keep that much when it becomes the parent of a child theme. */
export function withoutLayer(file: string): string {
  return file.replace(/^parent:/, '');
}

/** Whether two places of one name cannot be told apart, but for their order. */
export function looksAlike(a: Sighting, b: Sighting): boolean {
  return a.file === b.file && a.value === b.value && a.rules === b.rules && a.conditions === b.conditions;
}

/** The absolute paths that `file`, from an id, may stand for. */
export function sourcesOfFile(roots: Roots, file: string): string[] {
  if (file.startsWith('node_modules/')) return roots.packageFolders.map((folder) => path.join(folder, '..', file));
  if (!file.startsWith('parent:')) return [roots.absolute(file)];
  return roots.layers.slice(1).map((parent) => path.join(parent, withoutLayer(file)));
}
