// Reads values as people type them. A correction is made only where one meaning is plain.

import { MaskedText } from '../../compiler/syntax/index.ts';
import { isColorName, parseColor } from '../../shared/color.ts';
import type { Token } from '../../shared/types/tokens.ts';

const SYSTEM_COLOR =
  /^(accentcolor|activetext|button|canvas|field|graytext|highlight|linktext|mark|selecteditem|visitedtext)/i;
const KEYWORD = /^(currentcolor|inherit|initial|unset|revert(-layer)?|none|null|false|auto)$/i;
const DIMENSION = /^-?[\d.]+([a-z]+|%)$/i;
const NUMBER = /^-?\d*\.?\d+$/;
/** From this size on, a number without a unit can only mean pixels. */
const SURELY_PIXELS = 8;

/** `value` without what comes along when it is pasted: a semicolon and no-break spaces. */
export function tidied(value: string): string {
  return withPlainSpaces(value).trimEnd().replace(/\s?;$/, '');
}

/** `text` with ordinary spaces, except in its strings. A browser takes a no-break space for a letter. */
export function withPlainSpaces(text: string): string {
  return text.replace(
    /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|[\u00A0\u2007\u202F]/g,
    (_, string?: string) => string ?? ' ',
  );
}

/** Whether `value` means the same for any token, so that we need not know its token. */
export function isEvident(value: string): boolean {
  return (
    DIMENSION.test(value) ||
    KEYWORD.test(value) ||
    /\$|^(same-as|uploaded)\(/.test(value) ||
    parseColor(value) !== undefined
  );
}

/** Whether `value` is one word that is no colour, which is all that we can judge without Sass. */
export function isNoColor(value: string): boolean {
  return (
    /^[\p{L}\d#._-]+$/u.test(value) &&
    !KEYWORD.test(value) &&
    !SYSTEM_COLOR.test(value) &&
    !/^-[a-z]+-/.test(value) &&
    !parseColor(value)
  );
}

/** `value` as it was plainly meant for `token`. */
export function corrected(value: string, { kind, resolved }: Token): string {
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

/** What a number without a unit may mean, where it fails as it is. */
export function withUnits(value: string, { kind, resolved }: Token): string[] {
  const unit = DIMENSION.exec(resolved)?.[1] ?? (kind === 'size' ? 'px' : undefined);
  if (!unit || !NUMBER.test(value)) return [];
  const amount = Math.abs(Number(value));
  if (!/^r?em$/.test(unit) || amount === 0) return [value + unit];
  if (amount >= SURELY_PIXELS) return [`${value}px`, `${Number(value) / 16}${unit}`];
  // A radius of 4 could be pixels or rems.
  return Number.isInteger(amount) ? [] : [value + unit];
}

/** Sass takes `Black` for a colour, and CSS takes no family that has a word with a digit in front. */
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
