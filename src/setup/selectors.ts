// Sheets that share most of their selectors are built from the same sources.
import { forEachPaced } from '../shared/pace.ts';

const CLASS_OR_ID = /[.#]-?[a-z_][\w-]*(?=[^;{}]{0,200}\{)/gi;
const PART_LENGTH = 50_000;

/** The classes and ids that `css` selects. */
export async function selectorsIn(css: string): Promise<Set<string>> {
  const selectors = new Set<string>();
  await forEachPaced(partsOf(css), (part) => {
    for (const selector of part.match(CLASS_OR_ID) ?? []) selectors.add(selector);
  });
  return selectors;
}

/** The share of the larger set that is also in the smaller one, from 0 to 1. */
export function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return [...a].filter((selector) => b.has(selector)).length / Math.max(a.size, b.size, 1);
}

/** Cuts `css` only after a closing brace, which no selector spans. */
function* partsOf(css: string): Generator<string> {
  for (let start = 0; start < css.length; ) {
    const end = css.indexOf('}', start + PART_LENGTH) + 1 || css.length;
    yield css.slice(start, end);
    start = end;
  }
}
