import { formatHex } from 'culori/fn';
import type { Token, TokenTrace } from '../../../src/shared/types/tokens.ts';
import { ancestry, finishTransitions, ownText, parseColour, visibleElements } from './paint.ts';

// A library can have dozens of tokens that are all white.
const MOST_BY_VALUE = 5;
const SIDES = ['top', 'right', 'bottom', 'left'];

/** The tokens that carry an element's colours and font. The trace's sheets must be on its page. */
export function tokensOf(element: Element, trace: TokenTrace): Token[] {
  finishTransitions(element.ownerDocument);
  const style = getComputedStyle(element);
  const decorations = ['::before', '::after']
    .map((pseudo) => getComputedStyle(element, pseudo))
    .filter(({ content }) => content !== 'none');
  const behind = ancestry(element).map((ancestor) => backgrounds(getComputedStyle(ancestor)));
  const colours = [
    ...hexes([style.color, ...(element.closest('svg') ? [style.fill, style.stroke] : [])]),
    ...(behind.find((found) => found.length > 0) ?? []),
    ...borders(style),
    ...decorations.flatMap((part) => [...hexes([part.color]), ...backgrounds(part), ...borders(part)]),
  ];
  return [...new Set([...colours.flatMap((hex) => colourTokens(hex, trace)), ...fontTokens(style.fontFamily, trace)])];
}

/** The elements that the arrow keys stop at: those with text, a background or a border of their own. */
export function pickableElements(page: Document): Element[] {
  return visibleElements(page).filter((element) => {
    const style = getComputedStyle(element);
    return ownText(element) || element.matches('svg') || [...backgrounds(style), ...borders(style)].length > 0;
  });
}

function hexes(colours: readonly string[]): string[] {
  return colours.flatMap((text) => formatHex(parseColour(text)) ?? []);
}

function backgrounds({ backgroundColor, backgroundImage }: CSSStyleDeclaration): string[] {
  const gradientStops = backgroundImage.match(/\w+\([^()]*\)/g) ?? [];
  return hexes([backgroundColor, ...gradientStops.filter((stop) => !stop.startsWith('url('))]);
}

function borders(style: CSSStyleDeclaration): string[] {
  const drawn = SIDES.filter((side) => Number.parseFloat(style.getPropertyValue(`border-${side}-width`)) > 0);
  return hexes(drawn.map((side) => style.getPropertyValue(`border-${side}-color`)));
}

function colourTokens(hex: string, { colors, tokens }: TokenTrace): Token[] {
  const traced = colors[hex]?.flatMap((id) => tokens.find((token) => token.id === id) ?? []);
  if (traced?.length) return traced;
  return tokens
    .filter(({ kind, resolved }) => kind === 'color' && hexes([resolved])[0] === hex)
    .slice(0, MOST_BY_VALUE);
}

function fontTokens(fontFamily: string, { tokens }: TokenTrace): Token[] {
  const used = families(fontFamily);
  // A rule may add fallbacks of its own to a token's font.
  const similar = tokens.filter(({ kind, resolved }) => kind === 'font' && families(resolved)[0] === used[0]);
  const equal = similar.filter(({ resolved }) => families(resolved).join() === used.join());
  return (equal.length > 0 ? equal : similar).slice(0, MOST_BY_VALUE);
}

function families(list: string): string[] {
  return list.split(',').map((name) =>
    name
      .replace(/["'()]/g, '')
      .trim()
      .toLowerCase(),
  );
}
