// Finds the declaration that gives an element a value. The browser has no API for that, and we do not want to imitate
// its cascade. So each rule that sets the property also gets a marker with its number, and the marker that wins tells.
import { sheetsShown } from './draft-css.ts';
import { ancestry, finishTransitions } from './elements.ts';
import { declarationIn, isClosed, rulesOf, sheetsOn, variablesIn } from './rules.ts';

/** One property of an element, or of one of its pseudo-elements. */
export interface Styled {
  readonly element: Element;
  /** Such as `::before`, or empty. */
  readonly pseudo: string;
  readonly property: string;
}

/** Where a value is set. */
export interface Origin {
  /** In one of our stylesheets, in a `style` attribute, in a `<style>` element, or in another stylesheet. */
  readonly place: 'theme' | 'attribute' | 'element' | 'sheet';
  /** The rule's selector, the tag that has the attribute, or the other stylesheet's address. */
  readonly name: string;
  /** The declaration as CSS has it. For a sheet that is closed to scripts, the computed value stands in. */
  readonly text: string;
  readonly style?: CSSStyleDeclaration;
}

const MARKER = '--tscss-origin';
const INHERITED = /^(--|color$|font|fill$|stroke$)/;
const MOST_VARIABLES = 10;

const registered = new WeakSet<Document>();

/** The computed value. */
export function computedValue({ element, pseudo, property }: Styled): string {
  // Firefox finds a registered property only through the window that has registered it.
  return (element.ownerDocument.defaultView ?? window).getComputedStyle(element, pseudo).getPropertyValue(property);
}

/** The origin of a value, and then those of the custom properties that it comes through. `urls` are our stylesheets. */
export function originsOf(styled: Styled, urls: readonly string[]): Origin[] {
  const origins: Origin[] = [];
  let origin = originOf(styled, urls);
  while (origin && origins.push(origin) < MOST_VARIABLES) {
    const [property] = variablesIn(origin.text);
    origin = property ? originOf({ ...styled, property }, urls) : undefined;
  }
  return origins;
}

/** Where a value is set. Undefined if the page's CSS does not set it. */
export function originOf(styled: Styled, urls: readonly string[]): Origin | undefined {
  const { element, property } = styled;
  const page = element.ownerDocument;
  const style = winnerFor(styled);
  const closed = closedSheetBehind(styled);
  if (closed) return { place: 'sheet', name: addressOf(closed), text: `${property}: ${computedValue(styled)}` };
  if (!style) return undefined;
  const { name, value } = declarationIn(style, property);
  const text = `${name}: ${value}${style.getPropertyPriority(property) ? ' !important' : ''}`;
  const rule = style.parentRule as CSSStyleRule | null;
  const sheet = rule?.parentStyleSheet;
  if (!rule || !sheet) {
    const tag = ancestry(element).find((one) => inlineStyle(one) === style)?.localName;
    return { place: 'attribute', name: `<${tag}>`, text, style };
  }
  const isOurs = urls.some((url) => sheetsShown(page, url).includes(sheet));
  if (!isOurs && sheet.href) return { place: 'sheet', name: addressOf(sheet), text, style };
  return { place: isOurs ? 'theme' : 'element', name: rule.selectorText, text, style };
}

function winnerFor(styled: Styled): CSSStyleDeclaration | undefined {
  const { element, pseudo, property } = styled;
  const page = element.ownerDocument;
  if (!registered.has(page)) page.defaultView?.window.CSS.registerProperty({ name: MARKER, inherits: false });
  registered.add(page);
  const sets = (style: CSSStyleDeclaration | undefined): boolean => [...(style ?? [])].includes(property);
  const isImportant = (style: CSSStyleDeclaration | undefined): boolean => !!style?.getPropertyPriority(property);
  const rules = sheetsOn(page).flatMap((sheet) => [...rulesOf(sheet).values()].filter(sets));
  const holders = [...(pseudo ? [styled] : []), ...ancestry(element).map((one) => ({ element: one, pseudo: '' }))];

  for (const [at, style] of rules.entries()) style.setProperty(MARKER, `${at}`, style.getPropertyPriority(property));
  const winners = holders.map((holder) => rules[Number.parseInt(computedValue({ ...holder, property: MARKER }), 10)]);
  for (const style of rules) style.removeProperty(MARKER);

  for (const [at, holder] of holders.entries()) {
    // The browser's own rules, as for the colour of a link, end the inheritance.
    if (computedValue({ ...holder, property }) !== computedValue(styled)) break;
    const inline = holder.pseudo ? undefined : inlineStyle(holder.element);
    const winner = sets(inline) && (isImportant(inline) || !isImportant(winners[at])) ? inline : winners[at];
    if (winner && winner.getPropertyValue(property) !== 'inherit') return winner;
    if (!winner && !INHERITED.test(property)) break;
  }
  return undefined;
}

/** A sheet from another origin takes no marker. It decides a value if the value changes while the sheet is off. */
function closedSheetBehind(styled: Styled): CSSStyleSheet | undefined {
  const page = styled.element.ownerDocument;
  const valueWith = (sheet: CSSStyleSheet, disabled: boolean): string => {
    sheet.disabled = disabled;
    finishTransitions(page);
    return computedValue(styled);
  };
  return sheetsOn(page).find((sheet) => isClosed(sheet) && valueWith(sheet, true) !== valueWith(sheet, false));
}

function inlineStyle(element: Element): CSSStyleDeclaration | undefined {
  return (element as Partial<HTMLElement>).style;
}

function addressOf({ href }: CSSStyleSheet): string {
  return (href ?? '').replace(location.origin, '').replace(/\?.*/, '');
}
