// Tells what a comment says about the variable below it from what only structures the file.

/** Lines of a comment that are for tools, or only draw a rule. */
const DIRECTIVE = /^(?:[\w-]+-(?:start|end)\b|stylelint-|scss-lint:|sass-lint:|prettier-|fusv-).*$|^[\s=*#/-]+$/;
/** Matches the rule in `== Colours` and `Colours ---`, and one that has a line to itself. */
const RULE = /^[=#]{2}|[=*#_~-]{3}/;
const MAX_TITLE_WORDS = 3;

/** A comment as one line of text for people, without the titles of sections. */
export function plainComment(comment: string): string {
  const lines = comment.replace(/\*\/\s*$/gm, '').split('\n');
  const texts = lines.map((line) => line.replace(/^[\s/*]+/, '').trim());
  const isRule = (line = ''): boolean => RULE.test(line) && !/\p{L}/u.test(line);
  const isTitle = (text: string, at: number): boolean =>
    (/\p{Lu}{2}/u.test(text) && !/[\p{Ll}\p{Lo}]/u.test(text)) ||
    (isShort(text) && (RULE.test(text) || isRule(lines[at + 1])));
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
