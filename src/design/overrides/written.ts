// A colour or a font that is written straight into rules is one token, however many literals spell it. Its override goes
// by that value, in every file. So it needs no anchor: a new literal gets it too, and one that is removed is not missed.
import type { Source } from '../../compiler/config/index.ts';
import { placesOf, placesQuery, type Span } from '../../compiler/syntax/index.ts';
import { type Color, formatColor, hexOf, parseColor } from '../../shared/color.ts';
import { type Literal, literalsOf, literalsQuery } from './literals.ts';
import { resolveReference } from './references.ts';

const PREFIX = '*|=';
const NO_FAMILY = /^(inherit|initial|unset|revert(-layer)?|null|none|)$/;

/** Whether `id` is that of a written value: `*|=#6cb670|color` or `*|=open sans|font`. */
export function isWrittenId(id: string): boolean {
  return id.startsWith(PREFIX);
}

/** The id of the token that has the value of `literal`. A colour goes by its channels, and a font by its first family. */
export function writtenIdOf(literal: Literal): string | undefined {
  if (literal.form === 'font') {
    const family = familyOf(literal.value).toLowerCase().replaceAll('|', '¦');
    return NO_FAMILY.test(family) ? undefined : `${PREFIX}${family}|font`;
  }
  const color = literal.mayBeName ? undefined : colorOf(literal);
  return color?.alpha ? `${PREFIX}${hexOf(color.channels)}|color` : undefined;
}

/** The first family in a list of them, without its quotes. */
export function familyOf(families: string): string {
  return families
    .replace(/,.*|["']/gs, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** The literals in a source's rules. One in the statement of a variable's token is changed through that token. */
export function literalsInRules({ text, syntax }: Pick<Source, 'text' | 'syntax'>): Literal[] {
  const literals = literalsOf(text, syntax);
  const statements = literals.length > 0 ? placesOf(text, syntax).map(({ statement }) => statement) : [];
  return literals.filter(({ start }) => !statements.some((one) => one.start <= start && start < one.end));
}

/** Reads a long source in a worker thread, so that `literalsInRules` does not stall the host. */
export async function prepareLiterals({ text, syntax }: Source): Promise<void> {
  await Promise.all([placesQuery.prepare(text, syntax), literalsQuery.prepare(text, syntax)]);
}

/** The text that gives one literal its token's new `value`, if that can stand there. A translucent colour keeps its opacity. */
export function respell(literal: Literal, value: string): (Span & { text: string }) | undefined {
  const { form, isInText, call } = literal;
  const onlyChannels = form === 'channels' && (isInText || !call);
  const { start, end } = (!onlyChannels && call) || literal;
  const text = onlyChannels
    ? resolveReference({ as: literal.value.includes(',') ? 'channels' : 'spaces' }, value)
    : withOpacityOf(literal, value);
  return text === undefined ? undefined : { start, end, text };
}

function withOpacityOf(literal: Literal, value: string): string | undefined {
  const { form, isInText, encoded } = literal;
  const alpha = colorOf(literal)?.alpha ?? 1;
  if (form === 'font' || (alpha === 1 && !isInText)) return value;
  const color = parseColor(value);
  // Sass evaluates nothing in a picture, and the browser knows no custom property there.
  if (!color)
    return isInText ? undefined : `color-mix(in srgb, ${value} ${Math.round(alpha * 1000) / 10}%, transparent)`;
  const faded = formatColor({ ...color, alpha: color.alpha * alpha });
  return isInText && !encoded ? resolveReference({ as: 'url' }, faded) : faded;
}

function colorOf({ form, value, call }: Literal): Color | undefined {
  if (form === 'channels') return parseColor(`rgb(${value.split(/[\s,]+/).join(' ')} / ${call?.alpha ?? 1})`);
  return form === 'color' ? parseColor(value.replace('%23', '#')) : undefined;
}
