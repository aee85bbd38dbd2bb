// A theme that is built with Tailwind or the like cannot be set up until the option `postcss` is on.
import type { Diagnostic } from '../shared/types/index.ts';
import type { SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import type { TriedEntry } from './trials.ts';

/**
 * `suggestion` without recommending a pair whose CSS no browser could read, and with the reason as its first problem.
 * If that is the `main` sheet, nothing is recommended, so that set-up can be run whole once PostCSS is on.
 */
export function withPostcssNotice(
  suggestion: Suggestion,
  entries: readonly TriedEntry[],
  main: TriedEntry | undefined,
): Suggestion {
  const needOf = (pair: SuggestedPair): Diagnostic | undefined =>
    entries.find(({ scssPath }) => scssPath === pair.scssPath)?.needsPostcss;
  const notice = main?.needsPostcss ?? suggestion.pairs.map(needOf).find(Boolean);
  if (!notice) return suggestion;
  return {
    ...suggestion,
    pairs: suggestion.pairs.map((pair) =>
      main?.needsPostcss || needOf(pair) ? { ...pair, recommended: false } : pair,
    ),
    problems: [notice, ...suggestion.problems],
  };
}
