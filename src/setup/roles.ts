// Turns sheets into pairs, and decides where each pair should load.
import path from 'node:path';
import type { Problem } from '../shared/error.ts';
import type { Code } from '../shared/messages.ts';
import type { SuggestedPair } from '../shared/types/suggestion.ts';
import { mirroredNamesOf } from '../site/inventory/mirrored-names.ts';
import { stemOfFile } from '../site/inventory/theme-files.ts';
import type { Evidence } from './evidence.ts';
import type { Ranking } from './main-sheet.ts';
import { roleOf } from './names.ts';
import { overlap, selectorsIn } from './selectors.ts';
import { hasEvidence, type Sheet } from './targets.ts';
import { linksTo, type TemplateLink } from './templates.ts';

/** A pair that is proposed, with its reasons not yet in any language. */
export interface Proposal extends Omit<SuggestedPair, 'scssPath' | 'reason' | 'replaces'> {
  readonly sheet: Sheet;
  readonly reasons: readonly Problem[];
}

type Loading = Pick<Proposal, 'context' | 'media'> & { readonly reason: Code };

/** Sheets that share more of their selectors than this are two ways to style the same site. */
const ALTERNATIVE_OVERLAP = 0.6;
const REASONS = {
  editor: 'ROLE_EDITOR',
  login: 'ROLE_LOGIN',
  rtl: 'ROLE_RTL',
  special: 'ROLE_SPECIAL',
  sample: 'ROLE_SAMPLE',
} as const;

/** A pair for each sheet and for each minified copy. The linked ones come first, in the order of the templates. */
export function proposePairs(evidence: Evidence, { sheets, main }: Ranking): Proposal[] {
  const onEveryPage: Sheet[] = [];
  const proposals = sheets.flatMap((sheet) => {
    const loading = loadingOf(sheet, main, onEveryPage);
    if (loading.context === 'frontend' && !loading.media) onEveryPage.push(sheet);
    return pairsOf(evidence, sheet, loading, main !== undefined && isRecommended(sheet, main));
  });

  // Later rules win in CSS, so the sheets of one page must keep the order that its template gives them.
  const { template } = main?.links.find(({ inLayout }) => inLayout) ?? main?.links[0] ?? {};
  const positionOf = ({ sheet, context, recommended }: Proposal): number => {
    const links = context === 'frontend' && recommended ? sheet.links : [];
    const position = evidence.links.findIndex((link) => link.template === template && links.includes(link));
    return position < 0 ? evidence.links.length : position;
  };
  const groupOf = (pair: Proposal): number =>
    pair === proposals[0] ? -1 : pair.recommended ? Number(pair.context === 'none') : 2;
  return proposals.toSorted((a, b) => positionOf(a) - positionOf(b) || groupOf(a) - groupOf(b));
}

/** `proposals`, each followed by a mirrored pair if the theme ships a right-to-left sheet with no source of its own. */
export async function withMirrored({ files }: Evidence, proposals: readonly Proposal[]): Promise<Proposal[]> {
  const all: Proposal[] = [];
  const isFree = (file: string): boolean => ![...proposals, ...all].some(({ cssPath }) => cssPath === file);
  for (const pair of proposals) {
    all.push(pair);
    const cssPath = mirroredNamesOf(pair.cssPath).find((file) => files.has(file) && isFree(file));
    if (!cssPath) continue;
    const plain = await selectorsIn((await files.text(pair.cssPath)) || pair.sheet.entry.css);
    const mirrored = await selectorsIn(await files.text(cssPath));
    // A file with far fewer rules was written by hand, to be loaded on top of the other.
    if (mirrored.size > 0 && mirrored.size < plain.size / 2) continue;
    const { guess: _, ...rest } = pair;
    const reason = { code: 'ROLE_MIRRORED', params: { path: pair.cssPath } } as const;
    all.push({ ...rest, cssPath, direction: 'rtl', reasons: [reason] });
  }
  return all;
}

/** If there is evidence of how the main sheet is built, a sheet with no such evidence is probably unused. */
function isRecommended(sheet: Sheet, main: Sheet): boolean {
  const role = roleOf(sheet.entry.scssPath);
  const isBeside = path.posix.dirname(sheet.entry.scssPath) === path.posix.dirname(main.entry.scssPath);
  const belongs = hasEvidence(sheet.target) || (isBeside && (role !== undefined || !hasEvidence(main.target)));
  return sheet === main || (belongs && role !== 'sample');
}

/** The pair of a sheet, and that of its minified copy. Of those two, only the one with more links is loaded. */
function pairsOf({ links }: Evidence, sheet: Sheet, { reason, ...loading }: Loading, recommended: boolean): Proposal[] {
  const { target, minified } = sheet;
  const pair: Proposal = {
    sheet,
    cssPath: target.cssPath,
    ...loading,
    recommended,
    ...(target.isGuess && { guess: true }),
    reasons: [{ code: reason }, target.reason, ...(target.isGuess ? [{ code: 'TARGET_IS_GUESS' } as const] : [])],
  };
  if (!minified) return [pair];

  const unlinked = (cssPath: string, loaded: string): Proposal => {
    return { sheet, cssPath, context: 'none', recommended, reasons: [{ code: 'ROLE_TWIN', params: { path: loaded } }] };
  };
  const toMinified = linksTo(links, minified);
  if (toMinified.length <= linksTo(links, target.cssPath).length) return [pair, unlinked(minified, target.cssPath)];
  const byLink = { code: 'TARGET_BY_LINK', params: { template: toMinified[0]?.template ?? '' } } as const;
  return [{ ...pair, cssPath: minified, reasons: [{ code: reason }, byLink] }, unlinked(target.cssPath, minified)];
}

/** Where a sheet loads. `onEveryPage` has the sheets of a higher rank that every page will get. */
function loadingOf(sheet: Sheet, main: Sheet | undefined, onEveryPage: readonly Sheet[]): Loading {
  const { links } = sheet;
  const role = roleOf(sheet.entry.scssPath);
  const media = links.find((link) => link.media)?.media ?? (role === 'print' ? 'print' : undefined);
  if (media === 'print') return { context: 'frontend', media, reason: 'ROLE_PRINT' };
  const hasTag = links.some(({ kind }) => kind === 'tag');
  if (sheet === main && (!role || hasTag || role === 'special' || role === 'sample'))
    return { context: 'frontend', reason: 'ROLE_MAIN' };

  // A sheet is on every page if each template that links the main sheet links it too, with no extra condition.
  const hasCompanion = ({ template, indent }: TemplateLink): boolean =>
    links.some((link) => link.template === template && (link.kind === 'tag' || (!role && link.indent <= indent)));
  const isEverywhere = main !== undefined && main.links.length > 0 && main.links.every(hasCompanion);
  // A manifest lists what loads together, so nothing in it is an alternative to the rest.
  const isListed = links.some(({ template }) => template.endsWith('.yml'));
  const isAlternative = !media && !isListed && onEveryPage.some((other) => areAlternatives(sheet, other, hasTag));
  if (isEverywhere && !isAlternative) return { context: 'frontend', ...(media && { media }), reason: 'ROLE_LINKED' };
  if (role === 'admin') return { context: 'admin', reason: 'ROLE_ADMIN' };
  if (role && role !== 'print') return { context: 'none', reason: REASONS[role] };
  if (isAlternative) return { context: 'none', reason: 'ROLE_ALTERNATIVE' };
  return { context: 'none', reason: links.length > 0 ? 'ROLE_SOME_PAGES' : 'ROLE_UNLINKED' };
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
