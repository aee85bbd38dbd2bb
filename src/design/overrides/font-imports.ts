// The `@import` of a font service, and whether a stylesheet still needs it.
import { escapeRegExp } from '../../shared/escape.ts';
import { decodePath } from '../../shared/paths.ts';

const IMPORT_RULE = /@import(?:"[^"]*"|'[^']*'|\([^)]*\)|[^;])*;?/g;

/** The families in a URL such as `?family=Open+Sans:400|Lato` or `?family=Inter:wght@400&family=Lora`. */
export function familiesIn(url: string): string[] {
  const lists = Array.from(url.matchAll(/[?&;]family=([^&"')]+)/g), ([, list = '']) =>
    decodePath(list.replaceAll('+', ' ')),
  );
  return lists.flatMap((list) => list.split('|')).map((family) => family.replace(/:.*/, '').trim());
}

/** Whether `css` imports one of the fonts that `url` loads. */
export function importsFontOf(url: string, css: string): boolean {
  const imported = css.match(IMPORT_RULE)?.flatMap(familiesIn) ?? [];
  return familiesIn(url).some((family) => imported.includes(family));
}

/** Whether a rule of `css` names one of the fonts that `url` loads. */
export function usesFontOf(url: string, css: string): boolean {
  const rules = css.replace(IMPORT_RULE, '');
  return familiesIn(url).some((family) =>
    new RegExp(String.raw`(?:["']|[,:]\s*|\d[a-z%]*\s+)${escapeRegExp(family)}\s*["',;}!]`, 'i').test(rules),
  );
}
