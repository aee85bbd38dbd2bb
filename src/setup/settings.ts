// The settings that keep a theme's CSS as its author shipped it.
import path from 'node:path';
import { loadBrowserslist, usablePartOf } from '../compiler/config/index.ts';
import { relativeReferences, splitUrl } from '../compiler/syntax/index.ts';
import { Disk } from '../files/disk.ts';
import { isAsset } from '../shared/media-type.ts';
import { ancestors } from '../shared/paths.ts';
import type { Evidence } from './evidence.ts';
import type { Sheet } from './targets.ts';

const PREFIX = /-(?:webkit|moz|ms|o)-[a-z-]+/g;

/** A browserslist query: the theme's own, or `defaults` if its CSS has prefixes that its Sass does not write. */
export async function proposeTargets({ files }: Evidence, main: Sheet): Promise<string | undefined> {
  const folders = ancestors(path.posix.dirname(`/${main.entry.scssPath}`)).map((folder) => folder.slice(1));
  for (const folder of folders) {
    const read = (name: string): Promise<string> => files.text(path.posix.join(folder, name));
    const queries =
      queriesInFile((await read('.browserslistrc')) || (await read('browserslist'))) ??
      queriesInManifest(await read('package.json'));
    // A shared browserslist config is a package, and set-up runs none of the theme's code.
    const query = queries?.map((one) => (/^extends\s/.test(one) ? 'defaults' : one)).join(', ');
    if (query) return usablePartOf(query) ?? 'defaults';
  }
  const written = new Set(main.entry.css.match(PREFIX));
  const shipped = (await files.text(main.target.cssPath)).match(PREFIX) ?? [];
  return shipped.some((prefix) => !written.has(prefix)) ? 'defaults' : undefined;
}

/** Whether a sheet starts with a header that compression would strip: WordPress's, or the author's own credit. */
export async function hasHeader({ files }: Evidence, { entry, target }: Sheet): Promise<boolean> {
  const top = /^(?:\s|@charset[^;]*;|@import[^\n]*|\/\*[\s\S]*?\*\/)*/.exec(entry.css.slice(0, 16_384))?.[0] ?? '';
  const comments = (top.match(/\/\*[\s\S]*?\*\//g) ?? []).filter((comment) => !comment.startsWith('/*!'));
  if (comments.some((comment) => /Theme Name:/i.test(comment))) return true;
  const credit = /^\W*(name|author|version|template|description):.*|(copyright|©|licen[cs]e).*/im
    .exec(comments[0] ?? '')?.[0]
    .trim();
  // A library's banner may come first too. It counts only if the theme's own build kept it.
  const own = (await files.text(entry.scssPath)) + (await files.text(target.cssPath));
  return credit !== undefined && own.includes(credit);
}

/** Whether a `url()` is broken as seen from the CSS file, though its file lies beside the Sass that names it. */
export function needsCopies({ files: { roots } }: Evidence, { entry, target }: Sheet): boolean {
  const disk = new Disk();
  const exists = (folder: string, name: string): boolean =>
    roots
      .overlay(roots.absolute(path.posix.join(folder, name)))
      .some((file) => disk.stat(file)?.isFile() && roots.allows(file));
  return relativeReferences(entry.css)
    .map(({ url }) => splitUrl(url).name)
    .some(
      (name) =>
        isAsset(name) &&
        !exists(path.posix.dirname(target.cssPath), name) &&
        entry.folders.some((folder) => exists(folder, name)),
    );
}

function queriesInFile(text: string): string[] | undefined {
  try {
    const sections = Object.entries(loadBrowserslist().parseConfig(text)).filter(([, queries]) => queries?.length);
    return queriesIn(Object.fromEntries(sections));
  } catch {
    return undefined;
  }
}

function queriesInManifest(text: string): string[] | undefined {
  try {
    return queriesIn(JSON.parse(text).browserslist);
  } catch {
    return undefined;
  }
}

/** If the theme gives its browserslist environments names of its own, the last is usually the newest. */
function queriesIn(config: unknown): string[] | undefined {
  if (typeof config === 'string' || Array.isArray(config)) return [config].flat().map(String);
  const sections: Record<string, unknown> = Object(config);
  const chosen = sections.production ?? sections.defaults ?? Object.values(sections).at(-1);
  return chosen === undefined ? undefined : [chosen].flat().map(String);
}
