// Set-up reads a theme's files, compiles each likely entry, gives each its CSS path, and decides where each should load.
import path from 'node:path';
import { Roots } from '../compiler/config/index.ts';
import type { Pool } from '../compiler/engine/index.ts';
import { Disk } from '../files/disk.ts';
import { because, diagnose } from '../shared/diagnostic.ts';
import { type Language, message } from '../shared/messages.ts';
import type { Diagnostic, Locked } from '../shared/types/index.ts';
import type { Progress, SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { cmsOf } from '../site/inventory/cms.ts';
import { MAX_FILES } from '../site/inventory/theme-files.ts';
import { refuseMissingTheme } from '../site/status/freshness.ts';
import { type Evidence, gatherEvidence } from './evidence.ts';
import { type Ranking, rankSheets, waitsForInstall } from './main-sheet.ts';
import { haveSameName, isMainName, isMinified } from './names.ts';
import { type Proposal, proposePairs, withMirrored } from './roles.ts';
import { hasHeader, needsCopies, proposeTargets } from './settings.ts';
import { assignTargets } from './targets.ts';
import { type FailedEntry, tryCandidates } from './trials.ts';

/** How a proposal is asked for. */
export interface SuggestOptions {
  /** The language of the reasons. Default: English. */
  readonly language?: Language;
  readonly onProgress?: (progress: Progress) => void;
  /** Whether the theme of a CMS is served by that CMS, behind our proxy. A host that mounts us has pages of its own. */
  readonly isProxy?: boolean | undefined;
}

const MAX_FAILURES = 5;

/** Proposes pairs and settings for the theme as it is on the disk. It stores and writes nothing. */
export async function suggest(
  pool: Pool,
  { config, outputDir, settings }: Snapshot,
  locked: Locked,
  { language = 'en', onProgress, isProxy }: SuggestOptions = {},
): Promise<Suggestion> {
  refuseMissingTheme(new Roots(config));
  const evidence = await gatherEvidence(config);
  const trials = await tryCandidates(pool, config, locked, evidence, onProgress);
  const { sheets, emptying } = await assignTargets(evidence, trials.entries);
  const ranking = rankSheets(evidence, sheets, trials.failures);
  const { main } = ranking;
  const proposals = await withMirrored(evidence, proposePairs(evidence, ranking));

  const pairs: SuggestedPair[] = [];
  for (const proposal of proposals) {
    const { sheet, reasons, ...pair } = await withOutputStyle(evidence, proposal, proposals);
    pairs.push({
      scssPath: sheet.entry.scssPath,
      ...pair,
      // If the main sheet needs PostCSS, nothing is recommended, so that set-up can be run whole once that option is on.
      recommended: pair.recommended && !sheet.entry.needsPostcss && !main?.entry.needsPostcss,
      replaces: new Disk().stat(path.join(outputDir, pair.cssPath)) !== null,
      reason: reasons.map(({ code, params }) => message(code, params, language)).join(' '),
    });
  }

  const isUnset = (name: 'targets' | 'copyAssets'): boolean => !locked[name] && !settings[name];
  const targets = main && isUnset('targets') ? await proposeTargets(evidence, main) : undefined;
  const copyAssets =
    isUnset('copyAssets') && proposals.some((one) => one.recommended && needsCopies(evidence, one.sheet));
  // A CMS's theme links its own CSS. An added link would restyle the CMS's sign-in page, and any other theme.
  const stopsLinking = isProxy && settings.autoEnqueue && !locked.autoEnqueue && cmsOf(config.root) !== undefined;
  const postcss = [main, ...proposals.map(({ sheet }) => sheet)].map((one) => one?.entry.needsPostcss).find(Boolean);
  return {
    pairs,
    settings: {
      ...(trials.loadPaths.length > 0 && { loadPaths: [...settings.loadPaths, ...trials.loadPaths] }),
      ...(trials.sassVersion !== config.sassVersion && { sassVersion: trials.sassVersion }),
      ...(targets && { targets }),
      ...(copyAssets && { copyAssets }),
      ...(stopsLinking && { autoEnqueue: false }),
    },
    problems: [
      ...(postcss ? [postcss] : []),
      ...(evidence.files.isCut ? [diagnose('TOO_MANY_FILES', { limit: MAX_FILES })] : []),
      ...(trials.untried > 0 ? [diagnose('TOO_MANY_ENTRIES', { count: trials.untried })] : []),
      ...evidence.files.unlisted.map((folder) => diagnose('FOLDER_SKIPPED', { path: folder })),
      ...emptying.map(({ entry, target }) =>
        diagnose('SOURCE_EMPTY', { path: entry.scssPath, target: target.cssPath }),
      ),
      ...describeFailures(evidence, ranking, trials.failures),
    ],
  };
}

/** `proposal` with an output style of its own, if the site's would not suit its file. */
async function withOutputStyle(evidence: Evidence, proposal: Proposal, all: readonly Proposal[]): Promise<Proposal> {
  const { sheet, cssPath, context, reasons } = proposal;
  if (isMinified(cssPath)) return { ...proposal, outputStyle: 'compressed' };
  if (await hasHeader(evidence, sheet))
    return { ...proposal, outputStyle: 'expanded', reasons: [...reasons, { code: 'KEEPS_HEADER' }] };
  // Beside a minified copy, a file that no page loads is the one for people to read.
  const hasMinifiedCopy = all.some((other) => other.sheet === sheet && isMinified(other.cssPath));
  return hasMinifiedCopy && context === 'none' ? { ...proposal, outputStyle: 'expanded' } : proposal;
}

function describeFailures(
  { cssFiles }: Evidence,
  { main, brokenMain }: Ranking,
  failures: readonly FailedEntry[],
): Diagnostic[] {
  // Beside an entry that works, a file that does not compile is most often a partial that nothing uses any more.
  const matters = ({ scssPath, error }: FailedEntry): boolean =>
    !main ||
    error.code !== 'SASS_ERROR' ||
    error.advice !== undefined ||
    isMainName(scssPath) ||
    cssFiles.some((file) => haveSameName(file, scssPath));
  return [...new Set([brokenMain ?? [], failures].flat())]
    .filter(matters)
    .slice(0, MAX_FAILURES)
    .map(({ scssPath, error }) => {
      const code = scssPath === brokenMain?.scssPath && waitsForInstall(error) ? 'MAIN_WAITS' : 'ENTRY_FAILS';
      return { ...error, ...because(code, { path: scssPath }, error) };
    });
}
