// Shortens texts that people are shown. An ellipsis stands wherever something is left out.

/** The first `length` characters of `text`. */
export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** The part of `text` from `start` to `end`, with the whole words of its line that are within `reach` on each side. */
export function excerptOf(text: string, start: number, end: number, reach: number): string {
  // One character more than the reach shows whether the line goes on, and whether a word ends there.
  const before = text.slice(Math.max(0, start - reach - 1), start).replace(/^.*\n/s, '');
  const after = text.slice(end, end + reach + 1).replace(/\r?\n.*/s, '');
  return [
    before.length > reach ? before.replace(/^[^\s;,{}()<>]*[\s;,{}()<>]?\s*/, '…') : before,
    text.slice(start, end),
    after.length > reach ? after.replace(/[\s;,{}()<>]?[^\s;,{}()<>]*$/, '…') : after,
  ]
    .join('')
    .trim();
}
