// Where an entry's CSS belongs. Each kind of evidence names a file. One that the templates link comes
// first, and otherwise the strongest evidence wins.
import path from 'node:path';
import { relativeReferences, splitUrl } from '../compiler/syntax/index.ts';
import type { Problem } from '../shared/error.ts';
import { escapeRegExp } from '../shared/escape.ts';
import type { Params } from '../shared/messages.ts';
import { letVisitorsIn } from '../shared/pace.ts';
import { pairsSchema } from '../site/config/pair.ts';
import { stemOfFile, type ThemeFiles } from '../site/inventory/theme-files.ts';
import { outputOf } from './builds/rule.ts';
import type { Evidence } from './evidence.ts';
import { guessTarget, roleOf } from './names.ts';
import { overlap, selectorsIn } from './selectors.ts';
import { isLinkTo, type TemplateLink } from './templates.ts';
import type { TriedEntry } from './trials.ts';

/** A possible target, and what speaks for it. */
export interface Destination {
  readonly cssPath: string;
  readonly reason: Problem;
  readonly weight: number;
  /** Whether nothing in the theme names this very path. */
  readonly isGuess: boolean;
}

const WEIGHTS = {
  TARGET_BY_SCRIPT: 100,
  TARGET_BY_BUILD: 90,
  TARGET_BY_MAP: 80,
  TARGET_EXISTS: 60,
  TARGET_BY_LINK: 40,
  TARGET_BY_URLS: 20,
  TARGET_GUESSED: 0,
} as const;

/**
 * The weight of a build rule whose output does not exist. We may have misread the rule, so shipped CSS counts for more.
 */
const UNBUILT_WEIGHT = 52;

/**
 * The bonus of a file that a page links. It outweighs all other evidence, since a file that no page loads styles
 * nothing.
 */
const LINKED_WEIGHT = 200;
/** A file that shares fewer of its selectors with an entry was not built from it. */
const RELATED_OVERLAP = 0.3;

type Clue = [cssPath: string, evidence: keyof typeof WEIGHTS, params?: Params];

/** Whether something in the theme supports this CSS path, as opposed to a mere naming convention. */
export function hasEvidence({ weight }: Destination): boolean {
  return weight >= WEIGHTS.TARGET_BY_LINK;
}

/** Whether `cssPath` is named as a minified file. */
export function isMinified(cssPath: string): boolean {
  return /[.-]min\.css$/.test(cssPath);
}

/** The targets that `entry` could have, the likeliest first. */
export async function destinationsFor(
  evidence: Evidence,
  { scssPath, css, selectors }: TriedEntry,
): Promise<Destination[]> {
  const { files, cssFiles, links, mapped, builds } = evidence;
  const isNamesake = (file: string): boolean => stemOfFile(file) === stemOfFile(scssPath);
  const isEntry = (source: string): boolean => `/${scssPath}`.endsWith(`/${source}`) || source.endsWith(`/${scssPath}`);
  const byMap = [...mapped].flatMap(([file, sources]) => (sources.some(isEntry) ? file : []));
  await letVisitorsIn();
  const urls = relativeReferences(css).map(({ url }) => splitUrl(url).name);
  const guess = guessTarget(scssPath);
  const built = builds.rules.flatMap((rule): Clue[] => {
    const file = outputOf(rule, scssPath);
    if (!file) return [];
    return [
      rule.file.endsWith('package.json') ? [file, 'TARGET_BY_SCRIPT'] : [file, 'TARGET_BY_BUILD', { file: rule.file }],
    ];
  });
  // A build often goes in steps, from `style.comp.css` to `style.css` or from `tmp/` to `dist/`, and pages link the last.
  // But `theme.css` is no step after `theme.dark.css` if there is a `theme.scss`.
  const otherNames = new Set(
    files
      .matching(/(^|\/)[^_/][^/]*\.s[ac]ss$/)
      .filter((file) => file !== scssPath)
      .map(stemOfFile),
  );
  const isLaterStep = (file: string): boolean =>
    !otherNames.has(stemOfFile(file)) && built.some(([output]) => firstNameOf(output) === firstNameOf(file));
  const found: Clue[] = [
    ...built,
    // A source map also names this entry if its own entry merely loads this one, as an editor's sheet does.
    ...byMap
      .filter((file) => isNamesake(file) || !roleOf(file) || roleOf(scssPath))
      .map((file): [string, 'TARGET_BY_MAP'] => [file, 'TARGET_BY_MAP']),
    ...cssFiles.filter(isNamesake).map((file): [string, 'TARGET_EXISTS'] => [file, 'TARGET_EXISTS']),
    ...cssFiles.filter(isLaterStep).flatMap((file): Clue[] => {
      const template = linkThatLoads(evidence, file)?.template;
      return template ? [[file, 'TARGET_BY_LINK', { template }]] : [];
    }),
    ...links
      .filter(({ written }) => isNamesake(written) || isLaterStep(written))
      .map((link): [string, 'TARGET_BY_LINK', Params] => [
        pathOfLink(files, link, guess),
        'TARGET_BY_LINK',
        { template: link.template },
      ]),
    ...foldersFor(files, urls).map((folder): [string, 'TARGET_BY_URLS'] => [
      path.posix.join(folder, path.posix.basename(guess)),
      'TARGET_BY_URLS',
    ]),
    [guess, 'TARGET_GUESSED'],
    // This is the last resort, for a guess that is a library's or somebody else's file.
    [scssPath.replace(/\.s[ac]ss$/, '.compiled.css'), 'TARGET_GUESSED'],
  ];

  const targets = new Map<string, Destination>();
  for (const [cssPath, code, params] of found) {
    if (targets.has(cssPath) || !pairsSchema.safeParse([{ scssPath, cssPath }]).success) continue;
    const isMinifiedSibling = isMinified(cssPath) && files.has(cssPath.replace(/[.-]min\.css$/, '.css'));
    if (isMinifiedSibling || evidence.isLibrary(cssPath) || (files.has(cssPath) && !cssFiles.includes(cssPath)))
      continue;
    const shipped = files.has(cssPath) ? await files.text(cssPath) : '';
    // WordPress knows a theme by this header, so CSS that lacks it was never meant for that file.
    if (
      /Theme Name:/.test(shipped.slice(0, 8192)) &&
      !css.includes('Theme Name:') &&
      WEIGHTS[code] < WEIGHTS.TARGET_BY_BUILD
    )
      continue;
    // The bonus breaks ties between paths with the same kind of evidence. It is smaller than the gap between two kinds.
    const resolved = urls.filter((url) => files.has(path.posix.join(path.posix.dirname(cssPath), url))).length;
    const theirs = await selectorsIn(shipped);
    const bonus =
      8 * overlap(selectors, theirs) +
      4 * Number(links.some((link) => isLinkTo(link, cssPath))) +
      3 * (resolved / Math.max(urls.length, 1)) +
      2 * Number(isNamesake(cssPath)) +
      Number(cssPath === guess) +
      Number(!isMinified(cssPath));
    const weight = (code === 'TARGET_BY_BUILD' && !files.has(cssPath) ? UNBUILT_WEIGHT : WEIGHTS[code]) + bonus;
    // A link gives only the end of a URL, so its folder is a guess unless other files confirm it.
    const isGuess =
      weight < WEIGHTS.TARGET_BY_LINK || (code === 'TARGET_BY_LINK' && !isConfirmed(files, cssPath, links));
    // A linked file that only has a fitting name may be written by hand, or be another entry's.
    const isRelated =
      WEIGHTS[code] > WEIGHTS.TARGET_EXISTS || theirs.size === 0 || overlap(selectors, theirs) >= RELATED_OVERLAP;
    const isLinked = !isGuess && isRelated && linkThatLoads(evidence, cssPath) !== undefined;
    targets.set(cssPath, {
      cssPath,
      reason: { code, params },
      weight: weight + (isLinked ? LINKED_WEIGHT : 0),
      isGuess,
    });
  }
  await letVisitorsIn();
  return [...targets.values()].sort((a, b) => b.weight - a.weight);
}

/** The name of `file` up to its first dot. */
function firstNameOf(file: string): string | undefined {
  return stemOfFile(file).split('.')[0];
}

/** A link by which the site's pages load `cssPath` or its minified copy. Those of demos and docs do not count. */
function linkThatLoads({ files, links }: Evidence, cssPath: string): TemplateLink | undefined {
  const names = ['.css', '.min.css', '-min.css'].map((end) => cssPath.replace(/\.css$/, end));
  return links.find((link) => {
    if (link.kind === 'aside' || roleOf(link.template) === 'sample') return false;
    // Where a page's link leads to a file, it means that one, and no other whose path ends alike.
    const beside = path.posix.join(path.posix.dirname(link.template), link.written);
    const isExact = /\.html?$/.test(link.template) && files.has(beside);
    return names.some((name) => (isExact ? name === beside : isLinkTo(link, name)));
  });
}

function isConfirmed(files: ThemeFiles, cssPath: string, links: readonly TemplateLink[]): boolean {
  const hasFiles = files.matching(new RegExp(`^${escapeRegExp(path.posix.dirname(cssPath))}/[^/]+\\.css$`)).length > 0;
  // Paths in a top-level page, in PHP and in a manifest are relative to the theme's folder.
  const isRelativeToTheme = ({ template, written }: TemplateLink): boolean =>
    written === cssPath && /\.(php|yml)$|^[^/]+\.html?$/.test(template);
  return hasFiles || links.some(isRelativeToTheme);
}

/** The path of a linked file that does not exist yet. A link is relative to its HTML page, or in code to the theme. */
function pathOfLink(files: ThemeFiles, link: TemplateLink, guess: string): string {
  const beside = path.posix.join(path.posix.dirname(link.template), link.written);
  if (/\.html?$/.test(link.template) && !/(^|\/)_?(templates?|views|layouts?|partials|includes)\//.test(link.template))
    return beside;
  // A helper such as asset() adds the public folder, which then has other files already.
  const [first] = link.written.split('/');
  const exists = (folder: string): boolean => files.matching(new RegExp(`^${escapeRegExp(folder)}/`)).length > 0;
  const base = exists(first as string)
    ? undefined
    : ['assets', 'public', 'static'].find((folder) => folder !== first && exists(`${folder}/${first}`));
  return !base && !exists(first as string) && isLinkTo(link, guess) ? guess : path.posix.join(base ?? '', link.written);
}

/** The folders from which one of `urls` leads to a file of the theme. */
function foldersFor(files: ThemeFiles, urls: readonly string[]): string[] {
  return urls.slice(0, 5).flatMap((url) => {
    const [, up = '', tail = ''] = /^((?:\.\.\/)*)(.*)$/s.exec(path.posix.normalize(url)) ?? [];
    const matches = files.matching(new RegExp(`(^|/)${escapeRegExp(tail)}$`)).slice(0, 5);
    return matches.map((file) => file.slice(0, -tail.length) + 'css/'.repeat(up.length / 3));
  });
}
