import { blend, formatHex, type Rgb, wcagContrast } from 'culori/fn';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { readPublished } from './draft-css.ts';
import { ancestry, finishTransitions, ownText, parseColour, sampleOf, visibleElements } from './elements.ts';

/** A text colour on a background, and how well it can be read. */
export interface Contrast {
  readonly text: string;
  readonly background: string;
  readonly ratio: number;
  /** What WCAG AA asks of text of this size. */
  readonly needed: number;
  /** Words from the page, or a token's label. */
  readonly sample: string;
}

const WHITE: Rgb = { mode: 'rgb', r: 1, g: 1, b: 1 };
const AA = { normal: 4.5, large: 3 };
const MOST_ELEMENTS = 2000;

/** The pairs of colours on the page that are below AA because of the draft, the worst first. */
export function weakOnPage(page: Document): Contrast[] {
  finishTransitions(page);
  // WCAG asks nothing of disabled controls, and the text of an SVG is painted by `fill`.
  const weak = visibleElements(page)
    .filter((element) => ownText(element) && !element.closest(':disabled, [aria-disabled=true], svg'))
    .slice(0, MOST_ELEMENTS)
    .flatMap((element) => {
      const draft = measure(element);
      return draft && isWeak(draft) ? [{ element, draft }] : [];
    });
  if (weak.length === 0) return [];
  const published = readPublished(page, () => {
    finishTransitions(page);
    return weak.map(({ element }) => measure(element));
  });
  finishTransitions(page);
  return worstFirst(weak.map(({ draft }) => draft).filter((draft, index) => isNew(draft, published[index])));
}

/** The weak contrasts of a site that cannot be framed, judged by the tokens for text, links and background. */
export function weakInTokens(tokens: readonly Token[], changes: DesignChanges): Contrast[] {
  const background = tokens.find(({ role }) => role === 'background');
  if (!background) return [];

  function between(text: Token, draft: DesignChanges, base: Token): Contrast | undefined {
    const [over, under] = [text, base].map((token) => parseColour(draftValue(token, tokens, draft)));
    return over && under && contrastOf(over, [under], AA.normal, text.label);
  }

  return worstFirst(
    tokens
      .filter(({ role }) => role === 'text' || role === 'link')
      .flatMap((text) => {
        const draft = between(text, changes, background);
        return draft && isWeak(draft) && isNew(draft, between(text, {}, background)) ? [draft] : [];
      }),
  );
}

// Only Sass knows the result of an expression, so we follow plain references such as `$link: $primary` and no more.
function draftValue(token: Token, tokens: readonly Token[], changes: DesignChanges): string {
  const edits = [changes.overrides?.[token.id], token.preset ? changes.variables?.[token.preset] : undefined];
  const edit = edits.find((value) => value !== undefined);
  const others = tokens.filter((other) => other !== token);
  const source = others.find(({ name }) => name === (edit ?? token.value));
  if (edit !== undefined) return source ? draftValue(source, others, changes) : (edit ?? token.value);
  // If the token's value differs from that of its source, a saved override has replaced the reference.
  return source?.resolved === token.resolved ? draftValue(source, others, changes) : token.resolved;
}

function measure(element: Element): Contrast | undefined {
  const { color, fontSize, fontWeight } = getComputedStyle(element);
  const [text, layers] = [parseColour(color), layersBehind(element)];
  const points = Number.parseFloat(fontSize) * 0.75;
  const large = points >= 18 || (points >= 14 && Number(fontWeight) >= 700);
  return text && layers && contrastOf(text, layers, large ? AA.large : AA.normal, sampleOf(element));
}

// The background colours behind an element, from back to front.
// An image or a gradient has no one colour, so text on it is not judged.
function layersBehind(element: Element): Rgb[] | undefined {
  const layers: Rgb[] = [];
  for (const ancestor of ancestry(element)) {
    const { backgroundColor, backgroundImage } = getComputedStyle(ancestor);
    if (backgroundImage !== 'none') return undefined;
    const colour = parseColour(backgroundColor);
    if (colour) layers.unshift(colour);
    if (colour && (colour.alpha ?? 1) === 1) return layers;
  }
  // Each browser has a canvas colour of its own for dark pages.
  const { colorScheme } = getComputedStyle(element.ownerDocument.documentElement);
  return colorScheme.includes('dark') && !colorScheme.includes('light') ? undefined : layers;
}

function contrastOf(colour: Rgb, layers: readonly Rgb[], needed: number, sample: string): Contrast {
  const background = formatHex(blend([WHITE, ...layers]));
  const text = formatHex(blend([background, colour]));
  return { text, background, ratio: wcagContrast(text, background), needed, sample };
}

function isWeak({ ratio, needed }: Contrast): boolean {
  return ratio < needed;
}

function isNew(draft: Contrast, published: Contrast | undefined): boolean {
  return !published || !isWeak(published) || !sameColours(draft, published);
}

function sameColours(one: Contrast, other: Contrast): boolean {
  return one.text === other.text && one.background === other.background;
}

function worstFirst(all: readonly Contrast[]): Contrast[] {
  return all
    .filter((one, index) => all.findIndex((other) => sameColours(one, other)) === index)
    .sort((one, other) => one.ratio - other.ratio);
}
