// Finds the values that a build file passes to its tools, as a property of an object or as a function's argument.
import { type AnyNode, type Options, parse } from 'acorn';
import { ancestor } from 'acorn-walk';
import { type Constants, namesOf } from './constants.ts';

/** A value in a build file, and the code around it. */
export interface Mention {
  readonly file: string;
  readonly node: AnyNode;
  /** The names of the properties and calls around it, outermost first: `output`, `path`. */
  readonly labels: readonly string[];
  /** Which argument of the call it is, or undefined outside of one. */
  readonly position?: number;
  /** The nodes around it, innermost first. */
  readonly scopes: readonly AnyNode[];
}

/** A build file may be a script or a module. */
const LENIENT: Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
};

/** The mentions in a build file, in the order of its text. Its named values are added to `constants`. */
export function readMentions(file: string, text: string, constants: Constants): Mention[] {
  const mentions: Mention[] = [];
  const add = (node: AnyNode, ancestors: readonly AnyNode[], position?: number): void => {
    mentions.push({ file, node, position, labels: ancestors.flatMap(labelOf), scopes: ancestors.toReversed() });
  };
  const define = (value: AnyNode, ancestors: readonly AnyNode[]): void => {
    const outermost = ancestors.findLastIndex(({ type }) => !/Property|Object|Declarator|Assignment/.test(type));
    const names = ancestors.slice(outermost + 1).flatMap(labelOf);
    constants.add({ file, value, names: names.filter((name) => !/^(module|exports)$/.test(name)) });
    add(value, ancestors);
  };
  try {
    ancestor(parse(text, LENIENT), {
      VariableDeclarator: ({ init }, _, ancestors) => void (init && define(init, ancestors)),
      AssignmentExpression: ({ right }, _, ancestors) => define(right, ancestors),
      Property({ key, value }, _, ancestors) {
        define(value, ancestors);
        // Grunt names an output by a key: `{ 'main.css': 'main.scss' }`.
        if (key.type !== 'Identifier') add(key, ancestors);
      },
      CallExpression(call, _, ancestors) {
        for (const [position, argument] of call.arguments.entries()) add(argument, ancestors, position);
      },
    });
  } catch {
    // A file that does not parse, such as a config in TypeScript, is skipped. The CSS path is then marked as a guess.
    return [];
  }
  return mentions.sort((a, b) => a.node.start - b.node.start);
}

function labelOf(node: AnyNode): string[] {
  if (node.type === 'Property') return namesOf(node.key);
  if (node.type === 'VariableDeclarator') return namesOf(node.id);
  if (node.type === 'AssignmentExpression') return namesOf(node.left);
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return [];
  return namesOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee);
}
