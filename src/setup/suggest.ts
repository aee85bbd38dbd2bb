import path from 'node:path';
import { Roots } from '../compiler/config/index.ts';
import type { Pool } from '../compiler/engine/index.ts';
import { versionInManifest } from '../compiler/pipeline/index.ts';
import { hasRules } from '../compiler/syntax/index.ts';
import { Disk } from '../files/disk.ts';
import { diagnose, type Position } from '../shared/diagnostic.ts';
import type { Problem } from '../shared/error.ts';
import { type Language, message } from '../shared/messages.ts';
import type { Diagnostic, Locked } from '../shared/types/index.ts';
import type { SassVersion } from '../shared/types/settings.ts';
import type { Progress, SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { MAX_FILES, stemOfFile } from '../site/inventory/theme-files.ts';
import { refuseMissingTheme } from '../site/status/freshness.ts';
import { type Evidence, gatherEvidence } from './evidence.ts';
import { withMirrored } from './mirrored.ts';
import { isMainName, roleOf } from './names.ts';
import { withPostcssNotice } from './postcss.ts';
import { assignRoles, type Sheet, waitsForInstall } from './roles.ts';
import { tryOtherVersion } from './sass-version.ts';
import { hasHeader, needsCopies, proposeTargets } from './settings.ts';
import { destinationsFor, isMinified } from './targets.ts';
import { candidatesIn, type Trials, type TriedEntry, tryEntries } from './trials.ts';

/** How a proposal is asked for. */
export interface SuggestOptions {
  /** The language of the reasons. Default: English. */
  readonly language?: Language;
  readonly onProgress?: (progress: Progress) => void;
}

const MAX_PROBLEMS = 5;

/** Proposes pairs and settings for the theme as it is on the disk. It stores and writes nothing. */
export async function suggest(
  pool: Pool,
  snapshot: Snapshot,
  locked: Locked,
  { language = 'en', onProgress }: SuggestOptions = {},
): Promise<Suggestion> {
  const { config, outputDir } = snapshot;
  refuseMissingTheme(new Roots(config));
  const evidence = await gatherEvidence(config);
  const candidates = candidatesOf(evidence);
  const scripted = locked.loadPaths ? null : evidence.builds.loadPaths;
  const attempt = (sassVersion: SassVersion, sources: readonly string[], tell?: typeof onProgress): Promise<Trials> =>
    tryEntries(pool, { ...config, sassVersion }, sources, scripted, tell);
  const named = (!locked.sassVersion && versionInManifest(evidence.files.roots)) || config.sassVersion;
  const first = { sassVersion: named, trials: await attempt(named, candidates, onProgress) };
  const { sassVersion, trials } =
    (!locked.sassVersion && (await tryOtherVersion(named, first.trials, candidates, attempt))) || first;
  const { entries, failures, loadPaths, untried } = trials;
  const targeted = await giveTargets(evidence, withoutEmpty(entries));
  const emptying = await thatEmptyTheirTarget(evidence, targeted);
  const sheets = targeted.filter((sheet) => !emptying.includes(sheet));
  const { proposals, main, brokenMain } = assignRoles(evidence, sheets, failures);

  const headed = new Set<string>();
  for (const sheet of sheets) if (await hasHeader(evidence, sheet)) headed.add(sheet.entry.scssPath);

  const disk = new Disk();
  const pairs = (await withMirrored(evidence, proposals, sheets)).map(({ reasons, ...pair }): SuggestedPair => {
    const keepsHeader = headed.has(pair.scssPath);
    const hasMinifiedSibling = proposals.some(
      ({ scssPath, cssPath }) => scssPath === pair.scssPath && isMinified(cssPath),
    );
    // If a sheet has a minified sibling, the plain file is the one for people to read.
    const outputStyle = isMinified(pair.cssPath)
      ? 'compressed'
      : keepsHeader || (hasMinifiedSibling && pair.context === 'none')
        ? 'expanded'
        : undefined;
    const all: readonly Problem[] =
      outputStyle === 'expanded' && keepsHeader ? [...reasons, { code: 'KEEPS_HEADER' }] : reasons;
    return {
      ...pair,
      ...(outputStyle && { outputStyle }),
      replaces: disk.stat(path.join(outputDir, pair.cssPath)) !== null,
      reason: all.map(({ code, params }) => message(code, params, language)).join(' '),
    };
  });

  const chosen = sheets.filter(({ entry }) =>
    pairs.some(({ scssPath, recommended }) => recommended && scssPath === entry.scssPath),
  );
  const targets =
    main && !locked.targets && !snapshot.settings.targets ? await proposeTargets(evidence, main) : undefined;
  const copies =
    !locked.copyAssets && !snapshot.settings.copyAssets && chosen.some((sheet) => needsCopies(evidence, sheet));
  const problems = [
    ...(evidence.files.isCut ? [diagnose('TOO_MANY_FILES', { limit: MAX_FILES })] : []),
    ...(untried > 0 ? [diagnose('TOO_MANY_ENTRIES', { count: untried })] : []),
    ...evidence.files.unlisted.map((folder) => diagnose('FOLDER_SKIPPED', { path: folder })),
    ...emptying.map(({ entry, target }) => diagnose('SOURCE_EMPTY', { path: entry.scssPath, target: target.cssPath })),
    // Beside an entry that works, a file that does not compile is most often a partial that nothing uses any more.
    ...[...new Set([...(brokenMain ? [brokenMain] : []), ...failures])]
      .filter(
        ({ scssPath, error }) =>
          !main || error.code !== 'SASS_ERROR' || isMainName(scssPath) || error.advice || isShipped(evidence, scssPath),
      )
      .slice(0, MAX_PROBLEMS)
      .map(({ scssPath, error }) => ({
        ...error,
        ...diagnose(
          scssPath === brokenMain?.scssPath && waitsForInstall(error) ? 'MAIN_WAITS' : 'ENTRY_FAILS',
          { path: scssPath, cause: error.message },
          positionOfError(error),
        ),
        cause: error,
      })),
  ];
  const suggestion = {
    pairs,
    settings: {
      ...(loadPaths.length > 0 && { loadPaths: [...snapshot.settings.loadPaths, ...loadPaths] }),
      ...(sassVersion !== config.sassVersion && { sassVersion }),
      ...(targets && { targets }),
      ...(copies && { copyAssets: true }),
    },
    problems,
  };
  return withPostcssNotice(suggestion, entries, main?.entry);
}

/** The candidates for entries, the likeliest first, since a huge theme has more than we try. */
function candidatesOf(evidence: Evidence): string[] {
  const isScripted = (file: string): boolean => evidence.builds.rules.some(({ input }) => input === file);
  const linked = new Set(
    evidence.links.filter(({ kind }) => kind !== 'aside').map(({ written }) => stemOfFile(written)),
  );
  const inLayouts = new Set(
    evidence.links.filter(({ inLayout }) => inLayout).map(({ written }) => stemOfFile(written)),
  );
  const shipped = new Set(evidence.cssFiles.map(stemOfFile));
  const likelihood = (file: string): number =>
    16 * Number(inLayouts.has(stemOfFile(file))) +
    8 * Number(linked.has(stemOfFile(file))) +
    4 * Number(isScripted(file)) +
    2 * Number(isMainName(file)) +
    Number(shipped.has(stemOfFile(file))) -
    file.split('/').length / 100;
  return candidatesIn(evidence.sources, evidence.isLibrary, isScripted)
    .map((file) => ({ file, likelihood: likelihood(file) }))
    .sort((a, b) => b.likelihood - a.likelihood || (a.file < b.file ? -1 : 1))
    .map(({ file }) => file);
}

/** A file of variables or mixins compiles too, but to no rule. So does a sheet that its author has not filled yet. */
function withoutEmpty(entries: readonly TriedEntry[]): TriedEntry[] {
  const filled = entries.filter(({ css, needsPostcss }) => needsPostcss || hasRules(css));
  const isAwaited = ({ scssPath }: TriedEntry): boolean =>
    /^(admin|editor|login|print)$/.test(roleOf(scssPath) ?? '') || (filled.length === 0 && isMainName(scssPath));
  return entries.filter((entry) => filled.includes(entry) || isAwaited(entry));
}

/** The entries that compile to no rules, and so would empty a CSS file that the theme ships. */
async function thatEmptyTheirTarget({ files }: Evidence, sheets: readonly Sheet[]): Promise<Sheet[]> {
  const emptying: Sheet[] = [];
  for (const sheet of sheets) {
    if (sheet.entry.needsPostcss) continue;
    if (!hasRules(sheet.entry.css) && hasRules(await files.text(sheet.target.cssPath))) emptying.push(sheet);
  }
  return emptying;
}

/** Where two entries could have one target, the one with the stronger evidence gets it. */
async function giveTargets(evidence: Evidence, entries: readonly TriedEntry[]): Promise<Sheet[]> {
  const options: Sheet[] = [];
  for (const entry of entries)
    options.push(...(await destinationsFor(evidence, entry)).map((target) => ({ entry, target })));
  const sheets: Sheet[] = [];
  for (const option of options.sort((a, b) => b.target.weight - a.target.weight)) {
    const clashes = ({ entry, target }: Sheet): boolean =>
      entry === option.entry || target.cssPath.toLowerCase() === option.target.cssPath.toLowerCase();
    if (!sheets.some(clashes)) sheets.push(option);
  }
  return sheets.sort((a, b) => entries.indexOf(a.entry) - entries.indexOf(b.entry));
}

function isShipped({ cssFiles }: Evidence, scssPath: string): boolean {
  return cssFiles.some((file) => stemOfFile(file) === stemOfFile(scssPath));
}

function positionOfError({ file, line, column, frame }: Diagnostic): Position {
  return { file, line, column, frame };
}
