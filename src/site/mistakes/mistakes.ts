// Mistakes in a form that only the disk, the CSS grammar or a compile can show. They are refused on the admin page.
// A program may store a pair before its files are deployed, so its writes are not checked for them.
import path from 'node:path';
import { Roots } from '../../compiler/config/index.ts';
import { foldersBelow, SOURCE_EXTENSIONS, visibleEntries } from '../../compiler/load/index.ts';
import { rawDirectiveIn } from '../../compiler/pipeline/index.ts';
import { hasRules } from '../../compiler/syntax/index.ts';
import { Disk, realPath } from '../../files/disk.ts';
import { type Problem, refuseFields } from '../../shared/error.ts';
import { ancestors, isInside, relative } from '../../shared/paths.ts';
import { closestName } from '../../shared/spelling.ts';
import type { PairInput } from '../../shared/types/index.ts';
import type { Settings } from '../../shared/types/settings.ts';
import { NO_OUTPUT } from '../../store/store.ts';
import { normalizePath, pairAfterSave } from '../config/pair.ts';
import { type Snapshot, snapshotOf, targetOf } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import type { ThemeContext } from '../context.ts';
import { hasStyles } from '../publish/current-css.ts';
import { problemWithMedia } from './media-query.ts';

const URL_START = /^(?:[a-z][a-z\d+.-]+:\/|\/\/|www\.)/i;
const ABSOLUTE_START = /^(?:[/\\]|~[/\\])/;
const SEARCH_DEPTH = 8;

/**
 * Refuses the mistakes in new and edited fields. What is stored already passes, so that one broken pair never keeps an
 * admin from saving another. `typed` is the list as it was sent, and `pairs` the same after validation.
 */
export async function refusePairMistakes(
  theme: ThemeContext,
  typed: readonly PairInput[],
  pairs: readonly PairInput[],
  snapshot: Snapshot,
): Promise<void> {
  const { config, targets, outputDir } = snapshot;
  const [roots, output] = [new Roots(config), realPath(outputDir)];
  const isNew = (field: 'scssPath' | 'cssPath' | 'media', pair: PairInput): boolean =>
    !targets.some((target) => target.pair[field] === pair[field]);
  const problems: Record<string, Problem | undefined | false> = {};
  for (const [at, pair] of pairs.entries()) {
    const { scssPath, cssPath } = typed[at] as PairInput;
    problems[`pairs.${at}.scssPath`] =
      problemWithSpelling(scssPath, roots.layers) ||
      (isNew('scssPath', pair) && problemWithSource(pair.scssPath, roots)) ||
      (await problemWithResult(theme, snapshot, pair));
    problems[`pairs.${at}.cssPath`] =
      problemWithSpelling(cssPath, [output]) || (isNew('cssPath', pair) && problemWithCssPath(pair.cssPath, output));
    if (pair.media && isNew('media', pair)) problems[`pairs.${at}.media`] = await problemWithMedia(pair.media);
  }
  refuseFields(problems);
}

/** Refuses a new load path that is no folder. */
export function refuseSettingMistakes({ loadPaths = [] }: Partial<Settings>, { config, settings }: Snapshot): void {
  const roots = new Roots(config);
  const isFolder = (folder: string): boolean => new Disk().stat(roots.absolute(folder))?.isDirectory() === true;
  const absent = loadPaths.find((folder) => !settings.loadPaths.includes(folder) && !isFolder(folder));
  if (absent === undefined) return;
  // The search starts in the deepest folder of the path that exists, so that it also finds one inside a package.
  const start = ancestors(roots.absolute(absent)).find(isFolder) as string;
  const depth = roots.absolute(absent).slice(start.length).split(path.sep).length;
  const folders = foldersBelow(start, start === roots.theme ? SEARCH_DEPTH : depth).filter((one) => roots.allows(one));
  const packaged = roots.packageFolders.map((folder) => path.join(folder, absent.replace(/^.*node_modules\//, '')));
  const names = [...packaged.filter(isFolder), ...folders].map((folder) => relative(roots.theme, folder));
  const match = nearest(normalizePath(absent), names);
  refuseFields({
    loadPaths: { code: match ? 'FOLDER_NEAR' : 'FOLDER_ABSENT', params: { path: absent, match: match ?? '' } },
  });
}

/** The positions of those of `pairs` whose new `cssPath` holds a file that we did not write. */
export function replacedBy(pairs: readonly PairInput[], { targets, outputDir }: Snapshot): number[] {
  const disk = new Disk();
  const written = targets.flatMap(({ output: { history, formerFiles } }) => [
    ...formerFiles,
    ...history.flatMap(({ trigger, files }) => (trigger === 'found' ? [] : files.slice(0, 1))),
  ]);
  return pairs.flatMap(({ cssPath }, at) => {
    const file = path.join(outputDir, cssPath);
    if (targets.some(({ pair }) => pair.cssPath === cssPath) || !disk.stat(file)?.size) return [];
    return written.some(({ hash }) => hash === disk.hash(file)) ? [] : at;
  });
}

/** A URL or an absolute path, where one relative to one of `folders` is wanted. */
function problemWithSpelling(typed: string, folders: readonly string[]): Problem | undefined {
  const text = typed.trim();
  if (URL_START.test(text)) return { code: 'PATH_IS_URL', params: { example: `css/${path.posix.basename(text)}` } };
  if (!ABSOLUTE_START.test(text)) return undefined;
  const folder = folders.find((one) => isInside(one, realPath(text)));
  // Of a path that does not lead into the theme, the end is the best guess.
  const tail = normalizePath(text.replace(/^~/, '')).split('/').slice(-2).join('/');
  const isThere = folders.some((one) => new Disk().stat(path.dirname(path.join(one, text))));
  const example = folder ? relative(folder, realPath(text)) : isThere ? normalizePath(text) : tail;
  return { code: 'PATH_IS_ABSOLUTE', params: { example } };
}

function problemWithSource(scssPath: string, { layers }: Roots): Problem | undefined {
  if (layers.some((layer) => new Disk().stat(path.join(layer, scssPath))?.isFile())) return undefined;
  const sources = layers.flatMap((layer) =>
    foldersBelow(layer, SEARCH_DEPTH).flatMap((folder) =>
      visibleEntries(folder)
        .filter(({ name }) => SOURCE_EXTENSIONS.includes(path.extname(name)) && !name.startsWith('_'))
        .map(({ name }) => relative(layer, path.join(folder, name))),
    ),
  );
  const match = nearest(scssPath, sources);
  return { code: match ? 'SOURCE_NEAR' : 'SOURCE_ABSENT', params: { path: scssPath, match: match ?? '' } };
}

/** A new source must not replace styles by nothing. One that fails to compile passes, as the last good CSS then stays. */
async function problemWithResult(
  { compiles, store, options }: ThemeContext,
  snapshot: Snapshot,
  given: PairInput,
): Promise<Problem | undefined> {
  const { addon, targets, stored } = snapshot;
  const storedAt = (cssPath: string | undefined): Target | undefined =>
    targets.find(({ pair }) => pair.cssPath === cssPath);
  const before = storedAt(given.previousCssPath) ?? storedAt(given.cssPath);
  if (before?.pair.scssPath === given.scssPath) return undefined;
  // Custom SCSS is left out, since its rules would hide that the source has none.
  const trial = {
    ...options,
    pairs: [pairAfterSave(given, undefined)],
    settings: { ...options.settings, customScss: {} },
  };
  const target = { ...targetOf(snapshotOf(trial, stored, addon), given.cssPath), output: before?.output ?? NO_OUTPUT };
  if (!(await hasStyles(store, snapshot, target))) return undefined;
  const { sheet } = await compiles.draft(target);
  if (!sheet || hasRules(sheet.css) || rawDirectiveIn(sheet.css)) return undefined;
  return { code: 'SOURCE_EMPTY', params: { path: given.scssPath, target: given.cssPath } };
}

function problemWithCssPath(cssPath: string, outputDir: string): Problem | undefined {
  const [disk, file] = [new Disk(), path.join(outputDir, cssPath)];
  if (disk.stat(file)?.isDirectory()) return { code: 'TARGET_IS_FOLDER', params: { path: cssPath } };
  const blocking = ancestors(path.dirname(file)).find((folder) => disk.stat(folder)?.isFile());
  return blocking ? { code: 'TARGET_BELOW_FILE', params: { path: relative(outputDir, blocking) } } : undefined;
}

/** The one of `names` that `typed` most likely means: one with a few other letters, or the same name in another folder. */
function nearest(typed: string, names: readonly string[]): string | undefined {
  const fileName = (file: string): string => path.posix.basename(file).toLowerCase();
  const namesakes = names.filter((name) => fileName(name) === fileName(typed));
  return closestName(typed, names, Math.min(3, typed.length / 3)) ?? closestName(typed, namesakes, Infinity);
}
