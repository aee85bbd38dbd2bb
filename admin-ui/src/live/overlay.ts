import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { errorKey, formatPosition } from '../format.ts';
import styles from './overlay.scss?inline';

/** The overlay's texts by language. The build takes them from the locale files. */
declare const OVERLAY_WORDS: Record<'en' | 'de', Record<'title' | 'hint' | 'dismiss', string>>;

let overlay: HTMLElement | undefined;
let lastErrors = '';

/** Shows the compile errors over the page, or takes them away. Dismissed errors stay away until they change. */
export function showErrors(errors: readonly Diagnostic[]): void {
  const distinct = new Map(errors.map((error) => [errorKey(error), error]));
  const signature = [...distinct.keys()].join('\n');
  if (signature === lastErrors) return;
  lastErrors = signature;
  dismiss();
  if (distinct.size === 0) return;
  overlay = drawOverlay([...distinct.values()]);
  document.body.append(overlay);
  document.addEventListener('keydown', dismissOnEscape);
}

function dismiss(): void {
  overlay?.remove();
  document.removeEventListener('keydown', dismissOnEscape);
}

function dismissOnEscape({ key }: KeyboardEvent): void {
  if (key === 'Escape') dismiss();
}

function drawOverlay(errors: readonly Diagnostic[]): HTMLElement {
  const language = navigator.languages.map((tag) => tag.slice(0, 2)).find((code) => code === 'en' || code === 'de');
  const words = OVERLAY_WORDS[language ?? 'en'];
  const button = element('button', words.dismiss);
  button.onclick = dismiss;
  const panel = element(
    'div',
    element('header', element('h2', words.title), button),
    ...errors.map(drawError),
    element('small', words.hint),
  );
  panel.lang = language ?? 'en';
  panel.setAttribute('role', 'alert');

  const host = document.createElement('theme-scss-overlay');
  const shadow = host.attachShadow({ mode: 'open' });
  // A strict Content-Security-Policy forbids a <style>, but not a constructed sheet.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(styles);
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(panel);
  return host;
}

function drawError(error: Diagnostic): HTMLElement {
  const section = element('section', element('p', error.message));
  if (error.file) section.append(element('code', formatPosition(error)));
  if (error.frame) {
    const rows = error.frame.split('\n').map((row) => element(row.startsWith('>') ? 'mark' : 'span', `${row}\n`));
    const frame = element('pre', ...rows);
    // Long lines scroll, and a keyboard must be able to scroll them.
    frame.tabIndex = 0;
    section.append(frame);
  }
  if (error.advice) section.append(element('p', error.advice.message));
  return section;
}

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}
