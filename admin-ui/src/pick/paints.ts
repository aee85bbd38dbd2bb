import { ownText, parseColour } from '../preview/elements.ts';
import { computedValue, type Styled } from '../preview/origin.ts';

/** The part of an element that a token can set. */
export type Use = 'text' | 'background' | 'image' | 'border' | 'font';

/** Something that an element puts on the screen. Its property is empty for what the HTML supplies, such as an `<img>`. */
export interface Paint extends Styled {
  readonly use: Use;
}

const SIDES = ['top', 'right', 'bottom', 'left'];
const EMBEDDED = 'img, input[type=image], canvas, video, iframe, embed, object';
const FIELDS = 'input:not([type=checkbox], [type=radio], [type=range], [type=image]), select, textarea';
const SHAPES = 'path, circle, ellipse, rect, polygon, polyline, line, use, text, tspan';

/** All that the element paints itself, also by its pseudo-elements. */
export function paintsOf(element: Element): Paint[] {
  const decorations = ['::before', '::after'].filter((pseudo) => {
    const { content, display, opacity, visibility } = getComputedStyle(element, pseudo);
    return content !== 'none' && display !== 'none' && opacity !== '0' && visibility === 'visible';
  });
  const placeholder = element.matches(':placeholder-shown') ? ['::placeholder'] : [];
  return ['', ...decorations, ...placeholder].flatMap((pseudo) =>
    partsOf(element, pseudo).map(([use, property]) => ({ element, pseudo, use, property })),
  );
}

function partsOf(element: Element, pseudo: string): [Use, string][] {
  const read = (property: string): string => computedValue({ element, pseudo, property });
  const hasColour = (property: string): boolean => parseColour(read(property)) !== undefined;
  const parts: [Use, string][] = [];
  const isShape = element.matches(SHAPES);
  const inks = (isShape ? ['fill', 'stroke'] : ['color']).filter(hasColour);
  const hasText = pseudo ? /^(".+"|normal|counter)/.test(read('content')) : showsText(element);
  if (hasText || isShape) for (const ink of inks) parts.push(['text', ink]);
  if (hasText && inks.length > 0) parts.push(['font', 'font-family']);
  if (!pseudo && element.matches(EMBEDDED)) parts.push(['image', '']);
  else if (read('content').startsWith('url(')) parts.push(['image', 'content']);
  else if (read('background-image').includes('url(')) parts.push(['image', 'background-image']);
  if (read('background-image').includes('gradient(')) parts.push(['background', 'background-image']);
  if (hasColour('background-color')) parts.push(['background', 'background-color']);
  for (const side of SIDES) {
    const isDrawn = Number.parseFloat(read(`border-${side}-width`)) > 0 && hasColour(`border-${side}-color`);
    if (isDrawn) parts.push(['border', `border-${side}-color`]);
  }
  // Many themes draw the outline of a button as an inset shadow.
  if (read('box-shadow').includes('inset')) parts.push(['border', 'box-shadow']);
  return parts;
}

/** Whether the element has text in its box. Text for screen readers is often pushed out of it, or has no size. */
function showsText(element: Element): boolean {
  if (element.matches(FIELDS)) return true;
  if (!ownText(element)) return false;
  const range = element.ownerDocument.createRange();
  range.selectNodeContents(element);
  const [text, box] = [range.getBoundingClientRect(), element.getBoundingClientRect()];
  return text.width > 0 && text.right > box.left && text.left < box.right;
}
