import { formatHex } from 'culori/fn';
import type { Token, TokenTrace } from '../../../src/shared/types/tokens.ts';
import { sheetsPublished } from '../preview/draft-css.ts';
import { ancestry, finishTransitions, parseColour } from '../preview/elements.ts';
import { computedValue, type Origin, originsOf } from '../preview/origin.ts';
import { pageTokensOf } from '../preview/page-tokens.ts';
import type { Layers } from './layers.ts';
import { type Paint, paintsOf, type Use } from './paints.ts';

/** A token of a picked element. */
export interface Picked {
  readonly token: Token;
  readonly uses: readonly Use[];
}

/** A part of a picked element that no token reaches. */
export interface Miss {
  readonly use: Use;
  /** The tag, if the HTML supplies that part and the CSS does not. */
  readonly tag?: string;
  /** Where the CSS sets it. With neither this nor a tag, it is the browser's default. */
  readonly origin?: Origin | undefined;
}

/** What Pick has to say about a place on the page. */
export interface Finding {
  readonly tokens: readonly Picked[];
  readonly misses: readonly Miss[];
}

/** The finding before anything is picked. */
export const NOTHING: Finding = { tokens: [], misses: [] };

const USES: readonly Use[] = ['text', 'image', 'background', 'border', 'font'];

/**
 * Finds the tokens of a picked element, and says why its other parts have none. The trace's sheets must be on the page,
 * because it reads the tokens from their marker colours and marker fonts.
 */
export function findingAt({ element, stack }: Layers, trace: TokenTrace, listed: readonly Token[]): Finding {
  finishTransitions(element.ownerDocument);
  // The trace leaves out a token whose dye it has not found in the CSS.
  const known = [...trace.tokens, ...listed];
  const behind = stack.filter((other) => other !== element).flatMap(paintsOf);
  const paints = [...paintsOf(element), ...behind.filter(({ use }) => use === 'background' || use === 'image')];
  const tokens = new Map<string, Picked>();
  const misses: Miss[] = [];
  for (const use of USES) {
    const [front, ...rest] = paints.filter((paint) => paint.use === use);
    if (!front) continue;
    const found = [front, ...rest].map((paint) => {
      const styled = tokensOf(paint, trace, known);
      return styled.length > 0 ? styled : markupTokens(paint);
    });
    for (const token of found.flat())
      tokens.set(token.id, { token, uses: [...new Set([...(tokens.get(token.id)?.uses ?? []), use])] });
    if (found[0]?.length === 0) misses.push(missOf(front, trace));
  }
  if (paints.length === 0) misses.push({ use: 'background' });
  return { tokens: [...tokens.values()], misses };
}

function tokensOf(paint: Paint, trace: TokenTrace, known: readonly Token[]): Token[] {
  const value = computedValue(paint);
  const byId = (ids: readonly string[]): Token[] => ids.flatMap((id) => known.find((one) => one.id === id) ?? []);
  const dyed = (colours: readonly string[]): Token[] =>
    byId(colours.flatMap((text) => trace.colors[formatHex(parseColour(text)) ?? ''] ?? []));
  if (paint.use === 'font') {
    // Each token adds its mark after those of the tokens that it takes the font from.
    return byId((value.match(/tscss-font-\d+/g) ?? []).reverse().flatMap((mark) => trace.fonts[mark] ?? []));
  }
  if (paint.use !== 'image') return dyed(value.replace(/url\(".*?"\)/g, '').match(/\w+\([^()]*\)/g) ?? []);
  // An SVG that is embedded in the CSS has its colours in the URL.
  const embedded = value.replaceAll('%23', '#').match(/#[\da-f]{6}/gi) ?? [];
  return [...imageTokens(paint, trace, known), ...dyed(embedded)];
}

/** The tokens that have one of the paint's images. A token's URL is relative to the stylesheet. */
function imageTokens(paint: Paint, { sheets }: TokenTrace, known: readonly Token[]): Token[] {
  const page = paint.element.ownerDocument;
  const bases = sheets.flatMap(({ url }) => sheetsPublished(page, url)).map(({ href }) => href ?? page.baseURI);
  const pathsIn = (text: string, base: string): string[] =>
    Array.from(text.matchAll(/url\(\s*["']?([^"')]+)/g), ([, url = '']) => URL.parse(url, base)?.pathname ?? url);
  const shown = pathsIn(computedValue(paint), page.baseURI);
  return known.filter(
    ({ kind, resolved }) =>
      kind === 'image' && bases.some((base) => pathsIn(resolved, base).some((path) => shown.includes(path))),
  );
}

/** The tokens of what the HTML supplies: an `<img>`, an inline background, or a colour of an inline SVG. */
function markupTokens({ element, pseudo, use }: Paint): Token[] {
  if (pseudo) return [];
  if (use === 'image') return pageTokensOf(element).filter(({ kind }) => kind === 'image');
  // A shape inherits its colours from the groups around it.
  const inherited = use === 'text' ? ancestry(element).filter((one) => one.closest('svg')) : [];
  return inherited.map(pageTokensOf).find((tokens) => tokens.length > 0) ?? [];
}

function missOf(paint: Paint, { sheets }: TokenTrace): Miss {
  const { use, element, property } = paint;
  if (!property) return { use, tag: element.localName };
  const urls = sheets.map(({ url }) => url);
  const origins = originsOf(paint, urls);
  const origin = origins.find(({ place }) => place !== 'theme') ?? origins.at(-1);
  return !origin && element.closest('svg') ? { use, tag: 'svg' } : { use, origin };
}
