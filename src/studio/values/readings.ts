// Reads values as people type them. A correction is made only where one meaning is plain.

import { MaskedText } from '../../compiler/syntax/index.ts';
import { isColorName, parseColor } from '../../shared/color.ts';
import type { Problem } from '../../shared/error.ts';
import type { Token } from '../../shared/types/tokens.ts';

const SYSTEM_COLOR =
  /^(accentcolor|activetext|button|canvas|field|graytext|highlight|linktext|mark|selecteditem|visitedtext)/i;
const KEYWORD = /^(currentcolor|inherit|initial|unset|revert(-layer)?|none|false|auto)$/i;
const DIMENSION = /^-?[\d.]+([a-z]+|%)$/i;
const NUMBER = /^-?\d*\.?\d+$/;
/** A comma that may separate thousands, or decimals. */
const TWO_WAY_COMMA = /^(-?[1-9]\d{0,2}),(\d{3})\s*([a-z%]*)$/i;
/** From this size on, a number without a unit can only mean pixels. */
const SURELY_PIXELS = 8;

/** How a typed value is understood. */
export interface Reading {
  /** The value, corrected if it has one plain meaning. */
  readonly value: string;
  /** What else it may mean, likeliest first. Only a compile can tell whether `18` works as it is, or needs a unit. */
  readonly alternatives: readonly string[];
  /** Set if it cannot be right for its token. Sass takes `bleu` for a colour without an error. */
  readonly problem?: Problem | undefined;
  /** Why no other reading is tried, if the value does not work as it is. */
  readonly doubt?: Problem | undefined;
}

/** Reads `text` as a value for `token`. Without a token, it is taken as it is. */
export function readValue(text: string, token: Token | undefined): Reading {
  if (!token || !dependsOnToken(text)) return { value: text, alternatives: [] };
  const value = corrected(text, token);
  const problem = problemOf(text, value, token);
  if (problem) return { value: text, alternatives: [], problem };
  return { value, alternatives: [], ...withUnits(value, token) };
}

/** What is wrong with `text`, which was corrected to `value`, whatever a compile would make of it. */
function problemOf(text: string, value: string, token: Token): Problem | undefined {
  // Sass leaves out each declaration whose value is null, so no check of the CSS would see it.
  if (text === 'null') return /^(null|true|false|)$/.test(token.resolved) ? undefined : { code: 'VALUE_NULL' };
  if (token.kind === 'color') return isWordButNoColor(value) ? { code: 'NOT_A_COLOR' } : undefined;
  const [, whole, rest, unit] = TWO_WAY_COMMA.exec(text) ?? [];
  if (!whole || !isNumeric(token)) return undefined;
  return ambiguity(text, `${whole}${rest}${unit}`, `${Number(`${whole}.${rest}`)}${unit}`);
}

function ambiguity(value: string, first: string, second: string): Problem {
  return { code: 'VALUE_AMBIGUOUS', params: { value, first, second } };
}

function isNumeric({ kind, resolved }: Token): boolean {
  return kind === 'size' || NUMBER.test(resolved) || DIMENSION.test(resolved);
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
function corrected(value: string, token: Token): string {
  const { kind, resolved } = token;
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
  if (!isNumeric(token)) return value;
  return value.replace(/^(-?\d*),(\d+\s*[a-z%]*)$/i, '$1.$2').replace(/^(-?[\d.]+)\s+([a-z]{1,4}|%)$/i, '$1$2');
}

/** The sizes that a number without a unit may stand for. */
function withUnits(value: string, { kind, resolved }: Token): Partial<Reading> {
  const unit = DIMENSION.exec(resolved)?.[1] ?? (kind === 'size' ? 'px' : undefined);
  if (!unit || !NUMBER.test(value)) return {};
  const amount = Math.abs(Number(value));
  if (!/^r?em$/.test(unit) || amount === 0) return { alternatives: [value + unit] };
  if (amount >= SURELY_PIXELS) return { alternatives: [`${value}px`, `${Number(value) / 16}${unit}`] };
  // A radius of 4 could be pixels or rems.
  return Number.isInteger(amount)
    ? { doubt: ambiguity(value, `${value}px`, value + unit) }
    : { alternatives: [value + unit] };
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
