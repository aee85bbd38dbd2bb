import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { sassCompletionSource } from '@codemirror/lang-sass';
import { syntaxTree } from '@codemirror/language';
import type { Member } from '../api.ts';

/** A name as far as it has been typed, with its namespace. */
const NAME = /(?:[\p{L}_-][\p{L}\d_-]*\.)?\$?[\p{L}\d_-]*$/u;
/** While the typed text still looks like this, the open list is only narrowed, and so stays ready for a quick Enter. */
const validFor = /^(?!-?\d)[\p{L}\d_.$-]*$/u;
const DECLARATION = /(\$[\p{L}\d_-]+)\s*:|@(mixin|function)\s+([\p{L}\d_-]+)/gu;
const SASS_RULES = 'use include mixin function return extend if else each for while at-root'.split(' ');

/** Offers what fits at the cursor: mixins after `@include`, variables and functions in a value, and CSS's own words. */
export async function completeScss(
  context: CompletionContext,
  members: readonly Member[],
): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  if (/Comment|StringLiteral|ColorLiteral/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const { from, text: typed } = context.matchBefore(NAME) ?? { from: pos, text: '' };
  // The statement up to the name. An interpolation's brace does not begin a new one.
  const before =
    state
      .sliceDoc(Math.max(0, from - 500), from)
      .split(/[;}]|(?<!#)\{/)
      .at(-1) ?? '';
  const offer = (...kinds: Member['kind'][]): Completion[] =>
    [...members, ...declaredIn(state.doc.toString(), members)]
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ name, detail }) => ({ label: name, detail }));

  if (/@include\s+$/.test(before)) return { from, validFor, options: offer('mixin') };
  if (typed.includes('$')) return { from, validFor, options: offer('variable') };
  if ((!typed && !explicit) || /^-?\d/.test(typed)) return null;

  const css = await sassCompletionSource(context);
  if (before.endsWith('@')) {
    const rules = SASS_RULES.map((name) => ({ label: `@${name}` }));
    return {
      from: from - 1,
      validFor: /^@[\w-]*$/,
      options: [...rules, ...(css?.from === from - 1 ? css.options : [])],
    };
  }
  // A pseudo-class has no space after its colon.
  if (!/:\s|\(|#\{|@(if|else|each|for|while|return)\s/.test(before)) return css;
  // A bare word is more often a CSS keyword than the start of a variable, so it offers only those with a namespace.
  const theme = offer('function', 'variable').filter(({ label }) => !typed || !label.startsWith('$'));
  return {
    from,
    validFor,
    options: [...(css?.from === from ? css.options : []), ...theme.map((one) => ({ ...one, boost: -1 }))],
  };
}

/** The members that the text itself declares, unless the theme has them too. */
function declaredIn(text: string, members: readonly Member[]): Member[] {
  const known = new Set(members.map(({ name }) => name));
  return Array.from(text.matchAll(DECLARATION), ([, variable, keyword, name]) => ({
    name: variable ?? (name as string),
    kind: (keyword ?? 'variable') as Member['kind'],
    detail: '',
  })).filter(({ name }) => !known.has(name));
}
