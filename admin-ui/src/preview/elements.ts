// Reads colours and text from the elements of the page in the preview.
import {
  useMode as addMode,
  modeHsl,
  modeHwb,
  modeLab,
  modeLch,
  modeLrgb,
  modeOklab,
  modeOklch,
  modeP3,
  modeRgb,
  type Rgb,
} from 'culori/fn';

const toRgb = addMode(modeRgb);
for (const mode of [modeLrgb, modeHsl, modeHwb, modeLab, modeLch, modeOklab, modeOklch, modeP3]) addMode(mode);

/** A CSS colour, or undefined if the text is none or the colour is fully transparent. */
export function parseColour(text: string): Rgb | undefined {
  const colour = toRgb(text.trim().toLowerCase());
  return colour?.alpha === 0 ? undefined : colour;
}

/** Ends the page's transitions. While one runs, a computed colour lies somewhere between the old and the new. */
export function finishTransitions(page: Document): void {
  // An inherited colour starts a child's transition only when that of the parent has ended.
  for (let depth = 0; depth < 10; depth++) {
    const running = page.getAnimations().filter((animation) => 'transitionProperty' in animation);
    if (running.length === 0) return;
    for (const transition of running) transition.finish();
  }
}

/** The element and its ancestors, innermost first. */
export function ancestry(element: Element | null): Element[] {
  return element ? [element, ...ancestry(element.parentElement)] : [];
}

/** The text that the element shows itself, without that of its children. */
export function ownText(element: Element): string {
  const parts = element.matches('input[type=submit], input[type=button], input[type=reset]')
    ? [element.getAttribute('value')]
    : [...element.childNodes].map((node) => (node.nodeType === Node.TEXT_NODE ? node.textContent : ''));
  return parts.join(' ').replace(/\s+/g, ' ').trim();
}

/** The start of the element's text, by which an admin can find it on the page. */
export function sampleOf(element: Element): string {
  const characters = [...ownText(element)];
  return characters.length > 40 ? `${characters.slice(0, 39).join('')}…` : characters.join('');
}

/** The elements that can be seen, in the order of the document. Text for screen readers is one pixel wide. */
export function visibleElements(page: Document): Element[] {
  return [...page.querySelectorAll('body, body *')].filter((element) => {
    const { width, height } = element.getBoundingClientRect();
    return width > 1 && height > 0 && element.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  });
}
