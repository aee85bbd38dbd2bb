import { decode, encode } from '@jridgewell/sourcemap-codec';
import { browserslistToTargets, Features, transform } from 'lightningcss';
import type { ChildNode } from 'postcss';
import { messageOf } from '../error.ts';
import { diagnose, failure } from './compile-error.ts';
import { editCss } from './css-tree.ts';
import type { Draft } from './draft.ts';
import { browsersFor } from './options.ts';

/** An at-rule that nobody knows, and that the prefixer therefore leaves where it is. */
const PLACEHOLDER = 'theme-scss-kept';

/** Rewriting newer syntax for old browsers can change what a rule means, and nobody asked for it. */
const ALL_BUT_PREFIXES = Object.values<number>(Features).reduce((all, one) => all | one) & ~Features.VendorPrefixes;

/** Adds the vendor prefixes that the browsers of `targets` need. */
export function addPrefixes(draft: Draft, targets: string): void {
  if (prefix(draft, targets) === undefined) return;
  // The prefixer's own error recovery drops a whole rule for one old hack. We take such rules out and put them back.
  const kept: ChildNode[] = [];
  editCss(draft, (root) => {
    for (const node of [...root.nodes].filter((one) => one.type !== 'comment' && !isReadable(one))) {
      node.replaceWith({ name: PLACEHOLDER, params: String(kept.push(node) - 1), source: node.source });
      const start = String(node).split('{')[0]?.trim().slice(0, 80) ?? '';
      draft.warn(diagnose('NOT_PREFIXED', { rule: start }));
    }
  });
  const cause = prefix(draft, targets);
  if (cause !== undefined) throw failure('CSS_UNREADABLE', { cause });
  editCss(draft, (root) =>
    root.walkAtRules(PLACEHOLDER, (placeholder) => {
      const node = kept[Number(placeholder.params)] as ChildNode;
      const adopt = (one: ChildNode): void => void Object.assign(one, { source: placeholder.source });
      adopt(node);
      if ('walk' in node) node.walk(adopt);
      placeholder.replaceWith(node);
    }),
  );
}

/** Returns why it could not be done. */
function prefix(draft: Draft, targets: string): string | undefined {
  try {
    const { code, map } = transform({
      filename: 'style.css',
      code: Buffer.from(draft.css),
      targets: browserslistToTargets(browsersFor(targets)),
      exclude: ALL_BUT_PREFIXES,
      minify: draft.config.outputStyle === 'compressed',
      sourceMap: draft.map !== null,
    });
    const css = Buffer.from(code).toString().trimEnd();
    draft.update(css, map ? inCharacters(JSON.parse(Buffer.from(map).toString()), css) : undefined);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function isReadable(node: ChildNode): boolean {
  try {
    return Boolean(transform({ filename: 'rule.css', code: Buffer.from(String(node)) }));
  } catch {
    return false;
  }
}

/** The prefixer counts the columns of its output in bytes, and a map counts them in characters. */
function inCharacters(map: { mappings: string }, css: string): object {
  const lines = css.split('\n');
  const decoded = decode(map.mappings);
  for (const [index, segments] of decoded.entries()) {
    const line = Buffer.from(lines[index] ?? '');
    let [bytes, characters] = [0, 0];
    for (const segment of segments) {
      characters += line.toString('utf8', bytes, segment[0]).length;
      [bytes, segment[0]] = [segment[0], characters];
    }
  }
  return { ...map, mappings: encode(decoded) };
}
