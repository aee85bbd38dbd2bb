// Finds the places where a stylesheet decides a value.
import type { Syntax } from 'sass-embedded';
import { plainComment } from './comments.ts';
import type { MaskedText, Span } from './masked-text.ts';
import { flatten, isCondition, masked, type OutlineNode, outline } from './outline.ts';
import { Query, type SourceText } from './query.ts';
import { statementsOf } from './statements.ts';

/** One such place. Its span is that of the value. */
export interface ValuePlace extends Span {
  /** Identifies it within its file, and does not change when the lines around it do. */
  readonly key: string;
  readonly name: string;
  /** A top-level `variable`, an `argument` of `with (…)`, an `entry` of a map in either, a custom `property`, or a `literal`. */
  readonly type: 'variable' | 'argument' | 'entry' | 'property' | 'literal';
  readonly isDefault: boolean;
  /** Whether Sass may skip it because it, or the map that it is in, is a `!default`. */
  readonly isSkippable: boolean;
  /** The selectors and at-rules around it. For an argument, the URL of its module. */
  readonly rules: string;
  /** The `@if` and `@else` around it. */
  readonly conditions: string;
  readonly value: string;
  readonly line: number;
  readonly comment: string;
  /** The statement that it is in, without the semicolon. */
  readonly statement: Span;
}

/** A statement that may hold places. `scope` names the rules around a custom property. */
interface Holder {
  readonly start: number;
  readonly scope: string;
  readonly conditions: string;
  readonly comment: string;
}

/** A class that switches the whole page, as `.dark` and `.theme-sepia` do, and `.navbar-dark` does not. */
const MODE_CLASS = String.raw`\.(?:(?:is-)?(?:dark|light|night)|(?:theme|scheme|mode)-[\w-]+|[\w-]+-(?:theme|scheme|mode))`;
const ROOT_PART = new RegExp(
  String.raw`^(?::root|html|body|\[data-[\w-]*(?:theme|scheme|mode)[^\]]*\]|${MODE_CLASS})(?:[.[:][^>+~]*)?$`,
  'i',
);
/** A custom property, also one whose dashes come from a variable: `#{$prefix}primary`. */
const PROPERTY = /^(--[^#]+|#\{\$[\w-]+\}[a-z][\w-]*)$/;

export const placesQuery = new Query(import.meta.url, findPlaces);

/** Whether one of a rule's selectors is the whole page, perhaps in one of its modes. */
export function isRootSelector(selector: string): boolean {
  return selector.split(',').some((one) =>
    one
      .trim()
      .split(/\s+(?![^[]*\])/)
      .every((part) => ROOT_PART.test(part)),
  );
}

/** The places in `text`, in order. Throws if it cannot be parsed. */
export function placesOf(text: string, syntax: Syntax): readonly ValuePlace[] {
  return /\$|--/.test(text) ? placesQuery.of(text, syntax) : [];
}

/** As `placesOf`, without the cache. A worker imports it by this name. */
export function findPlaces({ text, syntax }: SourceText): readonly ValuePlace[] {
  const code = masked.of(text, syntax);
  const nodes = outline.of(text, syntax);
  const isIndented = syntax === 'indented';
  const holders = isIndented ? indentedHolders(nodes, text) : scssHolders(nodes, '');
  const seen = new Map<string, number>();
  let [line, counted] = [1, 0];
  return holders.flatMap(({ start, scope, conditions, comment }) => {
    const statement = code.trim({ start, end: code.find(isIndented ? '\n;' : ';', start) });
    const found = valuesIn(code, statement).filter((value) => value.end > value.start && code.slice(value) !== '()');
    const about = found.length === 1 ? plainComment(comment) : '';
    return found.map(({ moduleUrl, ...place }) => {
      const rules = moduleUrl || scope;
      const base = `${place.name}|${rules}`;
      seen.set(base, (seen.get(base) ?? 0) + 1);
      for (; counted < place.start; counted++) if (code.text[counted] === '\n') line++;
      const key = `${base}|${seen.get(base)}`;
      return { ...place, key, rules, conditions, value: code.slice(place), line, comment: about, statement };
    });
  });
}

type ValueSpan = Pick<ValuePlace, 'name' | 'type' | 'isDefault' | 'isSkippable' | 'start' | 'end'> & {
  readonly moduleUrl?: string;
};

/** The values that one statement decides. */
function valuesIn(code: MaskedText, statement: Span): ValueSpan[] {
  const assigned = (item: Span, type: 'variable' | 'argument', moduleUrl?: string): ValueSpan[] => {
    const [name, value] = [code.keyOf(item), code.valueIn(item)];
    if (name === undefined) return [];
    return code.leaves(value).map(({ keys, ...span }) => {
      const isEntry = keys.length > 0;
      return {
        ...span,
        name: [name, ...keys].join('.'),
        type: isEntry ? 'entry' : type,
        isDefault: value.isDefault && !isEntry,
        isSkippable: value.isDefault,
        moduleUrl,
      };
    });
  };
  const text = code.mask.slice(statement.start, statement.end);
  if (/^(--|#\{)/.test(text)) {
    const { start, end } = code.valueIn(statement);
    const important = /\s*!important$/.exec(code.mask.slice(start, end))?.[0].length ?? 0;
    const name = code.keyOf(statement) ?? '';
    return [{ start, end: end - important, name, type: 'property', isDefault: false, isSkippable: false }];
  }
  if (!text.startsWith('@')) return assigned(statement, 'variable');
  const open = /\bwith\s*\(/.exec(text);
  const url = /["'](.*?)["']/.exec(code.slice(statement))?.[1];
  return open
    ? code.items(statement.start + open.index + open[0].length - 1).flatMap((item) => assigned(item, 'argument', url))
    : [];
}

/**
 * The statements that may hold places. `takes` says which declarations count at this depth. Custom properties in a
 * mixin count, because only the compiled CSS can tell whether they end up on the root element.
 */
function scssHolders(
  nodes: readonly OutlineNode[],
  scope: string,
  takes: 'variables' | 'properties' | 'nothing' = 'variables',
  conditions = '',
): Holder[] {
  return nodes.flatMap((node, index): Holder[] => {
    const { type, name, head, start, comment, children } = node;
    if (type === 'declaration') {
      const pattern = takes === 'variables' ? /^([\w-]+\.)?\$/ : PROPERTY;
      return takes !== 'nothing' && pattern.test(name) ? [{ start, scope, conditions, comment }] : [];
    }
    const inner = `${scope} ${head}`.replace(/\s+/g, ' ').trim();
    if (type === 'rule') {
      const isRoot = isRootSelector(head) || (takes === 'properties' && head.startsWith('&'));
      return isRoot ? scssHolders(children, inner, 'properties', conditions) : [];
    }
    if (name === 'use' || name === 'forward') return [{ start, scope, conditions, comment }];
    if (name === 'function') return [];
    if (isCondition(node))
      return scssHolders(children, scope, takes, `${conditions} ${conditionAt(nodes, index)}`.trim());
    const takesInside = name === 'mixin' || takes === 'properties' ? 'properties' : 'nothing';
    return scssHolders(children, inner, takesInside, conditions);
  });
}

/** The condition of `nodes[index]`. An `@else` means something only together with the conditions before it. */
function conditionAt(nodes: readonly OutlineNode[], index: number): string {
  const { name, head } = nodes[index] as OutlineNode;
  const own = head.replace(/\s+/g, ' ').trim();
  return name === 'else' && nodes[index - 1]?.type === 'at-rule' ? `${conditionAt(nodes, index - 1)} ${own}` : own;
}

/** The rules differ a little from those for SCSS, and must stay so: stored token ids contain the scope. */
function indentedHolders(nodes: readonly OutlineNode[], text: string): Holder[] {
  const comments = new Map(statementsOf(text, 'indented').map(({ offset, variable }) => [offset, variable?.comment]));
  return flatten(nodes).flatMap(({ node: { start, head }, parents }) => {
    const around = parents.filter((parent) => !isCondition(parent)).map((parent) => parent.head);
    const conditions = parents
      .filter(isCondition)
      .map((parent) => parent.head)
      .join(' ');
    const counts =
      around.length === 0
        ? /^(([\w-]+\.)?\$|@use |@forward )/.test(head)
        : /^--[^#:]+:/.test(head) && around.some((one) => isRootSelector(one) || /^(=|@mixin)/.test(one));
    return counts ? [{ start, scope: around.join(' '), conditions, comment: comments.get(start) ?? '' }] : [];
  });
}
