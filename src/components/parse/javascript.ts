import { type AnyNode, type Program, parse, type VariableDeclarator } from 'acorn';
import { simple as walk } from 'acorn-walk';
import type { ComponentSource } from './blocks.ts';
import type { Script, ScriptImport } from './script.ts';
import type { ServerCode } from './server-script.ts';

/** Finds what `text`, a part of `source`, refers to. Throws at a syntax error. */
export function parseScript(source: ComponentSource, text: string): Script {
  return { text, references: referencesIn(programOf(source, text), text) };
}

/** As `parseScript`. A mistake in `privateProps` would leak them to the browser, so only one form is accepted. */
export function parseServerScript(source: ComponentSource, text: string): ServerCode {
  const program = programOf(source, text);
  const refuse = (offset: number): Error => source.failureAt(offset, 'COMPONENT_EXPORTS');
  let privateProps: string[] = [];
  for (const node of program.body) {
    if (node.type === 'ExportDefaultDeclaration') continue;
    const isExport = node.type.startsWith('Export');
    const statement = node.type === 'ExportNamedDeclaration' ? node.declaration : node;
    const declared = statement?.type === 'VariableDeclaration' ? statement.declarations : [];
    const list = declared.find(({ id }) => id.type === 'Identifier' && id.name === 'privateProps');
    if (!isExport && !list) continue;
    const names = isExport && list && namesIn(list);
    if (!names) throw refuse(node.start);
    privateProps = names;
  }
  if (!program.body.some(({ type }) => type === 'ExportDefaultDeclaration')) throw refuse(text.search(/\S|$/));
  return { text, references: referencesIn(program, text), privateProps };
}

function namesIn({ init }: VariableDeclarator): string[] | undefined {
  if (init?.type !== 'ArrayExpression') return undefined;
  const names = init.elements.map((element) => element?.type === 'Literal' && element.value);
  return names.every((name): name is string => typeof name === 'string' && !name.includes('.')) ? names : undefined;
}

function referencesIn(program: Program, text: string): ScriptImport[] {
  const references: ScriptImport[] = [];
  const quoted = (node: AnyNode | null | undefined, kind: ScriptImport['kind']): void => {
    if (node?.type === 'Literal' && typeof node.value === 'string') {
      references.push({ kind, start: node.start + 1, end: node.end - 1, value: node.value });
    }
    // In a template literal, only the text before the first substitution says where the path leads.
    const [head] = node?.type === 'TemplateLiteral' ? node.quasis : [];
    if (head) references.push({ kind, start: head.start, end: head.end, value: head.value.cooked ?? '' });
  };
  const keyword = ({ start }: AnyNode): void => {
    references.push({ kind: 'keyword', start, end: start + 'import'.length, value: 'import' });
  };
  walk(program, {
    ImportDeclaration: (node) => quoted(node.source, 'static'),
    ExportAllDeclaration: (node) => quoted(node.source, 'static'),
    ExportNamedDeclaration: (node) => quoted(node.source, 'static'),
    ImportExpression: (node) => {
      keyword(node);
      quoted(node.source, 'dynamic');
    },
    MetaProperty: (node) => node.meta.name === 'import' && keyword(node),
    NewExpression: ({ arguments: [url, base] }) => {
      if (base && text.slice(base.start, base.end) === 'import.meta.url') quoted(url, 'url');
    },
  });
  return references.sort((a, b) => a.start - b.start);
}

function programOf(source: ComponentSource, text: string): Program {
  try {
    return parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch (error) {
    const { message, pos } = error as SyntaxError & { pos: number };
    throw source.failureAt(pos, 'SCRIPT_SYNTAX', { cause: message.replace(/ \(\d+:\d+\)$/, '') });
  }
}
