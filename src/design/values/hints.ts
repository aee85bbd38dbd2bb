// Finds the declarations in custom SCSS that compile, and that browsers ignore. It runs in a worker thread.

import { lexer } from 'css-tree';
import type { Declaration, Node } from 'postcss';
import scss from 'postcss-scss';
import { shortened } from '../../shared/shorten.ts';
import { closestName } from '../../shared/spelling.ts';
import type { ScssHint } from '../../shared/types/design.ts';
import { isValid } from './grammar.ts';

const MAX_HINTS = 20;
/** What Sass may turn into something else: a variable, an operator, and a call other than those that it leaves alone. */
const COMPUTED = /[$&*/=<>]|#\{|\bnull\b|(?<!\b(calc|clamp|url|var))\(|^[^(]*(\+|\s[-%]\s|\d[a-z]*-)/;
/** In these, a declaration is a descriptor, which has a grammar of its own. */
const DESCRIPTORS = /^(font-|page|property|counter-style|view-transition|color-profile|function)/;

/** A hint for each declaration of `text` whose property is unknown, or whose value does not fit it. */
export function scssHints(text: string): ScssHint[] {
  const hints: ScssHint[] = [];
  scss.parse(text, { map: false }).walkDecls(/^[a-z][a-z-]*$/i, (declaration) => {
    if (hints.length >= MAX_HINTS || !isPlainProperty(declaration)) return;
    const { prop: property, value, source } = declaration;
    const hint = { line: source?.start?.line ?? 1, property, value: shortened(value, 200) };
    if (!lexer.getProperty(property))
      hints.push({ ...hint, wrong: 'property', meant: closestName(property, propertyNames()) });
    else if (!COMPUTED.test(value) && !isValid(property, value)) hints.push({ ...hint, wrong: 'value' });
  });
  return hints;
}

/** Whether the name reaches the CSS as a property. Inside `font: { size: 1rem }`, it is only the end of one. */
function isPlainProperty(declaration: Declaration): boolean {
  for (let node: Node | undefined = declaration.parent; node; node = node.parent) {
    const { type, name = '', selector = '' } = node as Node & { name?: string; selector?: string };
    if (type === 'decl' || selector.endsWith(':') || DESCRIPTORS.test(name)) return false;
  }
  return true;
}

function propertyNames(): string[] {
  return Object.keys((lexer as typeof lexer & { properties: object }).properties);
}
