// Values in the languages that HTML embeds: JavaScript, JSON and CSS.
import { ThemeScssError } from '../../shared/error.ts';

/** What could end a string literal, a template literal or the script, or start an escape or a substitution. */
const STRING_MARKS = /[\p{Cc}\u2028\u2029"'`\\${<>&/!]/gu;
/** JSON has these only inside its strings, where an escape means the same. */
const JSON_MARKS = /[\u2028\u2029<>&]/g;

/** What could end a declaration, a rule or the element, or start a comment, an at-rule or an escape. */
const CSS_MARKS = /[\p{Cc};{}<\\]|\/\*|\*\/|&#|(?<!\w)@/u;
const CSS_STRING = /"[^"]*"|'[^']*'/g;
const CSS_BRACKETS = /\([^()[\]]*\)|\[[^()[\]]*\]/;

/** `text` as it must be written inside a string of JavaScript or JSON. */
export function inScriptString(text: string): string {
  return text.replace(STRING_MARKS, unicodeEscape);
}

/** `value` as JSON, which a script can only take as data. A string must be JSON already. */
export function asExpression(value: unknown): string {
  if (typeof value === 'string' && !isJson(value)) throw new ThemeScssError('HTML_IN_SCRIPT');
  const json = typeof value === 'string' || typeof value === 'bigint' ? String(value) : JSON.stringify(value ?? null);
  // A function has no JSON.
  if (json === undefined) throw new ThemeScssError('HTML_IN_SCRIPT');
  return json.replace(JSON_MARKS, unicodeEscape);
}

/** `text`, if it cannot reach beyond the CSS declaration that it stands in. Escaping would change what it means. */
export function asCssValue(text: string): string {
  let rest = text.replace(CSS_STRING, '');
  while (CSS_BRACKETS.test(rest)) rest = rest.replace(CSS_BRACKETS, '');
  if (CSS_MARKS.test(text) || /["'()[\]]/.test(rest)) throw new ThemeScssError('HTML_IN_STYLE');
  return text;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function unicodeEscape(mark: string): string {
  return `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
