// Finds the folders of a theme that hold a copy of somebody else's library. No library is known by its name.
import path from 'node:path';
import { type Config, Roots, VENDOR_FOLDER } from '../../compiler/config/index.ts';
import { dependenciesIn } from '../../compiler/load/index.ts';
import { remember } from '../../shared/remember.ts';
import { readSources, type SassFile } from './sass-files.ts';
import { stemOfFile, ThemeFiles } from './theme-files.ts';

/** Words that any theme has in its folders and comments, and that therefore name no library. */
const COMMON_WORDS =
  /^(s[ac]ss|css|src|assets?|styles?|stylesheets?|themes?|base|core|main|site|app|libs?|dist|web|ui|www|components?|layouts?|pages?|modules?|partials?|mixins?|utilities|utils|variables|settings|custom|global|header|footer|blocks?|plugins?|fonts?)$/;
/** A library's own entry loads at least this many files. */
const MANY_LOADS = 5;

/** Tells whether a file of the theme is part of a library that was copied into it. */
export async function findLibraries(
  files: ThemeFiles,
  sources: readonly SassFile[],
): Promise<(file: string) => boolean> {
  const manifest = await files.text('package.json');
  const packages = new Set(dependenciesIn(manifest).map((name) => lettersOf(path.posix.basename(name))));
  const ownNames = await namesOfTheme(files);
  const byFolder = new Map<string, SassFile[]>();
  for (const source of sources) {
    for (const folder of foldersOf(source.file)) remember(byFolder, folder, () => []).push(source);
  }
  const loadedFromOutside = new Set(
    sources.flatMap(({ file, loads }) => loads.flatMap(foldersOf).filter((folder) => !file.startsWith(`${folder}/`))),
  );

  const isLibrary = (folder: string, inside: readonly SassFile[]): boolean => {
    const name = lettersOf(path.posix.basename(folder));
    if (ownNames.includes(name)) return false;
    const banners = inside
      .map(({ banner }) => lettersOf(banner))
      .filter((text) => text && !ownNames.some((own) => own.length > 5 && text.includes(own)));
    const isSelfContained = inside.every(({ loads }) => loads.every((file) => file.startsWith(`${folder}/`)));
    const isDistinctive = name.length > 2 && !COMMON_WORDS.test(name);
    const hasFileOfItsName = inside.some(({ file }) => lettersOf(stemOfFile(file)) === name);
    // The folder has the name of a package that the theme depends on, or a name that its own licence mentions.
    if (isDistinctive && packages.has(name) && isSelfContained && (hasFileOfItsName || inside.length >= MANY_LOADS))
      return true;
    if (isDistinctive && banners.some((text) => text.includes(name))) return true;
    // Or it has the shape of a library: it loads nothing from outside, and has a licence and an entry of its own.
    const hasLicence =
      banners.length > 0 ||
      ['package.json', 'bower.json', 'LICENSE', 'LICENSE.md'].some((one) => files.has(`${folder}/${one}`));
    const hasEntry = inside.some(
      ({ file, loads }) => path.posix.dirname(file) === folder && !/\/_[^/]*$/.test(file) && loads.length >= MANY_LOADS,
    );
    return isSelfContained && loadedFromOutside.has(folder) && hasLicence && (hasEntry || hasFileOfItsName);
  };
  const libraries = new Set([...byFolder].flatMap(([folder, inside]) => (isLibrary(folder, inside) ? folder : [])));
  return (file) =>
    foldersOf(file).some((folder) => libraries.has(folder) || VENDOR_FOLDER.test(path.posix.basename(folder)));
}

/** What the theme calls itself, in its folder's name, its package.json and a WordPress header. */
export async function namesOfTheme(files: ThemeFiles): Promise<string[]> {
  const inManifest = /"name"\s*:\s*"(?:@[^/"]+\/)?([^"]+)"/.exec(await files.text('package.json'))?.[1];
  const inHeader = /Theme Name:(.+)/.exec(await files.text('style.css'))?.[1];
  return [...files.roots.layers.map((layer) => path.basename(layer)), inManifest, inHeader].flatMap(
    (name) => lettersOf(name ?? '') || [],
  );
}

/** Only the letters of a name, so that `Font Awesome`, `font-awesome` and `fontawesome-4.7` are equal. */
export function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, '');
}

/** `a/b/c.scss` → `a` and `a/b`. */
function foldersOf(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index));
}

/** As `findLibraries`, for a theme whose files have not been read yet. */
export async function librariesOf(config: Config): Promise<(file: string) => boolean> {
  const files = await ThemeFiles.list(new Roots(config));
  return findLibraries(files, await readSources(files, config));
}
