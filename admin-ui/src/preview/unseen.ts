// Notices a draft that changes the CSS and nothing on the page in the frame, and finds what overrules it.
import { type DraftSheet, readPublished, sheetsPublished, sheetsShown } from './draft-css.ts';
import { finishTransitions } from './elements.ts';
import { computedValue, type Origin, originOf, originsOf, type Styled } from './origin.ts';
import { declarationIn, isClosed, rulesOf, sheetsOn, variablesIn } from './rules.ts';

/** One property of one rule. */
interface Declaration {
  readonly style: CSSStyleDeclaration;
  readonly property: string;
}

/** Each search for an origin has the browser match the page's rules anew. */
const MOST_SEARCHES = 8;

/**
 * Explains why the page does not show the change from `earlier` to `drafts`. The list has the declaration that overrules
 * it, and then those that this one takes its value from. It is empty if the page does not use what changed.
 * Returns null if the page shows the change, or if there is none.
 */
export function unseenChange(
  page: Document,
  drafts: readonly DraftSheet[],
  earlier: readonly DraftSheet[],
): Origin[] | null {
  const urls = drafts.map(({ url }) => url);
  const changed = urls.flatMap((url) => changesIn(page, url, earlier));
  if (changed.length === 0) return null;
  const affected = withDependents(page, changed);
  const targets = affected.filter(({ property }) => !property.startsWith('--')).map((one) => targetsOf(page, one));
  const read = (): string => {
    finishTransitions(page);
    return targets.flat().map(computedValue).join();
  };
  if (targets.flat().length > 0 && readPublished(page, read) !== read()) return null;

  for (const styled of targets.flatMap((list) => list.slice(0, 1)).slice(0, MOST_SEARCHES)) {
    const overruled = firstOverruled(styled, affected, urls);
    if (overruled) return originsOf(overruled, urls);
  }
  return [];
}

/** The declarations that the draft of the stylesheet at `url` adds, alters or drops. */
function changesIn(page: Document, url: string, earlier: readonly DraftSheet[]): Declaration[] {
  const [draft] = sheetsShown(page, url);
  const css = earlier.find((sheet) => sheet.url === url)?.css;
  const base = css === undefined ? sheetsPublished(page, url)[0] : new CSSStyleSheet();
  if (!draft || !base || isClosed(base)) return [];
  if (css !== undefined) base.replaceSync(css);
  const [before, after] = [rulesOf(base), rulesOf(draft)];
  return [...new Map([...before, ...after])].flatMap(([key, style]) => {
    const [old, next] = [before.get(key), after.get(key)];
    if (old?.cssText === next?.cssText) return [];
    const textIn = (rule: CSSStyleDeclaration | undefined, property: string): string | undefined =>
      rule && declarationIn(rule, property).value + rule.getPropertyPriority(property);
    return [...new Set([...(old ?? []), ...style])]
      .filter((property) => textIn(old, property) !== textIn(next, property))
      .map((property) => ({ style, property }));
  });
}

/** Adds each declaration on the page that reads a changed custom property, directly or through others. */
function withDependents(page: Document, changed: readonly Declaration[]): Declaration[] {
  const names = new Set(changed.map(({ property }) => property).filter((property) => property.startsWith('--')));
  if (names.size === 0) return [...changed];
  const inline = Array.from(page.querySelectorAll<HTMLElement>('[style*="var("]'), ({ style }) => style);
  const readers = [...sheetsOn(page).flatMap((sheet) => [...rulesOf(sheet).values()]), ...inline]
    .filter(({ cssText }) => cssText.includes('var('))
    .flatMap((style) =>
      [...style].map((property) => ({ style, property, reads: variablesIn(declarationIn(style, property).value) })),
    );
  const affected = new Set(changed);
  // The set of names grows while we go through it.
  for (const name of names) {
    for (const reader of readers.filter(({ reads }) => reads.includes(name))) {
      affected.add(reader);
      if (reader.property.startsWith('--')) names.add(reader.property);
    }
  }
  return [...affected];
}

/** What a declaration applies to among the visible elements, at the frame's width. */
function targetsOf(page: Document, { style, property }: Declaration): Styled[] {
  const rule = style.parentRule as CSSStyleRule | null;
  for (let outer = rule?.parentRule; outer; outer = outer.parentRule) {
    const { media } = outer as Partial<CSSMediaRule>;
    if (media && !page.defaultView?.matchMedia(media.mediaText).matches) return [];
  }
  return selectorsIn(rule?.selectorText ?? '[style*="var("]').flatMap((selector) => {
    const pseudo = /::[\w-]+$/.exec(selector)?.[0] ?? '';
    // `:is()` forgives what it cannot parse. A nested rule's `&` may stand for any element.
    const plain = `:is(${selector.replace(/::[\w-]+$|&/g, ':is(*)')})`;
    return [...page.querySelectorAll(plain)]
      .filter((element) => element.checkVisibility())
      .map((element) => ({ element, pseudo, property }));
  });
}

/** Splits a selector list at those commas that are in no string and no parentheses. */
function selectorsIn(list: string): string[] {
  const selectors: string[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of list.matchAll(/\\.|"(?:[^"\\]|\\.)*"|[(),]/g)) {
    depth += Number(mark === '(') - Number(mark === ')');
    if (mark !== ',' || depth > 0) continue;
    selectors.push(list.slice(start, index));
    start = index + 1;
  }
  return [...selectors, list.slice(start)];
}

/** Follows a value through the affected custom properties, up to one that gets its value from elsewhere. */
function firstOverruled(styled: Styled, affected: readonly Declaration[], urls: readonly string[]): Styled | undefined {
  const origin = originOf(styled, urls);
  if (!origin) return undefined;
  const others = affected.filter(({ property }) => property !== styled.property);
  if (!affected.some(({ style, property }) => style === origin.style && property === styled.property)) return styled;
  const property = variablesIn(origin.text).find((name) => others.some((one) => one.property === name));
  return property ? firstOverruled({ ...styled, property }, others, urls) : undefined;
}
