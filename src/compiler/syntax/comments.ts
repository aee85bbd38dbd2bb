// Extracts what a comment says about the variable below it, and drops section titles, separators and notes for tools.

/** Matches a line that is meant for a tool, or is only a separator. */
const DIRECTIVE = /^(?:[\w-]+-(?:start|end)\b|stylelint-|scss-lint:|sass-lint:|prettier-|fusv-).*$|^[\s=*#/-]+$/;
/** Matches the separator in `== Colours` and `Colours ---`, and one that has a line to itself. */
const SEPARATOR = /^[=#]{2}|[=*#_~-]{3}/;
/** Matches the start of a comment's line, with the sign in `//- Note` or `/*! Note`. */
const MARKER = /^[\s/*]*(?:[-!]\s)?/;
const MAX_TITLE_WORDS = 3;

/** A comment as one line of text for people, without the titles of sections. */
export function plainComment(comment: string): string {
  const lines = comment.replace(/\*\/\s*$/gm, '').split('\n');
  const texts = lines.map((line) => line.replace(MARKER, '').trim());
  const isSeparator = (line = ''): boolean => SEPARATOR.test(line) && !/\p{L}/u.test(line);
  const isTitle = (text: string, at: number): boolean =>
    (/\p{Lu}{2}/u.test(text) && !/[\p{Ll}\p{Lo}]/u.test(text)) ||
    (isShort(text) && (SEPARATOR.test(text) || isSeparator(lines[at + 1])));
  return texts
    .filter((text, at) => !DIRECTIVE.test(text) && !isTitle(text, at))
    .join(' ')
    .replace(/\s+/g, ' ')
    .trim();
}

/** The comment above the first of several variables. If it is only a few words, it names the group and is left out. */
export function withoutGroupTitle(comment: string): string {
  return isShort(plainComment(comment)) ? '' : comment;
}

function isShort(text: string): boolean {
  return (text.match(/\p{L}+/gu) ?? []).length <= MAX_TITLE_WORDS;
}
