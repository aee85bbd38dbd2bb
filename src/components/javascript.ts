import { type Node, type Program, parse } from 'acorn';
import { simple as walk } from 'acorn-walk';
import type { Source } from './blocks.ts';
import type { Reference, Script } from './script.ts';

/** Finds what `text`, a part of `source`, imports and exports. Throws at a syntax error. */
export function parseScript(source: Source, text: string): Script & { readonly hasDefault: boolean } {
  const program = programOf(source, text);
  const references: Reference[] = [];
  const note = (node: Node | null | undefined, kind: Reference['kind']): void => {
    const { value } = (node ?? {}) as { value?: unknown };
    if (node && (typeof value === 'string' || kind === 'meta')) {
      references.push({ kind, start: node.start, end: node.end, specifier: String(value ?? '') });
    }
  };
  let hasDefault = false;
  walk(program, {
    ImportDeclaration: (node) => note(node.source, 'static'),
    ImportExpression: (node) => note(node.source, 'dynamic'),
    MetaProperty: (node) => node.meta.name === 'import' && note(node, 'meta'),
    ExportAllDeclaration: (node) => note(node.source, 'static'),
    ExportDefaultDeclaration: () => {
      hasDefault = true;
    },
    ExportNamedDeclaration: (node) => {
      note(node.source, 'static');
      hasDefault ||= node.specifiers.some(({ exported }) => 'name' in exported && exported.name === 'default');
    },
  });
  return { text, references: references.sort((a, b) => a.start - b.start), hasDefault };
}

function programOf(source: Source, text: string): Program {
  try {
    return parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch (error) {
    const { message, pos } = error as SyntaxError & { pos: number };
    throw source.failureAt(pos, 'SCRIPT_SYNTAX', { cause: message.replace(/ \(\d+:\d+\)$/, '') });
  }
}
