import type { Syntax } from 'sass-embedded';
import { plainComment, withoutGroupTitle } from './comments.ts';
import { FLAGS, MaskedText } from './masked-text.ts';
import { isCondition, type OutlineNode, outline } from './outline.ts';
import { Query, type SourceText } from './query.ts';

/** A statement that runs in a stylesheet's global scope. */
export interface Statement {
  readonly offset: number;
  readonly text: string;
  /** Whether Sass allows it before a `@use`. */
  readonly header: boolean;
  /** Set if it declares a variable with `!default`. */
  readonly variable?: { readonly name: string; readonly value: string; readonly comment: string };
}

const HEADER_RULES = ['use', 'forward', 'charset'];

export const statementsQuery = new Query(import.meta.url, findStatements);

/** Sass treats `-` and `_` in a name as the same. */
export function canonicalName(name: string): string {
  return name.replace(/^\$/, '').replaceAll('_', '-');
}

/** The top-level statements of a stylesheet, and those in its top-level conditions. Throws if it cannot be parsed. */
export function statementsOf(text: string, syntax: Syntax): readonly Statement[] {
  return syntax === 'css' ? [] : statementsQuery.of(text, syntax);
}

/** As `statementsOf`, without the cache. A worker imports it by this name. */
export function findStatements({ text, syntax }: SourceText): readonly Statement[] {
  return syntax === 'indented' ? indentedStatements(text) : scssStatements(outline.of(text, syntax), text);
}

function scssStatements(nodes: readonly OutlineNode[], text: string): Statement[] {
  return nodes.flatMap((node): Statement[] => {
    const statement = { offset: node.start, text: text.slice(node.start, node.end) };
    if (node.type === 'declaration') {
      return [{ ...statement, header: true, variable: variableOf(node.name, node.head, node.comment) }];
    }
    const inner = isCondition(node) ? scssStatements(node.children, text) : [];
    return [{ ...statement, header: HEADER_RULES.includes(node.name) }, ...inner];
  });
}

/**
 * In the indented syntax a statement starts on each line with no indent. This does not use the outline, whose mask
 * reads a block comment up to its closing mark. Such a comment may be left open here, and then ends with its indent.
 */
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
      const about = text[offset + block.length] === '$' ? withoutGroupTitle(comment) : comment;
      statements.push({ offset, text: block, header, variable: variableOf(name ?? '', value, about) });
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
