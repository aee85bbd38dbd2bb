// What a visitor sees at a point of the page. The browser's hit test is made for clicks: it finds invisible links and
// overlays, and misses whatever lets clicks through.
import { ancestry, ownText, parseColour, visibleElements } from '../preview/elements.ts';
import { paintsOf } from './paints.ts';

/** An element that was picked, and all that can be seen at its place, from the front to the back. */
export interface Layers {
  readonly element: Element;
  readonly stack: readonly Element[];
}

/** Lets the hit test find elements with `pointer-events: none` too. Returns the function that ends this. */
export function revealAll(page: Document): () => void {
  if (!page.defaultView) return () => {};
  const sheet = new page.defaultView.CSSStyleSheet();
  sheet.replaceSync('* { pointer-events: auto !important }');
  page.adoptedStyleSheets = [...page.adoptedStyleSheets, sheet];
  return () => {
    page.adoptedStyleSheets = page.adoptedStyleSheets.filter((other) => other !== sheet);
  };
}

/** Text is preferred to a translucent overlay above it. The overlay stays among the layers. */
export function layersAt(page: Document, x: number, y: number): Layers {
  const stack = visibleOf(page, page.elementsFromPoint(x, y));
  // A link is also hit where only its invisible `::after` is stretched over a card.
  const isHere = (element: Element): boolean => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return left <= x && x <= right && top <= y && y <= bottom;
  };
  const painted = stack.filter((element) => isHere(element) && paintsOf(element).length > 0);
  const text = painted.find((element) => ownText(element) && paintsOf(element).some(({ use }) => use === 'text'));
  return { element: text ?? painted[0] ?? page.body, stack };
}

/** The layers for an element that was reached by keyboard. */
export function layersOf(element: Element): Layers {
  const page = element.ownerDocument;
  const { x, y, width, height } = element.getBoundingClientRect();
  const hit = page.elementsFromPoint(x + width / 2, y + height / 2);
  return {
    element,
    stack: visibleOf(page, hit.includes(element) ? hit.slice(hit.indexOf(element)) : ancestry(element)),
  };
}

/** The elements that the arrow keys stop at: those that paint something themselves. */
export function pickableElements(page: Document): Element[] {
  return visibleElements(page).filter((element) => paintsOf(element).length > 0);
}

/** The `hit` elements that show, up to the first opaque one. The body's background fills the window, wherever the body ends. */
function visibleOf(page: Document, hit: readonly Element[]): Element[] {
  const ground: Element[] = [page.body, page.documentElement];
  const stack = [...hit.filter((element) => !ground.includes(element)), ...ground].filter((element) =>
    element.checkVisibility({ opacityProperty: true, visibilityProperty: true }),
  );
  const last = stack.findIndex((element) => {
    const { backgroundColor, opacity } = getComputedStyle(element);
    const colour = parseColour(backgroundColor);
    return colour && (colour.alpha ?? 1) === 1 && opacity === '1';
  });
  return last < 0 ? stack : stack.slice(0, last + 1);
}
