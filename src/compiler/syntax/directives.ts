// Comments that direct a step after Sass, such as `/* autoprefixer: off */`. The compressed style would drop them.
import type { Insertion } from './patch.ts';
import { MaskedText } from './values.ts';

/** Matches the text of such a comment. */
export const DIRECTIVE = /^autoprefixer(?: grid)?:/i;

/** The insertions that turn each directive in `text` into a comment that Sass keeps: one that starts with `/*!`. */
export function keepDirectives(text: string): Insertion[] {
  const comments = Array.from(text.matchAll(/\/\*\s*(?=(\w[\w ]*:))/g)).filter(([, name = '']) => DIRECTIVE.test(name));
  const mask = comments.length > 0 ? new MaskedText(text).mask : '';
  // In the mask a comment is blank, and a string that only looks like one is not.
  return comments.filter(({ index }) => mask[index] === ' ').map(({ index }) => ({ offset: index + 2, text: '!' }));
}
