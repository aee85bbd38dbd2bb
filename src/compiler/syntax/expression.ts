// Checks and tidies a Sass value that a person has typed or pasted.
import valueParser, { type Node } from 'postcss-value-parser';
import { parseScss } from './outline.ts';

/** Whether `text` is one Sass expression and no more, so that it cannot end the declaration that it is put into. */
export function isOneExpression(text: string): boolean {
  // Two parsers must agree: one knows where SCSS statements end, the other what is inside a value.
  try {
    const [declaration, next, ...more] = parseScss(`$value: ${text}; $next: 1;`).nodes;
    if (declaration?.type !== 'decl' || declaration.value !== text || !next || more.length > 0) return false;
  } catch {
    return false;
  }
  const bare = outsideStrings(valueParser(text).nodes);
  return bare !== null && !/[;@]|\/[/*]|!\s*(default|global)|\\$/.test(bare) && isBalanced(bare);
}

/** How many brackets are open at once in `text`, at the most. */
export function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [mark] of text.matchAll(/[()[\]{}]/g)) {
    depth = Math.max(0, depth + ('([{'.includes(mark) ? 1 : -1));
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** The value with its strings and URLs left out, or null if something in it is not closed. */
function outsideStrings(nodes: readonly Node[]): string | null {
  const parts = nodes.map((node): string | null => {
    if (node.type === 'comment' || ('unclosed' in node && node.unclosed)) return null;
    // Sass reads what is interpolated as code, and there a quote would not end the string.
    if (node.type === 'string') return /#\{[^}]*(["']|$)/.test(node.value) ? null : '""';
    if (node.type !== 'function') return node.value;
    const plainUrl = node.value === 'url' && node.nodes.every(({ value }) => /^[!#%&*-[\]-z|~]*$/.test(value));
    const inner = plainUrl && node.nodes[0]?.type === 'word' ? '' : outsideStrings(node.nodes);
    return inner === null ? null : `${node.value}(${inner})`;
  });
  return parts.includes(null) ? null : parts.join('');
}

/** Braces are allowed only as interpolation. */
function isBalanced(text: string): boolean {
  const closers: Record<string, string> = { '(': ')', '[': ']', '#{': '}' };
  const expected: string[] = [];
  for (const [mark] of text.matchAll(/#\{|[()[\]{}]/g)) {
    const closer = closers[mark];
    if (closer) expected.push(closer);
    else if (expected.pop() !== mark) return false;
  }
  return expected.length === 0;
}

/** `value` without what comes along when it is pasted: line breaks, no-break spaces, curly quotes and a last semicolon. */
export function withoutPasteMarks(value: string): string {
  const oneLine = value.replace(/\s+/g, (blank) => (/[\r\n\f]/.test(blank) ? ' ' : blank));
  return withPlainSpaces(straightenQuotes(oneLine)).replace(/(?<=[^\\\s])\s?;$/, '');
}

/** `text` with ordinary spaces, except in its strings. A browser takes a no-break space for a letter. */
export function withPlainSpaces(text: string): string {
  // A comment is matched as a whole, so that an apostrophe in it opens no string.
  return text.replace(
    /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\/\*.*?\*\/|[^\S ]/g,
    (part, string?: string) => string ?? part.replace(/[\u00A0\u2000-\u200A\u202F\u205F\u3000]/g, ' '),
  );
}

/** Phones and word processors curl quotes, which Sass would take for letters. Curly quotes inside a string stay. */
function straightenQuotes(value: string): string {
  return value.replace(
    /("[^"]*"|'[^']*')|[“„”]([^"“„”\\]*)[“”]|[‘‚’]([^"‘‚’\\]*)[‘’]/g,
    (_, string, double, single) => string ?? `"${double ?? single}"`,
  );
}
