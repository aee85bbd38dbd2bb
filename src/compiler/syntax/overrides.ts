// Replaces values at their places, in the text that Sass gets.
import type { Syntax } from 'sass-embedded';
import type { Insertion } from './patch.ts';
import type { ValuePlace } from './places.ts';
import { MaskedText } from './values.ts';

/** The function through which a probing compile passes each value: `probe(number, value, is it assigned again)`. */
export const PROBE_FUNCTION = 'theme-scss-probe';
/** In a probing compile, a declaration of this name and a number stands before each custom property. */
export const PROBE_PROPERTY = '--theme-scss-probe-';

/** What is to be done at one place. */
export interface Treatment {
  readonly override: string | undefined;
  /** The preset of its name, if it is a `!default`. */
  readonly preset: string | undefined;
  /** Its number in a probing compile. */
  readonly probe: number | undefined;
}

/** In a custom property, Sass evaluates these only inside `#{}`. */
const NEEDS_SASS =
  /\$|(?<![\w-])(darken|lighten|mix|(de)?saturate|adjust-hue|transparentize|(color|math|map)\.[\w-]+)\(|rgba?\(\s*#/;
/** Numbers with slashes between them, which are not part of a longer calculation. */
const SLASHED = /(?<=^|[^-+*/%\s]\s+|,)[\d.]+[a-z%]*(?:\s*\/\s*[\d.]+[a-z%]*)+(?=$|,|\s+[^-+*/%\s]|\s+-[a-z])/gi;

/** A token's id: its file, and its key in that file. */
export function tokenId(file: string, place: ValuePlace): string {
  return `${file}|${place.key}`;
}

/** The file and the name that a token's id holds, for an override whose place is gone. */
export function partsOfId(id: string): { file: string; name: string } {
  const [file = '', name = id] = id.split('|');
  return { file, name };
}

/** The edits that `treatment` asks for at `place`. */
export function editsAt(
  text: string,
  syntax: Syntax,
  place: ValuePlace,
  { override, preset, probe }: Treatment,
): Insertion[] {
  const { type, name, start, end, statement } = place;
  const indent = text.slice(text.lastIndexOf('\n', statement.start) + 1, statement.start);
  const separator = syntax === 'indented' ? `\n${indent}` : ';';
  const replace = (value: string): Insertion[] =>
    value === place.value
      ? []
      : [{ offset: start, length: end - start, text: value, ...(override && { token: name }) }];

  if (type === 'property') {
    const value =
      override && syntax !== 'css' && NEEDS_SASS.test(override) && !override.includes('#{')
        ? `#{${override}}`
        : override;
    const marker =
      probe === undefined ? [] : [{ offset: statement.start, text: `${PROBE_PROPERTY}${probe}: 0${separator}` }];
    return [...marker, ...replace(value ?? place.value)];
  }
  const probed = (value: string, again = 'false'): string =>
    probe === undefined ? value : `${PROBE_FUNCTION}(${probe}, (${withSlashesAsText(value)}), ${again})`;
  if (type === 'variable' && preset !== undefined) {
    // The preset is declared in front, so Sass skips the place itself. An override is a plain assignment, which wins.
    const before = override ? [{ offset: statement.start, text: `${name}: ${override}${separator}`, token: name }] : [];
    return probe === undefined
      ? before
      : [...before, { offset: statement.end, text: `${separator}${name}: ${probed(name)}` }];
  }
  const value = override ?? preset;
  // Between other arguments or entries, a list needs brackets.
  const isList = value !== undefined && type !== 'variable' && new MaskedText(value).find(',', 0) < value.length;
  const again =
    type === 'variable' && !place.isDefault && name.startsWith('$')
      ? `global-variable-exists("${name.slice(1)}")`
      : undefined;
  return replace(probed(isList ? `(${value})` : (value ?? place.value), again));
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
