// The outline of a stylesheet: its statements as a tree, in the same shape for SCSS and for the indented syntax.

import { createRequire } from 'node:module';
import type { ChildNode } from 'postcss';
import type scss from 'postcss-scss';
import { withoutGroupTitle } from './comments.ts';
import { MaskedText, type Span } from './masked-text.ts';
import { Query, type SourceText } from './query.ts';

/** A statement of SCSS with its block, or one line of the indented syntax. */
export interface OutlineNode extends Span {
  readonly type: 'declaration' | 'rule' | 'at-rule' | 'line';
  /** The property or variable of a declaration, or the keyword of an at-rule. */
  readonly name: string;
  /** The value of a declaration, or what stands before a block. In the indented syntax, the whole first line. */
  readonly head: string;
  /** The comments on the lines right above it. Only SCSS has them. */
  readonly comment: string;
  readonly children: readonly OutlineNode[];
}

/** The top-level statements of a text. It throws if the text is SCSS that cannot be parsed. */
export const outline = new Query(import.meta.url, readOutline);
/** The text with its strings and comments masked. A text that cannot be parsed has a mask too. */
export const masked = new Query(import.meta.url, readMask);

function readOutline({ text, syntax }: SourceText): readonly OutlineNode[] {
  return syntax === 'indented' ? indentedNodes(masked.of(text, syntax)) : scssNodes(parseScss(text).nodes);
}

function readMask({ text }: SourceText): MaskedText {
  return new MaskedText(text);
}

/** The SCSS parser, loaded on first use. */
export function parseScss(text: string): ReturnType<typeof scss.parse> {
  return (createRequire(import.meta.url)('postcss-scss') as typeof scss).parse(text, { map: false });
}

/** Whether `node` is an `@if` or an `@else`. */
export function isCondition({ type, name }: OutlineNode): boolean {
  return type === 'at-rule' && (name === 'if' || name === 'else');
}

/** All of `nodes` and their descendants in order, each with the nodes around it, outermost first. */
export function flatten(
  nodes: readonly OutlineNode[],
  parents: readonly OutlineNode[] = [],
): { node: OutlineNode; parents: readonly OutlineNode[] }[] {
  return nodes.flatMap((node) => [{ node, parents }, ...flatten(node.children, [...parents, node])]);
}

function scssNodes(siblings: readonly ChildNode[]): OutlineNode[] {
  return siblings.flatMap((node, index): OutlineNode | [] => {
    if (node.type === 'comment') return [];
    const start = node.source?.start?.offset ?? 0;
    const end = node.source?.end?.offset ?? Number.POSITIVE_INFINITY;
    const comment = commentAbove(siblings, index);
    if (node.type === 'decl') {
      return { type: 'declaration', name: node.prop, head: node.value, start, end, comment, children: [] };
    }
    const children = scssNodes(node.nodes ?? []);
    return node.type === 'rule'
      ? { type: 'rule', name: '', head: node.selector, start, end, comment, children }
      : { type: 'at-rule', name: node.name, head: `@${node.name} ${node.params}`, start, end, comment, children };
  });
}

/** A comment that trails the previous statement on its line belongs to that statement, and is left out. */
function commentAbove(siblings: readonly ChildNode[], index: number): string {
  const lines: string[] = [];
  for (let at = index - 1; ; at--) {
    const [before, comment, below] = [siblings[at - 1], siblings[at], siblings[at + 1]];
    if (comment?.type !== 'comment') break;
    const isAdjacent = (below?.source?.start?.line ?? 0) - (comment.source?.end?.line ?? 0) <= 1;
    if (!isAdjacent || before?.source?.end?.line === comment.source?.start?.line) break;
    lines.unshift(comment.text);
  }
  const startsGroup = siblings[index + 1]?.type === 'decl';
  return startsGroup ? withoutGroupTitle(lines.join('\n')) : lines.join('\n');
}

/** No JavaScript parser reads the indented syntax, so each line of code is a node, nested by its indent. */
function indentedNodes({ text, mask }: MaskedText): OutlineNode[] {
  const top: OutlineNode[] = [];
  const open: { indent: number; children: OutlineNode[] }[] = [];
  for (const { 1: blanks = '', 2: line = '', index } of mask.matchAll(/^([ \t]*)(\S.*)/gm)) {
    const [start, end] = [index + blanks.length, index + blanks.length + line.trimEnd().length];
    const head = text.slice(start, end);
    const name = /^@(\w+)/.exec(head)?.[1] ?? '';
    const children: OutlineNode[] = [];
    while ((open.at(-1)?.indent ?? -1) >= blanks.length) open.pop();
    const type = name ? 'at-rule' : 'line';
    (open.at(-1)?.children ?? top).push({ type, name, head, start, end, comment: '', children });
    open.push({ indent: blanks.length, children });
  }
  return top;
}
