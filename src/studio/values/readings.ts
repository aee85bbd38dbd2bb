// Reads values as people type them. A correction is made only where one meaning is plain.

import { MaskedText } from '../../compiler/syntax/index.ts';
import { isColorName, parseColor } from '../../shared/color.ts';
import type { Code } from '../../shared/messages.ts';
import type { Token } from '../../shared/types/tokens.ts';

const SYSTEM_COLOR =
  /^(accentcolor|activetext|button|canvas|field|graytext|highlight|linktext|mark|selecteditem|visitedtext)/i;
const KEYWORD = /^(currentcolor|inherit|initial|unset|revert(-layer)?|none|null|false|auto)$/i;
const DIMENSION = /^-?[\d.]+([a-z]+|%)$/i;
const NUMBER = /^-?\d*\.?\d+$/;
/** From this size on, a number without a unit can only mean pixels. */
const SURELY_PIXELS = 8;

/** How a typed value is understood. */
export interface Reading {
  /** The value, corrected if it has one plain meaning. */
  readonly value: string;
  /** What else it may mean, likeliest first. Only a compile can tell whether `18` works as it is, or needs a unit. */
  readonly alternatives: readonly string[];
  /** Set if it cannot be right for its token. Sass takes `bleu` for a colour without an error. */
  readonly problem?: Code | undefined;
}

/** Reads `text` as a value for `token`. Without a token, it is taken as it is. */
export function readValue(text: string, token: Token | undefined): Reading {
  if (!token || !dependsOnToken(text)) return { value: text, alternatives: [] };
  const value = corrected(text, token);
  const problem = token.kind === 'color' && isWordButNoColor(value) ? 'NOT_A_COLOR' : undefined;
  return { value, alternatives: withUnits(value, token), problem };
}

/** Whether the meaning of `text` depends on its token. If not, a caller can spare the compile that finds the token. */
export function dependsOnToken(text: string): boolean {
  // `123abc` has the form of a size, but may be a colour that lacks its #.
  if (DIMENSION.test(text)) return parseColor(`#${text}`) !== undefined;
  return !KEYWORD.test(text) && !/\$|^(same-as|uploaded)\(/.test(text) && !parseColor(text);
}

/** Whether `value` is a single word that is no colour. Anything longer may be an expression, which Sass has to judge. */
function isWordButNoColor(value: string): boolean {
  return /^[\p{L}\d#._-]+$/u.test(value) && !SYSTEM_COLOR.test(value) && !/^-[a-z]+-/.test(value) && !parseColor(value);
}

/** `value` as it was plainly meant for a token of this kind. */
function corrected(value: string, { kind, resolved }: Token): string {
  if (kind === 'color') {
    const compact = value.replace(/\s+/g, '');
    const channels = /^\d+(\s*,\s*|\s+)\d+(\s*,\s*|\s+)\d+$/.test(value)
      ? [`rgb(${value.split(/[\s,]+/).join(', ')})`]
      : [];
    const readings = [
      value,
      ...channels,
      compact.replace(/^([a-z]+)-/i, '$1').toLowerCase(),
      `#${compact}`,
      value.replace(/^[rgb]{3}(?=a?\()/i, 'rgb'),
    ];
    return readings.find((one) => parseColor(one)) ?? value;
  }
  if (kind === 'font' && !/(^|\s)[\d.]+[a-z%]+/.test(resolved)) return withQuotedFamilies(value);
  if (kind !== 'size' && !NUMBER.test(resolved) && !DIMENSION.test(resolved)) return value;
  return value.replace(/^(-?\d*),(\d+\s*[a-z%]*)$/i, '$1.$2').replace(/^(-?[\d.]+)\s+([a-z]{1,4}|%)$/i, '$1$2');
}

/** The sizes that a number without a unit may stand for. */
function withUnits(value: string, { kind, resolved }: Token): string[] {
  const unit = DIMENSION.exec(resolved)?.[1] ?? (kind === 'size' ? 'px' : undefined);
  if (!unit || !NUMBER.test(value)) return [];
  const amount = Math.abs(Number(value));
  if (!/^r?em$/.test(unit) || amount === 0) return [value + unit];
  if (amount >= SURELY_PIXELS) return [`${value}px`, `${Number(value) / 16}${unit}`];
  // A radius of 4 could be pixels or rems.
  return Number.isInteger(amount) ? [] : [value + unit];
}

/** Quotes the font families that need it: Sass reads the `Black` of `Arial Black` as a colour, and CSS rejects `Baloo 2`. */
function withQuotedFamilies(value: string): string {
  const code = new MaskedText(value);
  const families: string[] = [];
  for (let start = 0, end = 0; start <= value.length; start = end + 1) {
    end = code.find(',', start);
    families.push(value.slice(start, end).trim());
  }
  const needsQuotes = (family: string): boolean =>
    /^[\p{L}\d][\p{L}\d .&+!_-]*$/u.test(family) &&
    !KEYWORD.test(family) &&
    family
      .split(/\s+/)
      .some(
        (word) =>
          !/^\p{L}[\p{L}\d_-]*$/u.test(word) || isColorName(word) || /^(and|or|not|null|true|false)$/.test(word),
      );
  return families.some(needsQuotes)
    ? families.map((family) => (needsQuotes(family) ? `"${family}"` : family)).join(', ')
    : value;
}
