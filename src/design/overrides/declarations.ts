// Reads compiled CSS as a list of declarations, in a form that is the same for every output style.
import { hexOf, parseColor } from '../../shared/color.ts';

/** A stylesheet's values. A key is the at-rules, the selector and the property: `@media print{a{color`. */
export type Declarations = ReadonlyMap<string, string>;

/** The marks that structure a sheet, and the comments, escapes, strings and URLs in which they mean nothing. */
const MARKS = /[{};]|\/\*[\s\S]*?\*\/|\\.|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|url\([^"')]*\)/g;
const COMMENTS = /\/\*[\s\S]*?\*\//g;
const ROOT_PROPERTY = /^(?:[^{]*,)?(?::root|html|body)(?:,[^{]*)?\{(--[^{]+)$/;
const MAX_DEPTH = 5;

/** The declarations of `css`. A `var()` of the page's root is written out, since its token decides the value there too. */
export function declarationsOf(css: string): Declarations {
  const declarations = new Map<string, string>();
  const onRoot = new Map<string, string>();
  const rules: string[] = [];
  let start = 0;
  for (const { 0: mark, index } of css.matchAll(MARKS)) {
    if (mark.length > 1) continue;
    const text = css.slice(start, index).replace(COMMENTS, '').trim();
    const colon = text.indexOf(':');
    start = index + 1;
    if (mark === '{') rules.push(text.replace(/\s*([,>+~:(])\s*|["']/g, '$1').replace(/\s+/g, ' '));
    else if (colon > 0 && rules.length > 0) {
      const key = [...rules, text.slice(0, colon)].join('{');
      const value = text.slice(colon + 1).trim();
      declarations.set(key, declarations.has(key) ? `${declarations.get(key)};${value}` : value);
      const name = text.startsWith('--') && ROOT_PROPERTY.exec(key)?.[1];
      if (name) onRoot.set(name, value);
    }
    if (mark === '}') rules.pop();
  }
  const resolve = (value: string, depth: number): string =>
    depth > MAX_DEPTH || value.length > 10_000
      ? value
      : value.replace(/var\(\s*(--[\w-]+)/g, (whole, name: string) =>
          onRoot.has(name) ? `var(${resolve(onRoot.get(name) as string, depth + 1)}` : whole,
        );
  for (const [key, value] of declarations) if (value.includes('var(')) declarations.set(key, resolve(value, 0));
  return declarations;
}

/** Whether `key` defines a custom property for the whole page. */
export function isRootProperty(key: string): boolean {
  return ROOT_PROPERTY.test(key);
}

/** The keys of `after` that have another value in `before`, or none. */
export function changedKeys(before: Declarations, after: Declarations): string[] {
  return [...after.keys()].filter(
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
