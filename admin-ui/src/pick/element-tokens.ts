import { formatHex } from 'culori/fn';
import type { Token, TokenTrace } from '../../../src/shared/types/tokens.ts';
import { ancestry, finishTransitions, ownText, parseColour, visibleElements } from '../preview/paint.ts';

/** What a token decides of an element. */
export type Use = 'text' | 'background' | 'border' | 'font';

/** A token of a picked element. */
export interface Picked {
  readonly token: Token;
  readonly uses: readonly Use[];
}

const SIDES = ['top', 'right', 'bottom', 'left'];

/** The tokens whose dyes and marks have reached an element. The trace's sheets must be on its page. */
export function tokensOf(element: Element, trace: TokenTrace, listed: readonly Token[]): Picked[] {
  const { colors, fonts } = trace;
  // The trace leaves out a token whose dye it has not found in the CSS.
  const tokens = [...trace.tokens, ...listed];
  finishTransitions(element.ownerDocument);
  const style = getComputedStyle(element);
  const decorations = ['::before', '::after']
    .map((pseudo) => getComputedStyle(element, pseudo))
    .filter(({ content }) => content !== 'none');
  const behind = ancestry(element).map((ancestor) => backgrounds(getComputedStyle(ancestor)));
  const painted = element.closest('svg') ? [style.fill, style.stroke] : [];
  const owners = (dyes: readonly string[]): string[] => dyes.flatMap((dye) => colors[dye] ?? []);
  const ids: Record<Use, readonly string[]> = {
    text: owners(hexes([style.color, ...painted, ...decorations.map(({ color }) => color)])),
    background: owners([...(behind.find((found) => found.length > 0) ?? []), ...decorations.flatMap(backgrounds)]),
    border: owners([style, ...decorations].flatMap(borders)),
    // Each token adds its mark after those of the tokens that it takes the font from.
    font: (style.fontFamily.match(/tscss-font-\d+/g) ?? []).reverse().flatMap((mark) => fonts[mark] ?? []),
  };
  return [...new Set(Object.values(ids).flat())].flatMap((id) => {
    const token = tokens.find((one) => one.id === id);
    return token ? { token, uses: (Object.keys(ids) as Use[]).filter((use) => ids[use].includes(id)) } : [];
  });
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
