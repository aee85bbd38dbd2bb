// Runs in a worker thread.
import autoprefixer from 'autoprefixer';
import postcss, { type AtRule, type Declaration, type Root } from 'postcss';

/** Adds the vendor prefixes for `browsers`, and changes nothing else. */
export function autoprefix(root: Root, browsers: readonly string[]): void {
  const undoRewrites = rememberValues(root);
  const plugin = autoprefixer({
    overrideBrowserslist: [...browsers],
    remove: false,
    // Cascading would indent the original declaration to line it up with the prefixed ones.
    cascade: false,
    // Prefixing @supports would widen its conditions, so a browser could skip the author's fallback.
    supports: false,
  });
  // PostCSS runs its plugins when the result is first read.
  postcss([plugin]).process(root, { from: undefined, map: false }).sync();
  undoRewrites();
}

/**
 * Autoprefixer rewrites a few things in place, such as a query for the resolution or the value of a property that has
 * a prefix already. The function that this returns turns each such rewrite into a copy in front of the original.
 */
function rememberValues(root: Root): () => void {
  const values = new Map<Declaration, string>();
  const conditions = new Map<AtRule, string>();
  root.walk((node) => {
    if (node.type === 'decl') values.set(node, node.value);
    else if (node.type === 'atrule') conditions.set(node, node.params);
  });
  return () => {
    for (const [declaration, value] of values) {
      if (declaration.value === value) continue;
      // For a transition, Autoprefixer itself puts a copy in front, and the rewritten one has to come last.
      const previous = declaration.prev();
      const isCopy = previous?.type === 'decl' && !values.has(previous);
      if (isCopy && previous.prop === declaration.prop && previous.value === value) continue;
      declaration.cloneBefore();
      declaration.value = value;
    }
    for (const [rule, params] of conditions) {
      if (rule.params === params) continue;
      rule.cloneBefore();
      rule.params = params;
    }
  };
}
