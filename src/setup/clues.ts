// The CSS paths that a theme's files suggest for an entry.
import path from 'node:path';
import { escapeRegExp } from '../shared/escape.ts';
import type { Params } from '../shared/messages.ts';
import { stemOfFile, type ThemeFiles } from '../site/inventory/theme-files.ts';
import { outputOf } from './builds/rule.ts';
import type { Evidence } from './evidence.ts';
import { guessTarget, haveSameName, minifiedNamesOf, roleOf } from './names.ts';
import { isLinkTo, type TemplateLink } from './templates.ts';

/** The kinds of clues, by the message that names each as a reason, and how much each counts. */
export const WEIGHTS = {
  TARGET_BY_SCRIPT: 100,
  TARGET_BY_BUILD: 90,
  TARGET_BY_MAP: 80,
  TARGET_EXISTS: 60,
  TARGET_BY_LINK: 40,
  TARGET_BY_URLS: 20,
  TARGET_GUESSED: 0,
} as const;

/** A path that an entry's CSS could have, and the message that says why. */
export type Clue = readonly [cssPath: string, code: keyof typeof WEIGHTS, params?: Params];

/** The clues for an entry, the strongest kind first. `urls` are the relative URLs in its CSS. */
export function cluesFor(evidence: Evidence, scssPath: string, urls: readonly string[]): Clue[] {
  const { files, cssFiles, links, mapped, builds } = evidence;
  const guess = guessTarget(scssPath);
  const isNamesake = (file: string): boolean => haveSameName(file, scssPath);
  const isEntry = (source: string): boolean => `/${scssPath}`.endsWith(`/${source}`) || source.endsWith(`/${scssPath}`);
  const built = builds.rules.flatMap((rule): Clue[] => {
    const output = outputOf(rule, scssPath);
    if (!output) return [];
    const { file } = rule;
    return [file.endsWith('package.json') ? [output, 'TARGET_BY_SCRIPT'] : [output, 'TARGET_BY_BUILD', { file }]];
  });
  // A build often goes in steps, from `style.comp.css` to `style.css` or from `tmp/` to `dist/`, and pages link the last.
  // But `theme.css` is no step after `theme.dark.css` if there is a `theme.scss`.
  const otherEntries = files.matching(/(^|\/)[^_/][^/]*\.s[ac]ss$/).filter((file) => file !== scssPath);
  const otherNames = new Set(otherEntries.map(stemOfFile));
  const isLaterStep = (file: string): boolean =>
    !otherNames.has(stemOfFile(file)) && built.some(([output]) => firstNameOf(output) === firstNameOf(file));

  return [
    ...built,
    // A source map also names this entry if its own entry merely loads this one, as an editor's sheet does.
    ...[...mapped]
      .filter(([file, sources]) => sources.some(isEntry) && (isNamesake(file) || !roleOf(file) || roleOf(scssPath)))
      .map(([file]): Clue => [file, 'TARGET_BY_MAP']),
    ...cssFiles.filter(isNamesake).map((file): Clue => [file, 'TARGET_EXISTS']),
    ...cssFiles.filter(isLaterStep).flatMap((file): Clue[] => {
      const template = linkThatLoads(evidence, file)?.template;
      return template ? [[file, 'TARGET_BY_LINK', { template }]] : [];
    }),
    ...links
      .filter(({ written }) => isNamesake(written) || isLaterStep(written))
      .map((link): Clue => [pathOfLink(files, link, guess), 'TARGET_BY_LINK', { template: link.template }]),
    ...foldersFor(files, urls).map((one): Clue => [path.posix.join(one, path.posix.basename(guess)), 'TARGET_BY_URLS']),
    [guess, 'TARGET_GUESSED'],
    // This is the last resort, for a guess that is a library's or somebody else's file.
    [scssPath.replace(/\.s[ac]ss$/, '.compiled.css'), 'TARGET_GUESSED'],
  ];
}

/** A link by which the site's pages load `cssPath` or its minified copy. Those of demos and docs do not count. */
export function linkThatLoads({ files, links }: Evidence, cssPath: string): TemplateLink | undefined {
  const names = [cssPath, ...minifiedNamesOf(cssPath)];
  return links.find((link) => {
    if (link.kind === 'aside' || roleOf(link.template) === 'sample') return false;
    // Where a page's link leads to a file, it means that one, and no other whose path ends alike.
    const beside = path.posix.join(path.posix.dirname(link.template), link.written);
    const isExact = /\.html?$/.test(link.template) && files.has(beside);
    return names.some((name) => (isExact ? name === beside : isLinkTo(link, name)));
  });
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

/** The name of `file` up to its first dot. */
function firstNameOf(file: string): string | undefined {
  return stemOfFile(file).split('.')[0];
}
