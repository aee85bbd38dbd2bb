// Which sheet is the main one, and where each of the others should load.
import path from 'node:path';
import type { Problem } from '../shared/error.ts';
import type { Code } from '../shared/messages.ts';
import type { Context } from '../shared/types/index.ts';
import type { SuggestedPair } from '../shared/types/suggestion.ts';
import { lettersOf } from '../site/inventory/libraries.ts';
import { stemOfFile } from '../site/inventory/theme-files.ts';
import { outputOf } from './builds/rule.ts';
import type { Evidence } from './evidence.ts';
import { isMainName, roleOf } from './names.ts';
import { overlap } from './selectors.ts';
import { type Destination, hasEvidence } from './targets.ts';
import { isLinkTo, type TemplateLink } from './templates.ts';
import type { FailedEntry, TriedEntry } from './trials.ts';

/** An entry with the target that it has been given. */
export interface Sheet {
  readonly entry: TriedEntry;
  readonly target: Destination;
}

/** A pair that is proposed, with its reasons not yet in any language. */
export interface Proposal extends Omit<SuggestedPair, 'reason' | 'replaces'> {
  readonly reasons: readonly Problem[];
}

/** What the sheets are for. */
export interface Roles {
  readonly proposals: readonly Proposal[];
  /** Undefined if only secondary sheets compile. Nothing is recommended then. */
  readonly main?: Sheet | undefined;
  /** The entry that would be the main one if it compiled. */
  readonly brokenMain?: FailedEntry | undefined;
}

/** Sheets that share more of their selectors than this are two ways to style the same site. */
const ALTERNATIVE_OVERLAP = 0.6;
const REASONS = {
  editor: 'ROLE_EDITOR',
  login: 'ROLE_LOGIN',
  rtl: 'ROLE_RTL',
  special: 'ROLE_SPECIAL',
  sample: 'ROLE_SAMPLE',
} as const;

/** A pair for each sheet and for each minified sibling. The linked ones come first, in the order of the templates. */
export function assignRoles(evidence: Evidence, unsorted: readonly Sheet[], failures: readonly FailedEntry[]): Roles {
  const minifiedSiblingOf = ({ target }: Sheet): string | undefined =>
    ['.min.css', '-min.css']
      .map((end) => target.cssPath.replace(/\.css$/, end))
      .find(
        (file) =>
          !unsorted.some((other) => other.target.cssPath === file) &&
          (evidence.files.has(file) || isScripted(file) || linksTo(file).some(({ written }) => written.includes('/'))),
      );
  const isScripted = (file: string): boolean => evidence.builds.rules.some(({ output }) => output === file);
  const linksTo = (cssPath: string | undefined): TemplateLink[] =>
    evidence.links.filter((link) => cssPath !== undefined && link.kind !== 'aside' && isLinkTo(link, cssPath));
  const linksOf = (sheet: Sheet): TemplateLink[] => [
    ...linksTo(sheet.target.cssPath),
    ...linksTo(minifiedSiblingOf(sheet)),
  ];

  const ranks = new Map(
    unsorted.map((sheet) => [
      sheet,
      [...rankOf(evidence, sheet.entry.scssPath, hasEvidence(sheet.target), linksOf(sheet)), sheet.entry.css.length],
    ]),
  );
  const sheets = unsorted.toSorted((a, b) => compareRanks(ranks.get(b) ?? [], ranks.get(a) ?? []));
  const [main] = sheets;
  if (!main) return { proposals: [] };
  const brokenMain = failures.find((failure) => outranks(evidence, failure, main, ranks.get(main) ?? []));
  const hasMain = !brokenMain && !(linksOf(main).length > 0 && linksOf(main).every(({ kind }) => kind === 'attached'));
  const linked: Sheet[] = [];

  const proposals = sheets.flatMap((sheet): Proposal[] => {
    const { entry, target } = sheet;
    const role = roleOf(entry.scssPath);
    const links = linksOf(sheet);
    const { reason, ...loading } = loadingOf(sheet, {
      main: hasMain ? main : undefined,
      linked,
      links,
      mainLinks: hasMain ? linksOf(main) : [],
    });
    if (loading.context === 'frontend' && !loading.media) linked.push(sheet);
    // If there is evidence of how the main sheet is built, a sheet with no such evidence is probably unused.
    const isBeside = path.posix.dirname(entry.scssPath) === path.posix.dirname(main.entry.scssPath);
    const belongs = hasEvidence(target) || (isBeside && (role !== undefined || !hasEvidence(main.target)));
    const recommended = hasMain && (sheet === main || (belongs && role !== 'sample'));
    const pair: Proposal = {
      scssPath: entry.scssPath,
      cssPath: target.cssPath,
      ...loading,
      recommended,
      ...(target.isGuess && { guess: true }),
      reasons: [{ code: reason }, target.reason, ...(target.isGuess ? [{ code: 'TARGET_IS_GUESS' } as const] : [])],
    };

    const minified = minifiedSiblingOf(sheet);
    if (!minified) return [pair];
    const unlinked = { scssPath: entry.scssPath, context: 'none', recommended } as const;
    if (linksTo(minified).length <= linksTo(target.cssPath).length) {
      return [
        pair,
        { ...unlinked, cssPath: minified, reasons: [{ code: 'ROLE_TWIN', params: { path: target.cssPath } }] },
      ];
    }
    const template = linksTo(minified)[0]?.template ?? '';
    return [
      { ...pair, cssPath: minified, reasons: [{ code: reason }, { code: 'TARGET_BY_LINK', params: { template } }] },
      { ...unlinked, cssPath: target.cssPath, reasons: [{ code: 'ROLE_TWIN', params: { path: minified } }] },
    ];
  });
  const order = ({ recommended, context }: Proposal): number => (recommended ? Number(context === 'none') : 2);
  const sorted = [...proposals.slice(0, 1), ...proposals.slice(1).sort((a, b) => order(a) - order(b))];
  // Later rules win in CSS, so the sheets of one page must keep the order that its template gives them.
  const { template } = linksOf(main).find(({ inLayout }) => inLayout) ?? linksOf(main)[0] ?? {};
  const positionOf = ({ scssPath, context, recommended }: Proposal): number => {
    const links =
      context === 'frontend' && recommended
        ? linksOf(sheets.find(({ entry }) => entry.scssPath === scssPath) as Sheet)
        : [];
    const position = evidence.links.findIndex((link) => link.template === template && links.includes(link));
    return position < 0 ? evidence.links.length : position;
  };
  return {
    proposals: sorted.sort((a, b) => positionOf(a) - positionOf(b)),
    main: hasMain ? main : undefined,
    brokenMain,
  };
}

/**
 * Whether `failure` would be the main sheet if it compiled. If so, `best`, the best entry that does compile, must not
 * become the main sheet.
 */
function outranks(
  evidence: Evidence,
  { scssPath, error }: FailedEntry,
  best: Sheet,
  bestRank: readonly number[],
): boolean {
  // A partial that a templated Sass file loads by a computed name looks like an entry, but is none.
  if (error.advice?.code === 'SOURCE_IS_TEMPLATE' && !hasEvidence(best.target) && !isMainName(best.entry.scssPath))
    return true;
  const isNamesake = (file: string): boolean => stemOfFile(file) === stemOfFile(scssPath);
  const links = evidence.links.filter(({ kind, written }) => kind !== 'aside' && isNamesake(written));
  const isBuilt =
    links.length > 0 ||
    evidence.cssFiles.some(isNamesake) ||
    evidence.builds.rules.some((rule) => outputOf(rule, scssPath));
  const difference = compareRanks(rankOf(evidence, scssPath, isBuilt, links), bestRank);
  // A file with no link, no CSS and no build rule is most often a partial that nothing uses any more.
  if (!isBuilt && !isMainName(scssPath)) return difference >= 0 && waitsForInstall(error);
  return difference > 0 || (difference === 0 && waitsForInstall(error));
}

/** Whether `npm install` may be all that an entry lacks. */
export function waitsForInstall({ advice }: FailedEntry['error']): boolean {
  return advice?.code === 'IMPORT_NOT_INSTALLED' || advice?.code === 'IMPORT_NOTHING_INSTALLED';
}

/**
 * The scores by which entries compete to be the main sheet, the most important first. The size of the CSS breaks a tie.
 */
function rankOf({ ownNames }: Evidence, scssPath: string, isBuilt: boolean, links: readonly TemplateLink[]): number[] {
  const role = roleOf(scssPath);
  const inLayouts = links.filter(({ inLayout, media }) => inLayout && !media);
  const name = lettersOf(stemOfFile(scssPath));
  return [
    // A `<link>` in a layout outweighs a file name that suggests the admin area or a colour scheme.
    role === undefined || ((role === 'admin' || role === 'special') && inLayouts.some(({ kind }) => kind === 'tag')),
    inLayouts.length > 0,
    inLayouts.filter(({ kind }) => kind === 'tag').length,
    links.length === 0 || links.some(({ kind }) => kind !== 'attached'),
    isBuilt,
    isMainName(scssPath) || (name.length > 2 && ownNames.some((own) => own.endsWith(name))),
  ].map(Number);
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, at) => value - (b[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

interface Surroundings {
  readonly main: Sheet | undefined;
  /** The sheets that will be on every page so far. */
  readonly linked: readonly Sheet[];
  readonly links: readonly TemplateLink[];
  readonly mainLinks: readonly TemplateLink[];
}

function loadingOf(
  sheet: Sheet,
  { main, linked, links, mainLinks }: Surroundings,
): { context: Context; media?: string; reason: Code } {
  const role = roleOf(sheet.entry.scssPath);
  const media = links.find((link) => link.media)?.media ?? (role === 'print' ? 'print' : undefined);
  if (media === 'print') return { context: 'frontend', media, reason: 'ROLE_PRINT' };
  const hasTag = links.some(({ kind }) => kind === 'tag');
  if (sheet === main && (!role || hasTag || role === 'special' || role === 'sample'))
    return { context: 'frontend', reason: 'ROLE_MAIN' };

  // A sheet is on every page if each template that links the main sheet links it too, with no extra condition.
  const isCompanion = (other: TemplateLink, mains: TemplateLink): boolean =>
    other.template === mains.template && (other.kind === 'tag' || (!role && other.indent <= mains.indent));
  const isEverywhere =
    mainLinks.length > 0 && mainLinks.every((mains) => links.some((other) => isCompanion(other, mains)));
  // A manifest lists what loads together, so nothing in it is an alternative to the rest.
  const isListed = links.some(({ template }) => template.endsWith('.yml'));
  const isAlternative = !media && !isListed && linked.some((other) => areAlternatives(sheet, other, hasTag));
  if (isEverywhere && !isAlternative) return { context: 'frontend', ...(media && { media }), reason: 'ROLE_LINKED' };
  if (role === 'admin') return { context: 'admin', reason: 'ROLE_ADMIN' };
  if (role && role !== 'print') return { context: 'none', reason: REASONS[role] };
  return {
    context: 'none',
    reason: isAlternative ? 'ROLE_ALTERNATIVE' : links.length > 0 ? 'ROLE_SOME_PAGES' : 'ROLE_UNLINKED',
  };
}

/**
 * Whether a site would load only one of two sheets. Names such as `theme` and `theme-blue` suggest so, unless a
 * `<link>` loads the sheet. Then only shared selectors count.
 */
function areAlternatives(a: Sheet, b: Sheet, hasTag: boolean): boolean {
  const [first, second] = [a, b].map(({ entry }) =>
    path.posix.join(entry.scssPath, '..', stemOfFile(entry.scssPath).split(/[-_.]/)[0] as string),
  );
  return (!hasTag && first === second) || overlap(a.entry.selectors, b.entry.selectors) > ALTERNATIVE_OVERLAP;
}
