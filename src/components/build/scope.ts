import { type ChildNode, type Container, Rule } from 'postcss';
import selectorParser from 'postcss-selector-parser';
import { type Insertion, Patch, parseScss } from '../../compiler/syntax/index.ts';

/** The at-rules that hold style rules. Any other, such as `@keyframes` and `@font-face`, is global by nature. */
const GROUPING = /^(media|supports|container|layer|starting-style)$/i;
const CONTROL = /^(if|else|each|for|while)$/;

/**
 * Confines the rules of compiled CSS to the elements that match `scope`. It writes `scope` into each selector, in place
 * of `&`, or with `nested` wraps the rules in it. Doing this after Sass also catches the rules that a `@use` brings in.
 */
export function confine(container: Container, scope: string, nested: boolean): void {
  let wrapper: Rule | undefined;
  for (const node of [...(container.nodes ?? [])]) {
    if (node.type === 'rule') node.selectors = node.selectors.map((one) => one.replace(/^(& )?:root$/, '&'));
    if (node.type === 'rule' && !nested) node.selector = prefixed(node.selector, scope);
    else if (node.type === 'atrule' && GROUPING.test(node.name)) confine(node, scope, nested);
    else if (node.type === 'rule' || (node.type === 'atrule' && node.name === 'scope')) {
      const { before } = node.raws;
      if (!wrapper || node.prev() !== wrapper) {
        wrapper = new Rule({ selector: scope, raws: { before, after: '' } });
        node.before(wrapper);
      }
      wrapper.append(node);
      node.raws.before = before;
    }
  }
}

function prefixed(list: string, scope: string): string {
  const selectors = selectorParser().astSync(list);
  return selectors
    .map((selector) => {
      let hasAmpersand = false;
      selector.walkNesting((ampersand) => {
        hasAmpersand = true;
        ampersand.replaceWith(selectorParser.string({ value: scope, spaces: ampersand.spaces }));
      });
      return (hasAmpersand ? '' : `${scope} `) + String(selector).trim();
    })
    .join(',');
}

/** Wraps top-level declarations, `@include` and `@extend` in `&{…}`, since they apply to the root element. */
export function withRootRules(text: string): Patch {
  const insertionsIn = ({ nodes = [] }: Container): Insertion[] =>
    nodes.flatMap((node) => {
      if (node.type === 'atrule' && (GROUPING.test(node.name) || CONTROL.test(node.name))) return insertionsIn(node);
      if (!mayDeclare(node)) return [];
      return [
        { offset: node.source?.start?.offset ?? 0, text: '&{' },
        { offset: node.source?.end?.offset ?? 0, text: '}' },
      ];
    });
  try {
    return new Patch(text, insertionsIn(parseScss(text)));
  } catch {
    // Sass will report the syntax error, with a better message.
    return new Patch(text);
  }
}

function mayDeclare(node: ChildNode): boolean {
  if (node.type === 'decl') return !/^([\w-]+\.)?\$/.test(node.prop);
  // `font: { size: 1em }` is parsed as a rule.
  if (node.type === 'rule') return node.selector.endsWith(':');
  return node.type === 'atrule' && /^(include|extend)$/.test(node.name);
}
