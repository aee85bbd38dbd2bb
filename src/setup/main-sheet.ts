// Which sheet is the main one, that every page loads.
import { lettersOf } from '../site/inventory/libraries.ts';
import { stemOfFile } from '../site/inventory/theme-files.ts';
import { outputOf } from './builds/rule.ts';
import type { Evidence } from './evidence.ts';
import { haveSameName, isMainName, roleOf } from './names.ts';
import { hasEvidence, type Sheet } from './targets.ts';
import type { TemplateLink } from './templates.ts';
import type { FailedEntry } from './trials.ts';

/** How the sheets compete to be the main one. */
export interface Ranking {
  /** The likeliest first. */
  readonly sheets: readonly Sheet[];
  /** The first sheet, unless it is a secondary one too. Nothing is recommended then. */
  readonly main?: Sheet | undefined;
  /** The entry that would be the main one if it compiled. */
  readonly brokenMain?: FailedEntry | undefined;
}

/** Ranks the sheets. Between two with the same scores, the one with more CSS wins. */
export function rankSheets(evidence: Evidence, unsorted: readonly Sheet[], failures: readonly FailedEntry[]): Ranking {
  const sheets = unsorted.toSorted(
    (a, b) =>
      compare(scoresOfSheet(evidence, b), scoresOfSheet(evidence, a)) || b.entry.css.length - a.entry.css.length,
  );
  const [best] = sheets;
  if (!best) return { sheets };
  const brokenMain = failures.find((failure) => outranks(evidence, failure, best));
  const isOnSomePages = best.links.length > 0 && best.links.every(({ kind }) => kind === 'attached');
  return { sheets, main: brokenMain || isOnSomePages ? undefined : best, brokenMain };
}

/** Whether `npm install` may be all that an entry lacks. */
export function waitsForInstall({ advice }: FailedEntry['error']): boolean {
  return advice?.code === 'IMPORT_NOT_INSTALLED' || advice?.code === 'IMPORT_NOTHING_INSTALLED';
}

/** Whether an entry that fails would be the main sheet if it compiled, in place of `best`. */
function outranks(evidence: Evidence, { scssPath, error }: FailedEntry, best: Sheet): boolean {
  // A partial that a templated Sass file loads by a computed name looks like an entry, but is none.
  if (error.advice?.code === 'SOURCE_IS_TEMPLATE' && !hasEvidence(best.target) && !isMainName(best.entry.scssPath))
    return true;
  const links = evidence.links.filter(({ kind, written }) => kind !== 'aside' && haveSameName(written, scssPath));
  const isBuilt =
    links.length > 0 ||
    evidence.cssFiles.some((file) => haveSameName(file, scssPath)) ||
    evidence.builds.rules.some((rule) => outputOf(rule, scssPath));
  const difference = compare(scoresOf(evidence, scssPath, isBuilt, links), scoresOfSheet(evidence, best));
  // A file with no link, no CSS and no build rule is most often a partial that nothing uses any more.
  if (!isBuilt && !isMainName(scssPath)) return difference >= 0 && waitsForInstall(error);
  return difference > 0 || (difference === 0 && waitsForInstall(error));
}

function scoresOfSheet(evidence: Evidence, { entry, target, links }: Sheet): number[] {
  return scoresOf(evidence, entry.scssPath, hasEvidence(target), links);
}

/** The scores by which an entry competes, the most important first. */
function scoresOf(
  { ownNames }: Evidence,
  scssPath: string,
  isBuilt: boolean,
  links: readonly TemplateLink[],
): number[] {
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

function compare(a: readonly number[], b: readonly number[]): number {
  return a.map((value, at) => value - (b[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}
