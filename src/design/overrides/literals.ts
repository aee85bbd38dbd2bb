// Finds the colours, fonts and images that a stylesheet spells out, wherever they stand.
import type { Syntax } from 'sass-embedded';
import {
  flatten,
  type MaskedText,
  masked,
  type OutlineNode,
  outline,
  Query,
  type SourceText,
  type Span,
  type ValuePlace,
} from '../../compiler/syntax/index.ts';
import { isColorName } from '../../shared/color.ts';
import { type Encoded, encodedColorsIn } from './base64-svg.ts';

/** A value that is written out. Its name is its text. */
export interface Literal extends ValuePlace {
  /** `channels` are the three numbers of an RGB colour, and an `import` is the whole rule that loads a web font. */
  readonly form: 'color' | 'channels' | 'image' | 'font' | 'import';
  /** Whether it is inside a string or a URL, where Sass evaluates nothing. */
  readonly isInText: boolean;
  /** Set for a colour inside a base64 picture. Its value is then the decoded colour, and not the text of its span. */
  readonly encoded?: Encoded;
  /** For channels, the `rgb()` around them, if all of it is written out. */
  readonly call?: (Span & { readonly alpha: string }) | undefined;
  /** Whether it may be a name that only looks like a colour, as in `map.get($colors, red)` or `content: "#c0ffee"`. */
  readonly mayBeName?: boolean;
}

type LiteralSpan = Span &
  Pick<Literal, 'form' | 'isInText' | 'encoded' | 'call' | 'mayBeName'> & { readonly value?: string };

/** A statement, and the rules around it. */
interface Piece extends Span {
  readonly rules: string;
}

const EVERY_LITERAL = { type: 'literal', isDefault: false, isSkippable: false, conditions: '', comment: '' } as const;

const CHANNELS = String.raw`\d{1,3}(?:\s*,\s*|\s+)\d{1,3}(?:\s*,\s*|\s+)\d{1,3}`;
const LITERAL = new RegExp(
  [
    // The `url()` of an image file, a background's `url($variable)`, or a file's name in an `image-set()`.
    String.raw`(?<image>url\((?!\s*["']?data:)[^()\n]*\.(?:png|jpe?g|webp|avif|gif|svg)(?:[?#][^()\n]*)?["']?\s*\)|(?<=^background[^]{0,199})url\(\s*["']?(?:#\{)?\$[\w-]+\}?["']?\s*\)|(?<=image-set\((?:[^;]{0,499},)?\s{0,99})["'][^"'\n]*\.(?:png|jpe?g|webp|avif|gif|svg)["'])`,
    // A hex colour, also as a URL spells it, or a colour function with only numbers in it.
    String.raw`(?<color>(?:#|%23)(?:[\da-f]{8}|[\da-f]{6}|[\da-f]{3,4})(?![\w-])|(?<![\w.-])(?:hsla?|hwb|(?:ok)?l(?:ab|ch)|rgba?(?=\(\s*[\d.]+%))\([\d\s.,%/-]+(?:deg[\d\s.,%/]+)?\))`,
    // Three numbers in an `rgb()`, or as the whole value of a variable or a custom property.
    String.raw`(?<channels>(?<=rgba?\(\s{0,9})${CHANNELS}(?![\d.%])|(?<=^[-$][^:]{0,99}:\s{0,9})${CHANNELS}(?=\s*(?:!\w+\s*)*$))`,
    // A word that may be the name of a colour.
    String.raw`(?<word>(?<![\w$#.%@/-])[a-z]{3,20}(?![\w(./-]|\s*:))`,
  ].join('|'),
  'gi',
);
const WEB_FONT = /^@import\s*((url\(\s*)?["']?(https?:)?\/\/[^,]*?(font|typekit|family=)|url\(\s*["']?(#\{)?\$)/i;
const FONT_FAMILY = /^font(?:-family\s*:|\s*:[^"',]*\d[a-z%]*\s)\s*([^$#(\d\s/][^$#(]*?)\s*(!important)?$/d;
const TAKES_COLOR =
  /^(--|[\w-]*(color|background|border|outline|shadow|fill|stroke|decoration|rule|filter))[\w-]*\s*:/i;
const COLOR_FUNCTION =
  /(^|gradient|shadow|var|rgba?|mix|light-dark|darken|lighten|saturate|transparentize|fade-out|adjust|scale)$/;

export const literalsQuery = new Query(import.meta.url, findLiterals);

/** The literals in `text`, in order. */
export function literalsOf(text: string, syntax: Syntax): readonly Literal[] {
  return literalsQuery.of(text, syntax);
}

/** As `literalsOf`, without the cache. A worker imports it by this name. */
export function findLiterals({ text, syntax }: SourceText): readonly Literal[] {
  const code = masked.of(text, syntax);
  const bare = code.withoutComments();
  const seen = new Map<string, number>();
  let [line, counted] = [1, 0];
  return (syntax === 'indented' ? indentedPieces(code) : piecesOf(code)).flatMap((piece) => {
    const statement = bare.slice(piece.start, piece.end);
    const label = /^(@\w+\s+[\w.-]+|[^:\s(]+)/.exec(statement)?.[0] ?? '';
    const rules = `${piece.rules} ${label}`.replace(/\s+/g, ' ').trim();
    const spans = spansIn(statement, code.mask.slice(piece.start, piece.end), rules);
    return spans.map(({ start, end, value = statement.slice(start, end), call, ...kind }) => {
      const base = `=${value.replaceAll('|', '¦')}|${rules.slice(-200)}`;
      seen.set(base, (seen.get(base) ?? 0) + 1);
      for (; counted < piece.start + start; counted++) if (text[counted] === '\n') line++;
      const inText = (span: Span): Span => ({ start: piece.start + span.start, end: piece.start + span.end });
      const key = `${base}|${seen.get(base)}`;
      const place = { ...EVERY_LITERAL, ...inText({ start, end }), key, name: value, value, rules, line };
      return { ...place, ...kind, statement: piece, call: call && { ...call, ...inText(call) } };
    });
  });
}

function spansIn(statement: string, mask: string, rules: string): LiteralSpan[] {
  if (WEB_FONT.test(statement)) return [{ form: 'import', start: 0, end: statement.length, isInText: false }];
  if (/^@(?!include|return|use|forward)/.test(statement) || rules.includes('@font-face')) return [];
  const [start, end] = FONT_FAMILY.exec(statement)?.indices?.[1] ?? [];
  if (start !== undefined && end !== undefined) return [{ form: 'font', start, end, isInText: false }];
  const encoded = encodedColorsIn(statement).map((one): LiteralSpan => ({ ...one, form: 'color', isInText: true }));
  return [...writtenIn(statement, mask), ...encoded].sort((a, b) => a.start - b.start);
}

/** The colours and images that a statement's value has in plain text. */
function writtenIn(statement: string, mask: string): LiteralSpan[] {
  const valueStart = /^[@+]/.test(statement) ? mask.indexOf('(') : mask.indexOf(':');
  return Array.from(statement.matchAll(LITERAL)).flatMap(({ 0: found, index, groups = {} }) => {
    // In an `image-set()`, a whole string stands for a `url()`.
    const isUrlString = /^["']/.test(found);
    // A mixin may take `'url("hero.jpg")'` and unquote it. Another `url("…")` fits between those quotes as it is.
    const isQuotedUrl = groups.image && statement[index - 1] === "'" && statement[index + found.length] === "'";
    const isInText = mask[index] !== found[0] && !isUrlString && !isQuotedUrl;
    // A string holds a colour only if it is a picture, or nothing else. Any other `#abc` there is an id or a fragment.
    const isPicture =
      statement.lastIndexOf('svg', index) >= 0 &&
      /(=|:|%3[ad])\s*(\\?["']|%2[27])?(rgba?\()?$/i.test(statement.slice(Math.max(0, index - 12), index));
    const isWhole =
      /^(#|%23)[\da-f]{6}$/i.test(found) &&
      /^["']{2}$/.test(`${statement[index - 1]}${statement[index + found.length]}`);
    const isUsable = isInText ? (isPicture || isWhole) && !groups.image : !found.startsWith('%');
    if (valueStart < 0 || index <= valueStart || !isUsable || (groups.word && !isColorName(found))) return [];
    const form = groups.image ? 'image' : groups.channels ? 'channels' : 'color';
    const span = { start: index, end: index + found.length };
    const isPaint = isInText
      ? isPicture
      : !groups.word || (TAKES_COLOR.test(statement) && COLOR_FUNCTION.test(functionAround(mask, index)));
    const call = groups.channels ? callAround(statement, span) : undefined;
    // Three numbers with no `rgb()` may be anything, such as the widths of a grid.
    const mayBeName = !isPaint || (form === 'channels' && !/rgb/i.test(statement.slice(0, index)));
    return { form, ...span, isInText, call, mayBeName };
  });
}

/** The name of the innermost function whose arguments `offset` is in, or an empty text. */
function functionAround(mask: string, offset: number): string {
  const open: string[] = [];
  for (const [, name] of mask.slice(0, offset).matchAll(/([\w-]*)\(|\)/g)) {
    if (name === undefined) open.pop();
    else open.push(name);
  }
  return open.at(-1) ?? '';
}

function callAround(statement: string, { start, end }: Span): Literal['call'] {
  const head = /rgba?\(\s*$/i.exec(statement.slice(Math.max(0, start - 20), start));
  const tail = /^\s*(?:[,/]\s*([\d.]+%?)\s*)?\)/.exec(statement.slice(end));
  return head && tail ? { start: start - head[0].length, end: end + tail[0].length, alpha: tail[1] ?? '1' } : undefined;
}

/**
 * The statements of SCSS that may hold values. They come from the mask and not from the outline, so that a file with a
 * syntax error keeps its literals. What stands before a `{` is skipped, unless it is an `@include`.
 */
function piecesOf(code: MaskedText): Piece[] {
  const pieces: Piece[] = [];
  const around: string[] = [];
  let [start, interpolations] = [0, 0];
  for (const { 0: mark, index } of code.mask.matchAll(/#\{|[{};]|$/g)) {
    if (mark === '#{') interpolations++;
    else if (mark === '}' && interpolations > 0) interpolations--;
    else {
      const span = code.trim({ start, end: index });
      const text = code.slice(span);
      if (text && (mark !== '{' || text.startsWith('@include'))) pieces.push({ ...span, rules: around.join(' ') });
      if (mark === '{') around.push(text);
      if (mark === '}') around.pop();
      start = index + 1;
    }
  }
  return pieces;
}

function indentedPieces(code: MaskedText): Piece[] {
  const lineOf = ({ start, head }: OutlineNode): Span =>
    code.trim({ start, end: start + head.length - (code.mask[start + head.length - 1] === ';' ? 1 : 0) });
  return flatten(outline.of(code.text, 'indented')).flatMap(({ node, parents }) => {
    const opensBlock = node.children.length > 0 && !/^(\+|@include)/.test(node.head);
    return opensBlock ? [] : { ...lineOf(node), rules: parents.map((parent) => code.slice(lineOf(parent))).join(' ') };
  });
}
