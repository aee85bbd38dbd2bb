// Gives each entry its CSS path. A file that the templates link comes first, and otherwise the strongest clue wins.
import path from 'node:path';
import { hasRules, relativeReferences, splitUrl } from '../compiler/syntax/index.ts';
import type { Problem } from '../shared/error.ts';
import { escapeRegExp } from '../shared/escape.ts';
import { letVisitorsIn } from '../shared/pace.ts';
import { pairsSchema } from '../site/config/pair.ts';
import { type Clue, cluesFor, linkThatLoads, WEIGHTS } from './clues.ts';
import type { Evidence } from './evidence.ts';
import { guessTarget, haveSameName, isMainName, isMinified, minifiedNamesOf, roleOf } from './names.ts';
import { overlap, selectorsIn } from './selectors.ts';
import { isLinkTo, linksTo, type TemplateLink } from './templates.ts';
import type { TriedEntry } from './trials.ts';

/** An entry with the CSS path that it has been given. */
export interface Sheet {
  readonly entry: TriedEntry;
  readonly target: Destination;
  /** The path of the target's minified copy, if the theme has one. */
  readonly minified: string | undefined;
  /** The links to the target and to its minified copy. */
  readonly links: readonly TemplateLink[];
}

/** A possible CSS path, and what speaks for it. */
interface Destination {
  readonly cssPath: string;
  readonly reason: Problem;
  readonly weight: number;
  /** Whether nothing in the theme names this very path. */
  readonly isGuess: boolean;
}

type Match = Pick<Sheet, 'entry' | 'target'>;

/** The weight of a build rule whose output does not exist. We may have misread it, so shipped CSS counts for more. */
const UNBUILT_WEIGHT = 52;
/** The bonus of a file that a page links. It outweighs all clues, since a file that no page loads styles nothing. */
const LINKED_WEIGHT = 200;
/** A file that shares fewer of its selectors with an entry was not built from it. */
const RELATED_OVERLAP = 0.3;

/** The sheets of `entries`. Those in `emptying` are left out: they have no rules, and would empty a shipped CSS file. */
export async function assignTargets(
  evidence: Evidence,
  entries: readonly TriedEntry[],
): Promise<{ sheets: Sheet[]; emptying: Match[] }> {
  const possible: Match[] = [];
  for (const entry of withoutEmpty(entries))
    possible.push(...(await destinationsFor(evidence, entry)).map((target) => ({ entry, target })));
  // Where two entries could have one path, the one with the stronger evidence gets it.
  const chosen: Match[] = [];
  for (const match of possible.toSorted((a, b) => b.target.weight - a.target.weight)) {
    const clashes = ({ entry, target }: Match): boolean =>
      entry === match.entry || target.cssPath.toLowerCase() === match.target.cssPath.toLowerCase();
    if (!chosen.some(clashes)) chosen.push(match);
  }

  const kept: Match[] = [];
  const emptying: Match[] = [];
  for (const match of possible.filter((one) => chosen.includes(one))) {
    if (isEmpty(match.entry) && hasRules(await evidence.files.text(match.target.cssPath))) emptying.push(match);
    else kept.push(match);
  }
  return { sheets: kept.map((match) => sheetOf(evidence, match, kept)), emptying };
}

/** Whether something in the theme supports this CSS path, as opposed to a mere naming convention. */
export function hasEvidence({ weight }: Destination): boolean {
  return weight >= WEIGHTS.TARGET_BY_LINK;
}

/** A file of variables or mixins compiles to no rule. So does a sheet that its author has not filled yet, which stays. */
function withoutEmpty(entries: readonly TriedEntry[]): TriedEntry[] {
  const areAllEmpty = entries.every(isEmpty);
  const isUnfilled = ({ scssPath }: TriedEntry): boolean =>
    /^(admin|editor|login|print)$/.test(roleOf(scssPath) ?? '') || (areAllEmpty && isMainName(scssPath));
  return entries.filter((entry) => !isEmpty(entry) || isUnfilled(entry));
}

function isEmpty({ css, needsPostcss }: TriedEntry): boolean {
  return !needsPostcss && !hasRules(css);
}

function sheetOf({ files, builds, links }: Evidence, { entry, target }: Match, all: readonly Match[]): Sheet {
  const isFree = (file: string): boolean => !all.some((other) => other.target.cssPath === file);
  const isKnown = (file: string): boolean =>
    files.has(file) ||
    builds.rules.some(({ output }) => output === file) ||
    linksTo(links, file).some(({ written }) => written.includes('/'));
  const minified = minifiedNamesOf(target.cssPath).find((file) => isFree(file) && isKnown(file));
  const paths = minified ? [target.cssPath, minified] : [target.cssPath];
  return { entry, target, minified, links: paths.flatMap((file) => linksTo(links, file)) };
}

/** The paths that `entry` could have, each weighed by its first usable clue. */
async function destinationsFor(evidence: Evidence, entry: TriedEntry): Promise<Destination[]> {
  await letVisitorsIn();
  const urls = relativeReferences(entry.css).map(({ url }) => splitUrl(url).name);
  const destinations = new Map<string, Destination>();
  for (const clue of cluesFor(evidence, entry.scssPath, urls)) {
    const [cssPath] = clue;
    if (destinations.has(cssPath) || !mayWrite(evidence, entry, cssPath)) continue;
    const destination = await weigh(evidence, entry, clue, urls);
    if (destination) destinations.set(cssPath, destination);
  }
  await letVisitorsIn();
  return [...destinations.values()];
}

/** An entry must not replace a library's file, CSS that the Sass loads, or the minified copy of another file. */
function mayWrite({ files, cssFiles, isLibrary }: Evidence, { scssPath }: TriedEntry, cssPath: string): boolean {
  const isCopy = isMinified(cssPath) && files.has(cssPath.replace(/[.-]min\.css$/, '.css'));
  const isForeign = isLibrary(cssPath) || (files.has(cssPath) && !cssFiles.includes(cssPath));
  return !isCopy && !isForeign && pairsSchema.safeParse([{ scssPath, cssPath }]).success;
}

async function weigh(
  evidence: Evidence,
  { scssPath, css, selectors }: TriedEntry,
  [cssPath, code, params]: Clue,
  urls: readonly string[],
): Promise<Destination | undefined> {
  const { files, links } = evidence;
  const shipped = files.has(cssPath) ? await files.text(cssPath) : '';
  // WordPress knows a theme by this header, so CSS that lacks it was never meant for that file.
  const losesHeader = shipped.slice(0, 8192).includes('Theme Name:') && !css.includes('Theme Name:');
  if (losesHeader && WEIGHTS[code] < WEIGHTS.TARGET_BY_BUILD) return undefined;

  const shippedSelectors = await selectorsIn(shipped);
  const shared = overlap(selectors, shippedSelectors);
  const workingUrls = urls.filter((url) => files.has(path.posix.join(path.posix.dirname(cssPath), url)));
  // The bonus breaks ties between clues of the same kind. It is smaller than the gap between two kinds.
  const bonus =
    8 * shared +
    4 * Number(links.some((link) => isLinkTo(link, cssPath))) +
    3 * (workingUrls.length / Math.max(urls.length, 1)) +
    2 * Number(haveSameName(cssPath, scssPath)) +
    Number(cssPath === guessTarget(scssPath)) +
    Number(!isMinified(cssPath));
  const weight = (code === 'TARGET_BY_BUILD' && !files.has(cssPath) ? UNBUILT_WEIGHT : WEIGHTS[code]) + bonus;
  const isGuess = weight < WEIGHTS.TARGET_BY_LINK || (code === 'TARGET_BY_LINK' && !isConfirmed(evidence, cssPath));
  // A linked file that only has a fitting name may be written by hand, or be another entry's.
  const isRelated = WEIGHTS[code] > WEIGHTS.TARGET_EXISTS || shippedSelectors.size === 0 || shared >= RELATED_OVERLAP;
  const isLinked = !isGuess && isRelated && linkThatLoads(evidence, cssPath) !== undefined;
  return { cssPath, reason: { code, params }, weight: weight + (isLinked ? LINKED_WEIGHT : 0), isGuess };
}

/** A link gives only the end of a URL, so its folder is a guess unless other files confirm it. */
function isConfirmed({ files, links }: Evidence, cssPath: string): boolean {
  const hasFiles = files.matching(new RegExp(`^${escapeRegExp(path.posix.dirname(cssPath))}/[^/]+\\.css$`)).length > 0;
  // Paths in a top-level page, in PHP and in a manifest are relative to the theme's folder.
  const isRelativeToTheme = ({ template, written }: TemplateLink): boolean =>
    written === cssPath && /\.(php|yml)$|^[^/]+\.html?$/.test(template);
  return hasFiles || links.some(isRelativeToTheme);
}
