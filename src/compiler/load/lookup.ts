import path from 'node:path';
import type { Disk } from '../../files/disk.ts';

/** The rule that loads a file. `import` also finds import-only files; `use` stands for `@forward` and `load-css` too. */
export type Rule = 'use' | 'import';

export const SOURCE_EXTENSIONS: readonly string[] = ['.scss', '.sass', '.css'];

/**
 * The files that Sass would load for the absolute path `stem`, which may lack its extension and underscore.
 * More than one means that the import is ambiguous.
 */
export function lookUp(disk: Disk, stem: string, rule: Rule): string[] {
  const folder = path.dirname(stem);
  const name = path.basename(stem);
  const extension = path.extname(name);
  if (SOURCE_EXTENSIONS.includes(extension)) {
    return bestMatch(disk, folder, name.slice(0, -extension.length), [[extension]], rule);
  }
  const extensions = [['.sass', '.scss'], ['.css']];
  const files = bestMatch(disk, folder, name, extensions, rule);
  return files.length > 0 || !disk.mayHave(folder, name) ? files : bestMatch(disk, stem, 'index', extensions, rule);
}

/** `ranks` lists groups of extensions from best to worst. Extensions in one group are equally good. */
function bestMatch(disk: Disk, folder: string, name: string, ranks: string[][], rule: Rule): string[] {
  if (disk.names(folder)?.size === 0) return [];
  for (const base of rule === 'import' ? [`${name}.import`, name] : [name]) {
    for (const extensions of ranks) {
      const files: string[] = [];
      for (const extension of extensions) {
        for (const file of [`_${base}${extension}`, base + extension]) {
          if (disk.hasFile(folder, file)) files.push(folder + path.sep + file);
        }
      }
      if (files.length > 0) return files;
    }
  }
  return [];
}

/** The files that Sass would load for `stem`, by any rule, and whether it is written with an underscore or without. */
export function lookUpAny(disk: Disk, stem: string): string[] {
  const marked = `${path.dirname(stem)}${path.sep}_${path.basename(stem)}`;
  return [...new Set([...lookUp(disk, stem, 'import'), ...lookUp(disk, marked, 'import')])];
}

/** The paths by which `file` can be loaded, apart from its extension and underscore. */
export function stemsOf(file: string): string[] {
  const { dir, name } = path.parse(file);
  const bare = name.replace(/^_(?=.)/, '');
  const names = bare.endsWith('.import') ? [bare, bare.slice(0, -'.import'.length)] : [bare];
  return names.flatMap((one) => (one === 'index' ? [dir + path.sep + one, dir] : dir + path.sep + one));
}
