// Mends what Sass makes of a design's right values where a theme interpolates them.
import type { Root } from 'postcss';
import type { CssStep } from '../compiler/config/index.ts';
import { escapeRegExp } from '../shared/escape.ts';
import { builtUrl } from '../shared/worker.ts';

/** A `#` ends a URL, so a colour in an SVG data URI needs `%23`. One after the picture's end is a real fragment. */
const BARE_COLOR = /(?<=(?:=|:|%3[ad])\s?(?:\\?["']|%2[27])?)#(?=[\da-f]{3,8}\b)/gi;
const SVG_URL =
  /url\(\s*(?:"data:image\/svg\+xml(?:[^"\\]|\\.)*"|'data:image\/svg\+xml(?:[^'\\]|\\.)*'|data:image\/svg\+xml[^)]*)/gi;
/** A quoted font family that is no row of identifiers, and so means nothing without its quotes: `"Baloo 2"`. */
const NEEDS_QUOTES = /(?<=["'])(?=[^"']*(?:\s\d|[.&+]))\p{L}[\p{L}\d .&+-]*(?=["'])/gu;

/** The step that mends the design's `expressions`, if a quick look at `css` shows that there is anything to mend. */
export function mendingStep(expressions: readonly string[], css: string): CssStep | undefined {
  const quoted = new Set(expressions.flatMap((expression) => expression.match(NEEDS_QUOTES) ?? []));
  const families = [...quoted].filter((family) => new RegExp(`${escapeRegExp(family)}(?!["'])`).test(css));
  const isSpoilt = families.length > 0 || css.match(SVG_URL)?.some((url) => url.search(BARE_COLOR) >= 0);
  return isSpoilt ? { module: builtUrl(new URL(import.meta.url)), input: families } : undefined;
}

/** Escapes the colours in SVG data URIs, and gives `families` back the quotes that `#{}` took. It runs in a worker thread. */
export function apply(root: Root, families: readonly string[]): void {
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
