// One rule for all values: a change may not turn a valid declaration into an invalid one.

import { LRUCache } from 'lru-cache';
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import { hashOf } from '../../shared/hash.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Target } from '../../site/config/target.ts';
import type { ThemeContext } from '../../site/context.ts';
import { publishedCss } from '../../site/publish/current-css.ts';
import { designIn, withDesign } from '../transform.ts';
import type { addsOnlyValid, CssChange, CssDeclaration, newlyInvalid } from './grammar.ts';

const GRAMMAR = new URL('./grammar.ts', import.meta.url);
const TIMEOUT_MS = 20_000;
const MAX_WARNINGS = 5;

/** Results by the hashes of both sheets, since a preview, its save and its publication compare the same CSS. */
const verdicts = new LRUCache<string, Promise<CssDeclaration[]>>({ max: 200 });

/**
 * The declarations of `css` that are invalid, and were not in the CSS that `baseline` makes. That may take a compile,
 * so it is only asked for if the comparison with `similar`, a sheet that is at hand, finds any.
 */
export async function spoiledDeclarations(
  css: string,
  similar: string,
  baseline: () => Promise<string | undefined>,
): Promise<CssDeclaration[]> {
  if ((await compare(similar, css)).length === 0) return [];
  const before = await baseline();
  return before === undefined ? [] : compare(before, css);
}

/** The published CSS, to compare a new sheet with. It is empty if a value of the design may have spoiled it. */
export async function cleanCss(store: ThemeContext['store'], target: Target): Promise<string> {
  const { held, warnings } = target.output;
  return held || warnings.some(({ code }) => code === 'VALUE_INVALID') ? '' : publishedCss(store, target);
}

/** The warnings for a sheet that is about to be published with values that nobody has tried, such as those from code. */
export async function invalidValueWarnings(
  theme: Pick<ThemeContext, 'store' | 'compiles'>,
  target: Target,
  { css }: Stylesheet,
): Promise<Diagnostic[]> {
  const { config } = target;
  if (Object.keys({ ...config.variables, ...designIn(config).overrides }).length === 0) return [];
  const bare = { ...target, config: withDesign({ ...config, variables: {} }, { overrides: {}, anchors: {} }) };
  const spoiled = await spoiledDeclarations(
    css,
    await cleanCss(theme.store, target),
    async () => (await theme.compiles.draft(bare)).sheet?.css,
  );
  return spoiled
    .slice(0, MAX_WARNINGS)
    .map(({ selector, property, value }) =>
      advise(diagnose('VALUE_INVALID', { selector, declaration: `${property}: ${value}` }), 'CORRECT_VALUE'),
    );
}

/** The declarations that are invalid in `after` only. If the check itself fails, there are none: it must not block a save. */
async function compare(before: string, after: string): Promise<CssDeclaration[]> {
  await letVisitorsIn();
  // Most edits change one stretch of the CSS. If that is valid, the worker need not be sent the whole sheets.
  const stretch = changedStretch(before, after);
  if (await runInWorker<typeof addsOnlyValid>(GRAMMAR, 'addsOnlyValid', stretch, TIMEOUT_MS).catch(() => true))
    return [];
  let key = '';
  for (const css of [before, after]) {
    await letVisitorsIn();
    key += hashOf(css);
  }
  const verdict =
    verdicts.get(key) ??
    runInWorker<typeof newlyInvalid>(GRAMMAR, 'newlyInvalid', { before, after }, TIMEOUT_MS).catch(() => {
      verdicts.delete(key);
      return [];
    });
  verdicts.set(key, verdict);
  return verdict;
}

/** Both sheets without the whole statements that they start and end with alike. */
function changedStretch(before: string, after: string): CssChange {
  const shorter = Math.min(before.length, after.length);
  const endsStatement = (at: number): boolean => ';{}'.includes(after.charAt(at));
  const fromEnd = (css: string, count: number): number => css.charCodeAt(css.length - 1 - count);
  let head = 0;
  let tail = 0;
  while (head < shorter && before.charCodeAt(head) === after.charCodeAt(head)) head++;
  while (head > 0 && !endsStatement(head - 1)) head--;
  while (head + tail < shorter && fromEnd(before, tail) === fromEnd(after, tail)) tail++;
  // The stretch ends with a mark that both sheets have.
  while (tail > 0 && !endsStatement(after.length - tail)) tail--;
  const cut = (css: string): string => css.slice(head, css.length - tail + 1);
  return { before: cut(before), after: cut(after) };
}
