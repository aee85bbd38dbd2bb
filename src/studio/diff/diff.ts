// Stylesheets are compared rule by rule. That reads the same for compressed CSS, and takes linear time where a diff
// of lines takes quadratic time on two builds that have little in common. It runs in a worker thread.

import postcss, { type Container } from 'postcss';
import { splitBlocks } from '../../compiler/syntax/index.ts';
import { hexOf, isColorName, parseColor } from '../../shared/color.ts';
import { groupBy } from '../../shared/grouping.ts';
import { shortened } from '../../shared/shorten.ts';
import type { Diff, RuleChange } from '../../shared/types/index.ts';

const MAX_RULES = 300;
const MAX_LINES = 200;
const MAX_TEXT = 400;

interface CssRule {
  readonly path: readonly string[];
  readonly lines: readonly string[];
  /** Is equal for two rules that differ only in their formatting. */
  readonly key: string;
}

/** How `after` differs from `before`. */
export function diffCss({ before, after }: { readonly before: string; readonly after: string }): Diff {
  const same = match(...rulesOfBoth(before, after), ({ key }) => key);
  const edited = match(same.removed, same.added, ({ path }) => keyOfPath(path));
  const changes = [
    ...same.added.map((rule) => compare(edited.partners.get(rule), rule)),
    ...edited.removed.map((rule) => compare(rule, undefined)),
  ];
  const rules = changes.filter(({ lines, kind }) => kind !== 'changed' || lines.length > 0);
  const reordered = same.reordered || rules.length < changes.length;
  return { rules: rules.slice(0, MAX_RULES), total: rules.length, reordered };
}

function compare(old: CssRule | undefined, next: CssRule | undefined): RuleChange {
  // Each line gets an object of its own, so that `match` can tell two equal lines apart.
  const boxed = (rule?: CssRule): { text: string }[] => rule?.lines.map((text) => ({ text })) ?? [];
  const { added, removed } = match(boxed(old), boxed(next), ({ text }) => unformatted(text));
  // The old value of a property stands right above the new one.
  const values = match(removed, added, ({ text }) => unformatted(text.split(':')[0] as string));
  const line = (kind: 'added' | 'removed', one?: { text: string }): RuleChange['lines'] =>
    one ? [{ kind, text: shortened(one.text, MAX_TEXT) }] : [];
  const lines = [
    ...values.removed.flatMap((one) => line('removed', one)),
    ...added.flatMap((one) => [...line('removed', values.partners.get(one)), ...line('added', one)]),
  ];
  return {
    kind: old && next ? 'changed' : next ? 'added' : 'removed',
    path: (next ?? old)?.path.map((part) => shortened(part, MAX_TEXT)) ?? [],
    lines: lines.slice(0, MAX_LINES),
  };
}

/** Pairs each of `next` with the first unpaired one of `old` that has the same key. Also returns the unpaired ones. */
function match<T>(
  old: readonly T[],
  next: readonly T[],
  keyOf: (one: T) => string,
): { partners: Map<T, T>; added: T[]; removed: T[]; reordered: boolean } {
  // The last comes first, so that `pop` gives the first that is still free.
  const free = groupBy([...old.keys()].reverse(), (index) => keyOf(old[index] as T));
  const partners = new Map<T, T>();
  let [last, reordered] = [-1, false];
  for (const one of next) {
    const index = free.get(keyOf(one))?.pop();
    if (index === undefined) continue;
    partners.set(one, old[index] as T);
    reordered ||= index < last;
    last = index;
  }
  const taken = new Set(partners.values());
  const added = next.filter((one) => !partners.has(one));
  return { partners, added, removed: old.filter((one) => !taken.has(one)), reordered };
}

/** `text` without what the output styles write differently: spaces, a zero before a point, and the spelling of colours. */
function unformatted(text: string): string {
  return text
    .replace(
      /("[^"]*")|#[\da-f]{3,8}\b|\b(?:rgb|hsl)a?\([^()]*\)|(?<![\w.#$-])[a-z]{3,20}(?![\w(-])/gi,
      (word, string?: string) => {
        const color =
          string || (/^\w+$/.test(word) && word !== 'transparent' && !isColorName(word)) ? undefined : parseColor(word);
        return color ? `${hexOf(color.channels)}/${color.alpha}` : word;
      },
    )
    .replace(/("[^"]*")| ?([,>+~*/!]) ?|(:) |(?<![\d.])0(\.\d)| (?=\()|(?<=\)) /g, '$1$2$3$4');
}

/** In a selector, any space that is not beside a combinator or a comma is itself a combinator, and `#fff` is an id. */
function keyOfPath(path: readonly string[]): string {
  const plainSelector = (selector: string): string =>
    selector.replace(/("[^"]*"|\\.)| *([,>+~]) *|(?<![\w.-])0(\.\d+%)/g, '$1$2$3');
  return path.map((part) => (part.startsWith('@') ? unformatted(part) : plainSelector(part))).join('\n');
}

function ruleOf(path: readonly string[], lines: readonly string[]): CssRule {
  return { path, lines, key: `${keyOfPath(path)}{${unformatted(lines.join('\n'))}` };
}

/** Most blocks are in both sheets, letter for letter. Such a block is not parsed, and counts as one rule. */
function rulesOfBoth(before: string, after: string): [CssRule[], CssRule[]] {
  const [old, next] = [splitBlocks(before), splitBlocks(after)];
  const surplus = new Map<string, number>();
  for (const block of old) surplus.set(block, (surplus.get(block) ?? 0) + 1);
  for (const block of next) surplus.set(block, (surplus.get(block) ?? 0) - 1);
  const rulesIn = (blocks: readonly string[]): CssRule[] =>
    blocks.flatMap((block) => (surplus.get(block) === 0 ? unparsed(block) : rulesOf(block)));
  return [rulesIn(old), rulesIn(next)];
}

/** The text after the last block may hold no rule at all, so it counts for the order of rules only if it is parsed. */
function unparsed(block: string): CssRule[] {
  return block.endsWith('}') ? [{ path: [], lines: [], key: `\0${block}` }] : rulesOf(block);
}

function rulesOf(css: string): CssRule[] {
  try {
    return flatten(postcss.parse(css, { map: false }), []);
  } catch {
    // CSS that another tool has written need not be well formed.
    const lines = css.split(/(?<=[;}\n])/).map(oneLine);
    return [ruleOf([], lines.filter(Boolean))];
  }
}

function flatten({ nodes = [] }: Container, path: readonly string[]): CssRule[] {
  const lines = nodes.flatMap((node) =>
    node.type === 'decl' ? oneLine(`${node.prop}: ${node.value}${node.important ? ' !important' : ''}`) : [],
  );
  const inner = nodes.flatMap((node): CssRule[] => {
    if (node.type === 'rule') return flatten(node, [...path, oneLine(node.selector)]);
    if (node.type !== 'atrule' || node.name === 'charset') return [];
    const below = [...path, oneLine(`@${node.name} ${node.params}`)];
    return node.nodes ? flatten(node, below) : [ruleOf(below, [])];
  });
  return lines.length > 0 ? [ruleOf(path, lines), ...inner] : inner;
}

function oneLine(text: string): string {
  return text
    .replace(/\s*\n\s*/g, ' ')
    .trim()
    .replace(/^([^\s:]+:) +/, '$1 ');
}
