import { createRequire } from 'node:module';
import type { ChildNode, Container } from 'postcss';
import type scss from 'postcss-scss';
import type { Syntax } from 'sass-embedded';
import { ParseCache, type SourceText } from './parse-cache.ts';
import { MaskedText } from './values.ts';

/** A statement that runs in a stylesheet's global scope. */
export interface Statement {
  readonly offset: number;
  readonly text: string;
  /** Whether Sass allows it before a `@use`. */
  readonly header: boolean;
  /** Set if it declares a variable with `!default`. */
  readonly variable?: { readonly name: string; readonly value: string; readonly comment: string };
}

const require = createRequire(import.meta.url);
const HEADER_RULES = ['use', 'forward', 'charset'];
/** Lines of a comment that are for tools, or only draw a rule. */
const DIRECTIVE = /^(?:[\w-]+-(?:start|end)\b|stylelint-|scss-lint:|sass-lint:|prettier-|fusv-).*$|^[\s=*#/-]+$/gm;
const FLAGS = /(\s*!\s*(default|global))+\s*$/;

export const statementsCache = new ParseCache(new URL(import.meta.url), findStatements);

/** The SCSS parser, loaded on first use. */
export function parseScss(text: string): ReturnType<typeof scss.parse> {
  return (require('postcss-scss') as typeof scss).parse(text, { map: false });
}

/** Sass treats `-` and `_` in a name as the same. */
export function canonicalName(name: string): string {
  return name.replace(/^\$/, '').replaceAll('_', '-');
}

/** The top-level statements of a stylesheet, and those in its top-level conditions. Throws if it cannot be parsed. */
export function statementsOf(text: string, syntax: Syntax): readonly Statement[] {
  return syntax === 'css' ? [] : statementsCache.get(text, syntax);
}

/** As `statementsOf`, without the cache. A worker imports it by this name. */
export function findStatements({ text, syntax }: SourceText): readonly Statement[] {
  return syntax === 'indented' ? indentedStatements(text) : scssStatements(parseScss(text), text);
}

function scssStatements(container: Container, text: string): Statement[] {
  return (container.nodes ?? []).flatMap((node): Statement[] => {
    if (node.type === 'comment') return [];
    const offset = node.source?.start?.offset ?? 0;
    const statement = { offset, text: text.slice(offset, node.source?.end?.offset) };
    if (node.type === 'decl') {
      return [{ ...statement, header: true, variable: variableOf(node.prop, node.value, commentAbove(node)) }];
    }
    const rule = node.type === 'atrule' ? node.name : '';
    const inner = rule === 'if' || rule === 'else' ? scssStatements(node, text) : [];
    return [{ ...statement, header: HEADER_RULES.includes(rule) }, ...inner];
  });
}

/** The comments on the lines right above `node`. A trailing comment of the previous statement is left out. */
export function commentAbove(node: ChildNode): string {
  const lines: string[] = [];
  let below = node;
  for (let above = node.prev(); above?.type === 'comment'; above = above.prev()) {
    const adjacent = (below.source?.start?.line ?? 0) - (above.source?.end?.line ?? 0) <= 1;
    if (!adjacent || above.prev()?.source?.end?.line === above.source?.start?.line) break;
    lines.unshift(above.text);
    below = above;
  }
  return lines.join('\n');
}

/** No parser reads the indented syntax, but its outline is plain: a statement starts on each line with no indent. */
function indentedStatements(text: string): Statement[] {
  const statements: Statement[] = [];
  let offset = 0;
  let comment = '';
  for (const block of text.split(/(?<=\n)(?=[^\s)\]])/)) {
    if (block.startsWith('/')) comment = /\n\s*\n/.test(block) ? '' : comment + block;
    else if (block.trim()) {
      // The mask has no comments, and tells a semicolon at the end from one in a string.
      const code = new MaskedText(block);
      const statement = code.slice(code.trim({ start: 0, end: code.find(';', 0) }));
      const [, name, value = ''] = /^([\w.-]*\$[^\s:]+)\s*:(.*)$/s.exec(statement) ?? [];
      const header = name !== undefined || HEADER_RULES.some((rule) => block.startsWith(`@${rule}`));
      statements.push({ offset, text: block, header, variable: variableOf(name ?? '', value, comment) });
      comment = '';
    }
    offset += block.length;
  }
  return statements;
}

function variableOf(name: string, value: string, comment: string): Statement['variable'] {
  if (!name.startsWith('$') || !FLAGS.exec(value)?.[0].includes('default')) return undefined;
  return { name: name.slice(1), value: value.replace(FLAGS, '').trim(), comment: plainComment(comment) };
}

/** A comment as one line of text for people. */
export function plainComment(comment: string): string {
  return comment
    .replace(/^[ \t/*]+|\*\/\s*$/gm, '')
    .replace(DIRECTIVE, '')
    .replace(/\s+/g, ' ')
    .trim();
}
