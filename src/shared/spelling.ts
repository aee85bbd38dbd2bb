import { distance } from 'fastest-levenshtein';

/**
 * The one of `names` that `typed` most likely misspells, for a "did you mean" hint. Letter case is ignored. By default
 * a third of the letters may be wrong, but no more than two.
 */
export function closestName(
  typed: string,
  names: Iterable<string>,
  maxTypos: number = Math.min(2, typed.length / 3),
): string | undefined {
  let best: { name: string; typos: number } | undefined;
  for (const name of names) {
    const typos = distance(typed.toLowerCase(), name.toLowerCase());
    if (typos <= maxTypos && (!best || typos < best.typos)) best = { name, typos };
  }
  return best?.name;
}
