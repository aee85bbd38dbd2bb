// Replaces values at their places, in the text that Sass gets.
import type { Syntax } from 'sass-embedded';
import { encodeColor } from '../../compiler/syntax/base64-svg.ts';
import type { Literal } from '../../compiler/syntax/literals.ts';
import type { Insertion } from '../../compiler/syntax/patch.ts';
import type { ValuePlace } from '../../compiler/syntax/places.ts';
import { MaskedText } from '../../compiler/syntax/values.ts';

/** The function through which a probing compile passes each value: `probe(number, value, is it assigned again)`. */
export const PROBE_FUNCTION = 'theme-scss-probe';
/** In a probing compile, a declaration of this name and a number stands before each custom property. */
export const PROBE_PROPERTY = '--theme-scss-probe-';
/** The function by which a place tells us that Sass has evaluated it: `mark(number, its value as text or null)`. */
export const MARK_FUNCTION = 'theme-scss-mark';

/** What is to be done at one place. */
export interface Treatment {
  readonly override: string | undefined;
  /** The preset of its name, if it is a `!default`. */
  readonly preset: string | undefined;
  /** Its number in a probing compile. */
  readonly probe: number | undefined;
  /** The number by which it is to tell that it was evaluated, and whether it is to tell its value too. */
  readonly mark: number | undefined;
  readonly tellsValue: boolean;
  /** The theme's value with the overrides of the literals in it, if there are any. */
  readonly written: string | undefined;
}

/** In a custom property, Sass evaluates these only inside `#{}`. */
const NEEDS_SASS =
  /\$|(?<![\w-])(darken|lighten|mix|(de)?saturate|adjust-hue|transparentize|(color|math|map)\.[\w-]+)\(|rgba?\(\s*#/;
/** Numbers with slashes between them, which are not part of a longer calculation. */
const SLASHED = /(?<=^|[^-+*/%\s]\s+|,)[\d.]+[a-z%]*(?:\s*\/\s*[\d.]+[a-z%]*)+(?=$|,|\s+[^-+*/%\s]|\s+-[a-z])/gi;

/** The edits that `treatment` asks for at `place`. */
export function editsAt(text: string, syntax: Syntax, place: ValuePlace, treatment: Treatment): Insertion[] {
  const { type, name, start, end, statement } = place;
  const { override, preset, probe, mark, written = place.value } = treatment;
  const indent = text.slice(text.lastIndexOf('\n', statement.start) + 1, statement.start);
  const separator = syntax === 'indented' ? `\n${indent}` : ';';
  const replace = (value: string): Insertion[] =>
    value === place.value
      ? []
      : [{ offset: start, length: end - start, text: value, ...(override && { token: name }) }];
  // Our function returns null, so the value stays exactly what it was, which it would not on a way through JavaScript.
  const call = (value: string): string =>
    `${MARK_FUNCTION}(${mark}, ${treatment.tellsValue ? `"#{(${value})}"` : 'null'})`;
  const marked = (value: string): string => (mark === undefined ? value : `${call(value)} or (${value})`);

  if (type === 'property') {
    const marker =
      probe === undefined ? [] : [{ offset: statement.start, text: `${PROBE_PROPERTY}${probe}: 0${separator}` }];
    if (syntax === 'css') return [...marker, ...replace(override ?? written)];
    // Only a name that starts with its dashes makes Sass take the value as text.
    if (!name.startsWith('--')) return [...marker, ...replace(marked(override ?? written))];
    const needsSass = override !== undefined && NEEDS_SASS.test(override) && !override.includes('#{');
    const value = needsSass ? `#{${override}}` : (override ?? written);
    return [...marker, ...replace(mark === undefined ? value : `#{${call(value)}}${value}`)];
  }
  const probed = (value: string, again = 'false'): string =>
    probe === undefined ? value : `${PROBE_FUNCTION}(${probe}, (${value}), ${again})`;
  const prepared = (value: string): string => marked(probe === undefined ? value : withSlashesAsText(value));
  if (type === 'variable' && preset !== undefined) {
    // The preset is declared in front, so Sass skips the place itself. An override is a plain assignment, which wins.
    const before: Insertion[] = override
      ? [{ offset: statement.start, text: `${name}: ${prepared(override)}${separator}`, token: name }]
      : [];
    // To Sass a null is no value, so the theme's default would take its place.
    if (preset === 'null') before.push(...replace('null'));
    return probe === undefined
      ? before
      : [...before, { offset: statement.end, text: `${separator}${name}: ${probed(name)}` }];
  }
  const value = override ?? preset;
  // Between other arguments or entries, a list needs brackets.
  const isList = value !== undefined && type !== 'variable' && new MaskedText(value).find(',', 0) < value.length;
  const isAssignment = type === 'variable' && !place.isDefault && name.startsWith('$');
  const again = isAssignment ? `global-variable-exists("${name.slice(1)}")` : undefined;
  return replace(probed(prepared(isList ? `(${value})` : (value ?? written)), again));
}

/** The edit that puts `value` in place of a literal, if it can stand there. */
export function editOfLiteral(literal: Literal, value: string): Insertion | undefined {
  const { form, isInText, encoded, start, end, name } = literal;
  const edit = { offset: start, length: end - start, text: encoded ? encodeColor(encoded, value) : value, token: name };
  // A quote would end the string that the literal is in.
  if (form !== 'import') return isInText && /["'\\]/.test(value) ? undefined : edit;
  // The `@import` of a web font is taken out for as long as its token names another font.
  const family = value.replace(/,.*|["']/g, '').toLowerCase();
  return name
    .replace(/\+|%20/g, ' ')
    .toLowerCase()
    .includes(family)
    ? undefined
    : { ...edit, text: '' };
}

/** In `12px/1.5 Arial` the slash is no division, but a function of ours would be given the quotient. */
function withSlashesAsText(value: string): string {
  const code = new MaskedText(value);
  return value.replace(SLASHED, (whole, at: number) => {
    const isInList = whole !== value && depthAt(code.mask, at) === 0;
    return isInList && code.mask[at] === whole[0] ? `#{"${whole}"}` : whole;
  });
}

function depthAt(mask: string, offset: number): number {
  const before = mask.slice(0, offset);
  return before.split(/[([{]/).length - before.split(/[)\]}]/).length;
}
