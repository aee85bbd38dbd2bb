import type { PairInput, PairResult } from '../shared/types/index.ts';
import { parsePair } from '../theme/config/environment.ts';
import { EXIT } from './exit.ts';
import { withTheme } from './open.ts';
import { NO_PAIRS, printDesignWarnings, printPairs, printWarnings } from './report.ts';

/** `theme-scss compile` */
export async function compile(typed: readonly string[], flags: { force?: boolean; json?: boolean }): Promise<void> {
  const options = typed.length > 0 ? { pairs: typed.map(parsePair) as PairInput[] } : {};
  const results = await withTheme(options, (theme) => theme.compile({ force: flags.force }, 'manual'));
  if (flags.json) console.log(JSON.stringify(results, null, 2));
  else printResults(results);
  if (results.length === 0) console.error(NO_PAIRS);
  process.exitCode =
    results.length === 0 ? EXIT.usage : results.some(({ state }) => state === 'failed') ? EXIT.failed : EXIT.ok;
}

/** Prints what a check did. A pair that it skipped shows its state instead, since that may be an old failure. */
export function printResults(results: readonly PairResult[]): void {
  printPairs(results, ({ outcome, state }) => (outcome === 'skipped' ? state : outcome));
  printWarnings(results.filter(({ outcome }) => outcome === 'changed' || outcome === 'unchanged'));
  printDesignWarnings(results.filter(({ outcome }) => outcome === 'skipped'));
}
