// Comments that direct a step after Sass, such as `/* rtl:ignore */`. The compressed style would drop them.

import { MaskedText } from './masked-text.ts';
import type { Insertion } from './patch.ts';

/** Sass keeps a comment that starts with `!`. The tab tells ours from those that an author wants in the CSS. */
export const KEPT_MARK = '!\t';

const DIRECTIVE = /\/\*\s*(?:(?:autoprefixer(?: grid)?|rtl):|purgecss\s)/gi;

/** The insertions that turn each directive in `text` into a comment that Sass keeps. */
export function keepDirectives(text: string): Insertion[] {
  const comments = [...text.matchAll(DIRECTIVE)];
  const mask = comments.length > 0 ? new MaskedText(text).mask : '';
  // In the mask a comment is blank, and a string that only looks like one is not.
  return comments
    .filter(({ index }) => mask[index] === ' ')
    .map(({ index }) => ({ offset: index + 2, text: KEPT_MARK }));
}
