// In Sass 2 a slash no longer divides, so `$gap / 2` reaches the CSS as `8px / 2`. CSS has slashes of its own, and this
// module tells the two apart by where a slash stands and by the units around it.

import { diagnose } from '../../../shared/diagnostic.ts';
import { escapeRegExp } from '../../../shared/escape.ts';
import { shortened } from '../../../shared/shorten.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Sources } from '../../load/sources.ts';
import { MAX_KEPT } from './warnings.ts';

/** A slash between two numbers, and the text of the value on either side of the three. */
interface Slash {
  readonly before: string;
  readonly leftUnit: string;
  readonly isSpaced: boolean;
  readonly right: number;
  readonly rightUnit: string;
  readonly after: string;
}

const SLASH = /(?<![\w#.-])-?\d*\.?\d+([a-z%]*)(\s*)\/\s*(?=(-?\d*\.?\d+)([a-z%]*))/gi;
const DECLARATION = /^\s*(?:(@(?:media|container|custom-media))\b|([\w-]+)\s*:)(.*)$/s;
/** Functions that give a slash no meaning. Any other may: `calc()`, `rgb()`, or one of a PostCSS plugin. */
const PLAIN_FUNCTION =
  /^(|var|(translate|scale|rotate|skew|matrix)\w*|perspective|[\w-]*gradient|drop-shadow|blur|brightness|contrast|opacity|minmax|repeat|fit-content|polygon|circle|ellipse|inset|rect|cubic-bezier|and|or|not)$/i;

/** Slashes here stand between sizes, slices and widths of any unit. */
const TAKES_ANY = /^(border-image|mask-border|mask-box-image|box-reflect)$/;
/** A slash here stands between two plain numbers: `grid-row: 1 / 3`. */
const TAKES_NUMBERS = /^(grid-(area|row|column)|aspect-ratio|@.*)$/;
/** A slash here is followed by a length: `border-radius: 1px / 2px`. */
const TAKES_LENGTH =
  /^(border-radius|background|mask|offset(-path)?|grid(-template)?|clip-path|shape-outside|object-view-box)$/;

/** A warning for each property in which a division was left undone. `code` is CSS without its strings and comments. */
export function findUndivided(code: string, sources: Sources): Diagnostic[] {
  const warnings = new Map<string, Diagnostic>();
  for (const statement of statementsWithSlash(code)) {
    const [, atRule, property = atRule, value = ''] = DECLARATION.exec(statement) ?? [];
    if (!property || warnings.has(property)) continue;
    if (!slashesIn(value).some((slash) => isDivision(property, slash))) continue;
    const name = String.raw`(?<![\w-])${escapeRegExp(property)}${atRule ? '' : String.raw`\s*:`}`;
    if (property.startsWith('--') && isWrittenWithSlash(name, sources)) continue;
    const position = sources.locate(new RegExp(String.raw`${name}[^;\n]*\/(?![/*])`));
    warnings.set(property, diagnose('SLASH_NOT_DIVIDED', { property, value: shortened(value.trim(), 200) }, position));
    if (warnings.size === MAX_KEPT) break;
  }
  return [...warnings.values()];
}

/** The declarations and the heads of rules that have a slash before a number. */
function* statementsWithSlash(code: string): Generator<string> {
  let end = 0;
  for (const { index } of code.matchAll(/\/\s*-?[\d.]/g)) {
    if (index < end) continue;
    let start = index;
    while (start > 0 && !'{;}'.includes(code.charAt(start - 1))) start--;
    end = index;
    while (end < code.length && !'{;}'.includes(code.charAt(end))) end++;
    yield code.slice(start, end);
  }
}

/** The slashes of `value` that are not part of a function's own syntax. */
function slashesIn(value: string): Slash[] {
  return Array.from(value.matchAll(SLASH)).flatMap((match) => {
    const [text, leftUnit = '', space, right = '', rightUnit = ''] = match;
    const before = value.slice(0, match.index);
    const after = value.slice(match.index + (text + right + rightUnit).length);
    if (!openFunctions(before).every((name) => PLAIN_FUNCTION.test(name))) return [];
    return { before, leftUnit, isSpaced: space !== '', right: Number(right), rightUnit, after };
  });
}

/** The names of the functions that `text` opens and does not close. */
function openFunctions(text: string): string[] {
  const open: string[] = [];
  for (const [, name] of text.matchAll(/(?<![\w-])([\w-]*)\(|\)/g)) {
    if (name === undefined) open.pop();
    else open.push(name);
  }
  return open;
}

function isDivision(property: string, slash: Slash): boolean {
  if (property.startsWith('--')) return isDivisionInCustomProperty(slash);
  const name = property.toLowerCase().replace(/^-\w+-/, '');
  if (name === 'font') return slash.after.trimStart().startsWith('/');
  if (TAKES_NUMBERS.test(name)) return slash.leftUnit !== '';
  if (TAKES_LENGTH.test(name)) return slash.rightUnit === '' && slash.right !== 0;
  return !TAKES_ANY.test(name);
}

/** A custom property may hold anything, so only a size over a plain number counts. Sass puts spaces around its own slash. */
function isDivisionInCustomProperty({ before, leftUnit, isSpaced, right, rightUnit, after }: Slash): boolean {
  // `16px / 1.5 Arial` is a font, but `0 8px / 2 red` is a shadow.
  const isFont = /^\s+(?!inset)[a-z"]/i.test(after) && !/(^|\s)(0|-?[\d.]+[a-z]+)\s+$/.test(before);
  // `210 50% 40% / 0.5` is a colour's channels and its alpha.
  const isAlpha = leftUnit === '%' && right <= 1;
  return isSpaced && leftUnit !== '' && rightUnit === '' && right !== 0 && !isFont && !isAlpha;
}

/** Whether a source has the declaration with a slash outside `#{}`. No version of Sass divides there. */
function isWrittenWithSlash(name: string, sources: Sources): boolean {
  const pattern = String.raw`${name}(?:#\{[^}\n]*\}|#(?!\{)|[^#;}\n])*\/(?![/*])`;
  return sources.locate(new RegExp(pattern)).file !== null;
}
