// Reads compiled CSS as a list of declarations, in a form that is the same for every output style.
import { hexOf, parseColor } from '../../shared/color.ts';
import { filterPaced, forEachPaced } from '../../shared/pace.ts';

/** A stylesheet's values. A key is the at-rules, the selector and the property: `@media print{a{color`. */
export type Declarations = ReadonlyMap<string, string>;

/** The marks that structure a sheet, and the comments, escapes, strings and URLs in which they mean nothing. */
const MARKS = /[{};]|\/\*[\s\S]*?\*\/|\\.|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|url\([^"')]*\)/g;
const COMMENTS = /\/\*[\s\S]*?\*\//g;
const ROOT_SELECTOR = /(?:^|,)\s*(?::root|html|body)\s*(?:,|$)/;
const MAX_DEPTH = 5;

/**
 * The declarations of `css`. A `var()` of the page's root is written out, since its token decides the value there too.
 * With `wanted` keys, the result may leave out any other, which is several times as fast.
 */
export async function declarationsOf(css: string, wanted?: readonly string[]): Promise<Declarations> {
  const properties = wanted && new Set(wanted.map((key) => key.slice(key.lastIndexOf('{') + 1)));
  const declarations = new Map<string, string>();
  const onRoot = new Map<string, string>();
  const heads: string[] = [];
  let rule: string | undefined;
  let start = 0;
  await forEachPaced(css.matchAll(MARKS), ({ 0: mark, index }) => {
    if (mark.length > 1) return;
    const written = css.slice(start, index);
    const text = (written.includes('/*') ? written.replace(COMMENTS, '') : written).trim();
    const colon = text.indexOf(':');
    start = index + 1;
    if (mark === '{') heads.push(text);
    else if (colon > 0 && heads.length > 0) {
      const property = text.slice(0, colon);
      const value = text.slice(colon + 1).trim();
      const isOnRoot = property.startsWith('--') && heads.length === 1 && ROOT_SELECTOR.test(heads[0] as string);
      if (isOnRoot) onRoot.set(property, value);
      if (properties?.has(property) ?? true) {
        rule ??= heads.map(normalized).join('{');
        const key = `${rule}{${property}`;
        declarations.set(key, declarations.has(key) ? `${declarations.get(key)};${value}` : value);
      }
    }
    if (mark === '}') heads.pop();
    if (mark !== ';') rule = undefined;
  });
  const resolve = (value: string, depth: number): string =>
    depth > MAX_DEPTH || value.length > 10_000
      ? value
      : value.replace(/var\(\s*(--[\w-]+)/g, (whole, name: string) =>
          onRoot.has(name) ? `var(${resolve(onRoot.get(name) as string, depth + 1)}` : whole,
        );
  await forEachPaced(
    declarations,
    ([key, value]) => value.includes('var(') && declarations.set(key, resolve(value, 0)),
  );
  return declarations;
}

/** Whether `key` defines a custom property for the whole page. */
export function isRootProperty(key: string): boolean {
  const [selector = '', property = '', ...deeper] = key.split('{');
  return deeper.length === 0 && property.startsWith('--') && ROOT_SELECTOR.test(selector);
}

/** The keys of `after` that have another value in `before`, or none. */
export function changedKeys(before: Declarations, after: Declarations): Promise<string[]> {
  return filterPaced(
    after.keys(),
    (key) => before.get(key) !== after.get(key) && termsOf(before.get(key) ?? '') !== termsOf(after.get(key) ?? ''),
  );
}

/** A value's words, numbers and colours in one spelling, each between spaces. So one value can be looked for in another. */
export function termsOf(value: string): string {
  const terms = value.toLowerCase().match(/(?:rgb|hsl)a?\([^()]*\)|[^\s,;/()"'!]+/g) ?? [];
  const spelt = terms.map((term) => {
    const color = parseColor(term);
    return color ? hexOf(color.channels) : term.replace(/^(-?)0\./, '$1.');
  });
  return ` ${spelt.join(' ')} `;
}

/** A selector or an at-rule's prelude, without the spaces and quotes that depend on the output style. */
function normalized(head: string): string {
  return head.replace(/\s*([,>+~:(])\s*|["']/g, '$1').replace(/\s+/g, ' ');
}
