// Judges declarations by the grammar of CSS. The grammar lags behind browsers, so what it cannot know counts as valid.
// It runs in a worker thread.
import { fork } from 'css-tree';
import { LRUCache } from 'lru-cache';
import postcss, { type Node } from 'postcss';
import valueParser from 'postcss-value-parser';
import { closestName } from '../../shared/spelling.ts';
import { hasBadSign, hasBadSum } from './numbers.ts';

/** A declaration, with the values of its custom properties filled in. */
export interface CssDeclaration {
  readonly selector: string;
  readonly property: string;
  readonly value: string;
}

/** CSS before and after a change. */
export interface CssChange {
  readonly before: string;
  readonly after: string;
}

/** A stylesheet's ordinary declarations, and the values that it gives to each custom property. */
interface ParsedSheet {
  readonly declarations: readonly CssDeclaration[];
  readonly properties: ReadonlyMap<string, readonly string[]>;
}

const MAX_FOUND = 20;
const MAX_DEPTH = 12;
const MAX_LENGTH = 2000;
const MAX_JUDGED = 20_000;
/** A declaration or the head of a block, with the mark that ends it. */
const STATEMENT = /[^;{}]+(?:[;{}]|$)/g;
/** A declaration without a string or a URL. Those may contain `;` and braces, which would mislead `STATEMENT`. */
const PLAIN_DECLARATION = /^\s*([a-z][\w-]*):((?:(?!url\()[^"'])*)[;}]$/i;
/** The innermost `var()`, with its fallback. */
const VAR = /var\(\s*(--[^\s,()]+)\s*(?:,((?:(?!var\()[^()]|\((?:(?!var\()[^()])*\))*))?\)/g;
/** What the grammar cannot judge, or does not know yet: substitutions, relative colours, vendors' words and new syntax. */
const BEYOND_GRAMMAR =
  /\b(var|env|attr|if|calc-size|anchor(-size)?|contrast-color|color-layers|stripes|src|inherit|first-valid|random(-item)?|progress|sibling-\w+|shape)\(|\(\s*from\s|(^|[\s,(])-(-|[a-z]+-)|\\|\bstretch\b/i;
/** An unknown function whose name is close to one of these is a typo. */
const COMMON_FUNCTIONS = ['calc', 'clamp', 'url', 'linear-gradient'];

const { lexer } = fork({
  types: {
    // The colour space has become optional, and so has the number of colours.
    'color-mix()': 'color-mix( [ <color-interpolation-method> , ]? [ <color> && <percentage [0,100]>? ]# )',
    'light-dark()': 'light-dark( [ <color> | <image> | none ]#{2} )',
  },
});

const KNOWN_FUNCTIONS = new Set(
  [...Object.keys((lexer as typeof lexer & { types: object }).types), 'url()', 'repeat()']
    // This one is only for print: no browser has it.
    .filter((type) => type.endsWith('()') && type !== 'device-cmyk()')
    .map((type) => type.slice(0, -2).toLowerCase()),
);

const verdicts = new LRUCache<string, boolean>({ max: 50_000 });
const sheets = new LRUCache<string, ParsedSheet>({ max: 3, memoMethod: parse });

/** The declarations of `after` that a browser drops, unless it dropped the same one in `before`. */
export function newlyInvalid({ before, after }: CssChange): CssDeclaration[] {
  if (addsOnlyValid({ before, after })) return [];
  const [old, next] = [sheets.memo(before), sheets.memo(after)];
  const known = new Set(old.declarations.map(({ property, value }) => `${property}:${value}`));
  const changed = new Map(
    [...next.properties].flatMap(([name, values]) => {
      const added = values.filter((value) => !old.properties.get(name)?.includes(value));
      return added.length > 0 ? [[name, added] as const] : [];
    }),
  );
  const reach = reachIn(next);
  const found = new Map<string, CssDeclaration>();
  const seen = new Set<string>();
  for (const [property, values] of changed) {
    const value = values.find((one) => spoilsProperty(one, old.properties.get(property) ?? []));
    if (value) found.set(property, { selector: ':root', property, value: value.slice(0, 200) });
  }
  let judged = 0;
  for (const declaration of next.declarations) {
    const { selector, property } = declaration;
    const text = `${property}:${declaration.value}`;
    if (seen.has(text) || judged > MAX_JUDGED || found.size >= MAX_FOUND) continue;
    seen.add(text);
    // Each new value of a custom property is tried in each declaration that it reaches.
    const names = changed.size > 0 ? [...reach(declaration.value)].filter((name) => changed.has(name)) : [];
    const cases = names.flatMap((name) => changed.get(name)?.map((value) => [name, value] as const) ?? []);
    for (const chosen of known.has(text) ? cases : [undefined, ...cases]) {
      judged++;
      const value = filledIn(declaration.value, next, chosen);
      if (isValid(property, value)) continue;
      const counterparts = old.declarations.filter((one) => one.selector === selector && one.property === property);
      const earlier = chosen ? (old.properties.get(chosen[0]) ?? []).map((one) => [chosen[0], one] as const) : [];
      const wasInvalid = counterparts.some((one) =>
        [undefined, ...earlier].some((choice) => !isValid(property, filledIn(one.value, old, choice))),
      );
      if (!wasInvalid)
        found.set(`${property}:${value}`, { selector: selector.slice(0, 100), property, value: value.slice(0, 200) });
    }
  }
  return [...found.values()];
}

/** Whether a custom property's new value works nowhere. Its readers may be in another sheet, or in the page. */
function spoilsProperty(value: string, earlier: readonly string[]): boolean {
  if (earlier.length === 0) return false;
  const wasColor = earlier.every((one) => !lexer.matchProperty('color', one).error);
  return hasBadSum(value) || (wasColor && !BEYOND_GRAMMAR.test(value) && unknownFunctions(value).length > 0);
}

/** Whether `after` adds nothing but plain, valid declarations. Most edits do, and then neither sheet needs parsing. */
export function addsOnlyValid({ before, after }: CssChange): boolean {
  const known = new Set(before.match(STATEMENT));
  return (after.match(STATEMENT) ?? []).every((statement) => {
    if (statement.endsWith('{') || known.has(statement) || statement.trim().length === 1) return true;
    const [, property, value = ''] = PLAIN_DECLARATION.exec(statement) ?? [];
    return property !== undefined && !value.includes('var(') && isValid(property, value);
  });
}

/** Whether a browser keeps this declaration, as far as we can tell. */
export function isValid(property: string, value: string): boolean {
  const key = `${property}:${value}`;
  const verdict = verdicts.get(key) ?? judge(property, value.trim());
  verdicts.set(key, verdict);
  return verdict;
}

function judge(property: string, value: string): boolean {
  const code = value.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|url\([^)]*\)/gi, '""');
  if (code === '' || value.length > MAX_LENGTH || property.startsWith('-')) return true;
  if (hasBadSum(code) || hasBadSign(property, code)) return false;
  if (BEYOND_GRAMMAR.test(code)) return true;
  const unknown = unknownFunctions(code);
  if (unknown.length === 0) return matches(property, value);
  // An unknown function may be new CSS, unless it is a typo or stands where a colour belongs.
  const asColors = valueParser.stringify(valueParser(value).nodes, (node) =>
    node.type === 'function' && unknown.includes(node.value.toLowerCase()) ? 'red' : undefined,
  );
  const isColor = !lexer.matchProperty(property, asColors).error;
  return !isColor && unknown.some((name) => !closestName(name, COMMON_FUNCTIONS, 2));
}

/** Whether the grammar takes the value. It takes any for a property that it does not know. */
function matches(property: string, value: string): boolean {
  const { error } = lexer.matchProperty(property, value);
  return error?.name !== 'SyntaxMatchError' && error?.name !== 'SyntaxError';
}

function unknownFunctions(code: string): string[] {
  return (code.toLowerCase().match(/[\w-]+(?=\()/g) ?? []).filter((name) => !KNOWN_FUNCTIONS.has(name));
}

/** `value` with each `var()` replaced by the property's first value, or by the `chosen` one. An unknown one stays. */
function filledIn(
  value: string,
  { properties }: ParsedSheet,
  chosen: readonly [name: string, value: string] | undefined,
): string {
  let text = value;
  for (let depth = 0; depth < MAX_DEPTH && text.includes('var(') && text.length <= MAX_LENGTH; depth++) {
    text = text.replace(VAR, (whole, name: string, fallback: string | undefined) => {
      const set = name === chosen?.[0] ? chosen[1] : properties.get(name)?.[0];
      return (set === 'initial' ? undefined : set) ?? fallback ?? whole;
    });
  }
  return text;
}

/** Makes the function that lists the custom properties that a value depends on, also through others. */
function reachIn({ properties }: ParsedSheet): (value: string) => Set<string> {
  const namesIn = (value = ''): string[] => value.match(/(?<=var\(\s*)--[^\s,()]+/g) ?? [];
  return (value) => {
    const names = new Set(namesIn(value));
    for (const name of names) for (const next of namesIn(properties.get(name)?.[0])) names.add(next);
    return names;
  };
}

function parse(css: string): ParsedSheet {
  const declarations: CssDeclaration[] = [];
  const properties = new Map<string, string[]>();
  postcss.parse(css, { map: false }).walkDecls(({ prop, value, parent }) => {
    const values = properties.get(prop) ?? [];
    if (prop.startsWith('--')) properties.set(prop, values.includes(value.trim()) ? values : [...values, value.trim()]);
    // The descriptors of `@font-face` and its like have a grammar of their own.
    else if (parent?.type === 'rule')
      declarations.push({
        selector: (parent as Node & { selector: string }).selector.replace(/\s*,\s*/g, ', '),
        property: prop,
        value,
      });
  });
  return { declarations, properties };
}
