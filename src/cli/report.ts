import { formatBriefly, formatDiagnostic } from '../shared/diagnostic.ts';
import type { Change, Diagnostic, PairResult, PairStatus } from '../shared/types/index.ts';

export const NO_PAIRS =
  'There are no pairs. Run theme-scss init --write-config, name one (theme-scss compile scss/main.scss:css/main.css), set TSCSSCOMPILER_PAIRS, or add one on the admin page (theme-scss serve). Pairs that a site gives in code belong in theme-scss.config.js, where the command line sees them too.';

/** Whether a pair's CSS is what it should be. */
export function isUpToDate({ state }: PairStatus): boolean {
  return state === 'fresh' || state === 'held';
}

/** Prints a line for each pair, led by `word`, and its error to stderr. */
export function printPairs<Status extends PairStatus>(pairs: readonly Status[], word: (pair: Status) => string): void {
  for (const pair of pairs) {
    const { scssPath, cssPath, version, changes, error } = pair;
    const more = changes.length > 1 ? `, and ${changes.length - 1} more` : '';
    const why = changes[0] ? `  (${describe(changes[0])}${more})` : '';
    console.log(`${word(pair).padEnd(9)} ${scssPath} → ${cssPath}  ${version}${why}`);
    if (error) console.error(formatDiagnostic(error));
  }
}

/** Prints what a check did. A pair that it skipped shows its state instead, since that may be an old failure. */
export function printResults(results: readonly PairResult[]): void {
  printPairs(results, ({ outcome, state, repaired }) =>
    repaired ? 'repaired' : outcome === 'skipped' ? state : outcome,
  );
  printWarnings(results.filter(({ outcome }) => outcome === 'changed' || outcome === 'unchanged'));
  printDesignWarnings(results.filter(({ outcome }) => outcome === 'skipped'));
}

/** Prints the warnings, except deprecations. A library can have hundreds of those, and the admin page lists them. */
export function printWarnings(results: readonly Pick<PairStatus, 'warnings'>[]): void {
  for (const warning of results.flatMap(({ warnings }) => warnings)) {
    if (!['SASS_DEPRECATION', 'MORE_WARNINGS'].includes(warning.code)) printWarning(warning);
  }
}

/** Prints the warnings about values that have stopped working. They are repeated for as long as they hold. */
export function printDesignWarnings(pairs: readonly Pick<PairStatus, 'warnings'>[]): void {
  const warnings = new Set(pairs.flatMap((pair) => pair.warnings));
  for (const warning of warnings) if (/_NOT_APPLIED$|^VALUE_INVALID$/.test(warning.code)) printWarning(warning);
}

/** Prints one warning to stderr. */
export function printWarning(warning: Diagnostic): void {
  console.error(`warning: ${formatBriefly(warning)}`);
}

function describe({ kind, file }: Change): string {
  if (kind === 'unbuilt') return 'not compiled yet';
  if (kind === 'settings') return 'settings changed';
  return kind === 'output' ? `${file} is not as it was published` : `${file} ${kind}`;
}
