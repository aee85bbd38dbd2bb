// Mends what Sass makes of a design's right values where a theme interpolates them. It runs in a worker thread.
import type { Root } from 'postcss';
import { escapeRegExp } from '../shared/escape.ts';

/** A `#` ends a URL, so a colour in an SVG data URI needs `%23`. One after the picture's end is a real fragment. */
export const BARE_COLOR = /(?<=(?:=|:|%3[ad])\s?(?:\\?["']|%2[27])?)#(?=[\da-f]{3,8}\b)/gi;
export const SVG_URL =
  /url\(\s*(?:"data:image\/svg\+xml(?:[^"\\]|\\.)*"|'data:image\/svg\+xml(?:[^'\\]|\\.)*'|data:image\/svg\+xml[^)]*)/gi;

/** Escapes the colours in SVG data URIs, and gives `families` the quotes back that `#{}` has taken from them. */
export function mend(root: Root, families: readonly string[]): void {
  // Strings and URLs are matched so that they are skipped.
  const bare = new RegExp(
    String.raw`"[^"]*"|'[^']*'|url\([^)]*\)|(?<![\w-])(${families.map(escapeRegExp).join('|')})(?=\s*(?:,|$))`,
    'g',
  );
  root.walkDecls((declaration) => {
    let value = declaration.value.replace(SVG_URL, (url) => url.replace(BARE_COLOR, '%23'));
    if (families.length > 0 && /^(--|font)/.test(declaration.prop))
      value = value.replace(bare, (whole, name) => (name ? `"${name}"` : whole));
    if (value !== declaration.value) declaration.value = value;
  });
}
