// Mirrors CSS for right-to-left pages. It runs in a worker thread.
import { createRequire } from 'node:module';
import path from 'node:path';
import postcss, { type ChildNode, type Comment, CssSyntaxError, type Declaration, type Root } from 'postcss';
import type rtlcss from 'rtlcss';
import { findUnmirrored } from './unmirrored.ts';

/** The part of the library's own plugin that we change. */
interface Directives {
  config?: unknown;
  readonly raw: { begin(comment: Comment, ...rest: unknown[]): boolean };
}

const VALUE_DIRECTIVE = /\/\*\s*!?\s*rtl:[\s\S]*?\*\//g;

/** Mirrors `root`, and returns what rtlcss has to say about its directives. */
export function mirror(root: Root, isCompressed: boolean): string[] {
  root.walkDecls(regainDirectives);
  // These are put back afterwards. Directives of ours around them would end an author's `rtl:begin:ignore`.
  const kept = [...findUnmirrored(root)]
    .filter((declaration) => !String(declaration).match(VALUE_DIRECTIVE))
    .map((declaration) => ({ declaration, prop: declaration.prop, value: declaration.value }));
  try {
    const result = postcss([loadRtlcss(isCompressed)()]).process(root, { from: undefined, map: false });
    const complaints = result.warnings().map(({ text }) => text);
    for (const { declaration, prop, value } of kept) declaration.assign({ prop, value });
    return complaints;
  } catch (error) {
    // Whatever goes wrong here is the fault of the CSS, and is reported as PostCSS reports that.
    throw new CssSyntaxError(error instanceof CssSyntaxError ? error.reason : String(error));
  }
}

/** rtlcss looks for a value's directives in the declaration's raw text, where two cases would not have them. */
function regainDirectives(declaration: Declaration): void {
  const { value, raws, parent } = declaration;
  // An earlier step has replaced the value.
  if (raws.value && raws.value.value !== value) {
    raws.value = { value, raw: value + (raws.value.raw.match(VALUE_DIRECTIVE) ?? []).join('') };
  }
  // Without the last semicolon of a block, PostCSS takes a comment at the end of the value for a node of its own.
  if (!parent || parent.raws.semicolon || parent.nodes.findLast(({ type }) => type !== 'comment') !== declaration)
    return;
  for (let comment = declaration.next(); comment; comment = declaration.next()) {
    raws.value = { value, raw: `${raws.value?.raw ?? value}${comment.remove()}` };
  }
}

/** A new copy of the library. It keeps open directives in its modules, from where they would reach the next sheet. */
function loadRtlcss(isCompressed: boolean): typeof rtlcss {
  const require = createRequire(import.meta.url);
  const folder = path.dirname(require.resolve('rtlcss'));
  for (const file of Object.keys(require.cache)) if (path.dirname(file) === folder) delete require.cache[file];
  const library: typeof rtlcss = require('rtlcss');
  const directives: Directives = require(path.join(folder, 'plugin.js')).directives.control;
  // `rtl:config` runs its text as JavaScript. The library's blacklist would not do, because `rtl:options` resets it.
  delete directives.config;
  const insert = directives.raw.begin;
  directives.raw.begin = (comment, ...rest) => {
    const before = new Set(comment.parent?.nodes);
    const result = insert(comment, ...rest);
    for (const node of comment.parent?.nodes ?? []) if (!before.has(node)) adopt(node, comment, isCompressed);
    return result;
  };
  return library;
}

/** Gives what `rtl:raw` has inserted the comment's place in the source map, and the style of the CSS around it. */
function adopt(node: ChildNode, comment: Comment, isCompressed: boolean): void {
  node.source = comment.source;
  if (isCompressed) {
    Object.assign(node.raws, { before: '', after: '', between: node.type === 'decl' ? ':' : '', semicolon: false });
    if (node.type === 'rule') node.selector = node.selectors.join(',');
  }
  if ('nodes' in node) for (const child of node.nodes ?? []) adopt(child, comment, isCompressed);
}
