// Which sheet is the main one, and where each of the others should load.
import path from 'node:path';
import type { Problem } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import type { Context } from '../../shared/types/index.ts';
import type { SuggestedPair } from '../../shared/types/suggestion.ts';
import type { Evidence } from './evidence.ts';
import { plain } from './libraries.ts';
import { isMainName, roleOf } from './names.ts';
import { overlap } from './selectors.ts';
import { hasEvidence, type Target } from './targets.ts';
import { isLinkTo, type TemplateLink } from './templates.ts';
import { stemOfFile } from './theme-files.ts';
import type { Entry } from './trials.ts';

/** An entry with the target that it has been given. */
export interface Sheet {
  readonly entry: Entry;
  readonly target: Target;
}

/** A pair that is proposed, with its reasons not yet in any language. */
export interface Proposal extends Omit<SuggestedPair, 'reason' | 'replaces'> {
  readonly reasons: readonly Problem[];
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

/** A pair for each sheet and for each minified twin, with the main one first and the linked ones next. */
export function assignRoles(evidence: Evidence, unsorted: readonly Sheet[]): Proposal[] {
  const twinOf = ({ target }: Sheet): string | undefined =>
    ['.min.css', '-min.css']
      .map((end) => target.cssPath.replace(/\.css$/, end))
      .find(
        (file) =>
          !unsorted.some((other) => other.target.cssPath === file) &&
          (evidence.files.has(file) || isScripted(file) || linksTo(file).some(({ written }) => written.includes('/'))),
      );
  const isScripted = (file: string): boolean => evidence.scripts.builds.some(({ output }) => output === file);
  const linksTo = (cssPath: string | undefined): TemplateLink[] =>
    evidence.links.filter((link) => cssPath !== undefined && link.kind !== 'aside' && isLinkTo(link, cssPath));
  const linksOf = (sheet: Sheet): TemplateLink[] => [...linksTo(sheet.target.cssPath), ...linksTo(twinOf(sheet))];

  const ranks = new Map(unsorted.map((sheet) => [sheet, rankOf(evidence, sheet, linksOf(sheet))]));
  const sheets = unsorted.toSorted((a, b) => compareRanks(ranks.get(b) ?? [], ranks.get(a) ?? []));
  const [main] = sheets;
  if (!main) return [];
  const linked: Sheet[] = [];

  const proposals = sheets.flatMap((sheet): Proposal[] => {
    const { entry, target } = sheet;
    const role = roleOf(entry.scssPath);
    const links = linksOf(sheet);
    const { reason, ...place } = placeOf(sheet, { main, linked, links, mainLinks: linksOf(main) });
    if (place.context === 'frontend' && !place.media) linked.push(sheet);
    // A theme that shows how it builds its main sheet would show it for the others too.
    const isBeside = path.posix.dirname(entry.scssPath) === path.posix.dirname(main.entry.scssPath);
    const belongs = hasEvidence(target) || (isBeside && (role !== undefined || !hasEvidence(main.target)));
    const recommended = sheet === main || (belongs && role !== 'sample');
    const pair: Proposal = {
      scssPath: entry.scssPath,
      cssPath: target.cssPath,
      ...place,
      recommended,
      reasons: [{ code: reason }, target.reason],
    };

    const twin = twinOf(sheet);
    if (!twin) return [pair];
    const unlinked = { scssPath: entry.scssPath, context: 'none', recommended } as const;
    if (linksTo(twin).length <= linksTo(target.cssPath).length) {
      return [pair, { ...unlinked, cssPath: twin, reasons: [{ code: 'ROLE_TWIN', params: { path: target.cssPath } }] }];
    }
    const template = linksTo(twin)[0]?.template ?? '';
    return [
      { ...pair, cssPath: twin, reasons: [{ code: reason }, { code: 'TARGET_BY_LINK', params: { template } }] },
      { ...unlinked, cssPath: target.cssPath, reasons: [{ code: 'ROLE_TWIN', params: { path: twin } }] },
    ];
  });
  const order = ({ recommended, context }: Proposal): number => (recommended ? Number(context === 'none') : 2);
  return [...proposals.slice(0, 1), ...proposals.slice(1).sort((a, b) => order(a) - order(b))];
}

/** What speaks for a sheet being the main one, the weightiest point first. */
function rankOf({ ownNames }: Evidence, { entry, target }: Sheet, links: readonly TemplateLink[]): number[] {
  const role = roleOf(entry.scssPath);
  const inLayouts = links.filter(({ inLayout, media }) => inLayout && !media);
  const name = plain(stemOfFile(entry.scssPath));
  return [
    // A page's own tag outweighs a name that sounds like the admin area or a colour scheme.
    role === undefined || ((role === 'admin' || role === 'special') && inLayouts.some(({ kind }) => kind === 'tag')),
    inLayouts.length > 0,
    inLayouts.filter(({ kind }) => kind === 'tag').length,
    hasEvidence(target),
    isMainName(entry.scssPath) || (name.length > 2 && ownNames.some((own) => own.endsWith(name))),
    entry.css.length,
  ].map(Number);
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, at) => value - (b[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

interface Surroundings {
  readonly main: Sheet;
  /** The sheets that will be on every page so far. */
  readonly linked: readonly Sheet[];
  readonly links: readonly TemplateLink[];
  readonly mainLinks: readonly TemplateLink[];
}

function placeOf(
  sheet: Sheet,
  { main, linked, links, mainLinks }: Surroundings,
): { context: Context; media?: string; reason: Code } {
  const role = roleOf(sheet.entry.scssPath);
  const media = links.find((link) => link.media)?.media ?? (role === 'print' ? 'print' : undefined);
  if (media === 'print') return { context: 'frontend', media, reason: 'ROLE_PRINT' };
  const hasTag = links.some(({ kind }) => kind === 'tag');
  if (sheet === main && (!role || hasTag || role === 'special' || role === 'sample'))
    return { context: 'frontend', reason: 'ROLE_MAIN' };

  // It is on every page if each template that links the main sheet links this one too, and under no more conditions.
  const isCompanion = (other: TemplateLink, mains: TemplateLink): boolean =>
    other.template === mains.template && (other.kind === 'tag' || (!role && other.indent <= mains.indent));
  const isEverywhere =
    mainLinks.length > 0 && mainLinks.every((mains) => links.some((other) => isCompanion(other, mains)));
  const isAlternative = !media && linked.some((other) => areAlternatives(sheet, other, hasTag));
  if (isEverywhere && !isAlternative) return { context: 'frontend', ...(media && { media }), reason: 'ROLE_LINKED' };
  if (role === 'admin') return { context: 'admin', reason: 'ROLE_ADMIN' };
  if (role && role !== 'print') return { context: 'none', reason: REASONS[role] };
  return {
    context: 'none',
    reason: isAlternative ? 'ROLE_ALTERNATIVE' : links.length > 0 ? 'ROLE_SOME_PAGES' : 'ROLE_UNLINKED',
  };
}

/** Code picks between `theme` and `theme-blue` by name. Where a tag links the sheet, only its rules can tell. */
function areAlternatives(a: Sheet, b: Sheet, hasTag: boolean): boolean {
  const [first, second] = [a, b].map(({ entry }) =>
    path.posix.join(entry.scssPath, '..', stemOfFile(entry.scssPath).split(/[-_.]/)[0] as string),
  );
  return (!hasTag && first === second) || overlap(a.entry.selectors, b.entry.selectors) > ALTERNATIVE_OVERLAP;
}
