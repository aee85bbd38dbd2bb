// `same-as("<id>")` ties a place to another token. We write it out before Sass runs, so it works in any file and
// module, and also inside a data URI, where Sass evaluates nothing.
import { type Color, formatColor, hexOf, parseColor, shadeOf } from '../../shared/color.ts';

/** What a place takes from another token. */
export interface Reference {
  /** The id of an override, or `$name` for a preset. */
  readonly to: string;
  /** A colour as its three `channels`, with commas or with `spaces`, or escaped for a `url`. */
  readonly as?: 'channels' | 'spaces' | 'url' | undefined;
  /** The place had this colour while the token had `of`. It keeps its opacity, and its distance from the token. */
  readonly shade?: string | undefined;
  readonly of?: string | undefined;
}

const CALL =
  /^same-as\(("(?:[^"\\]|\\.)*")(?:, \$as: (channels|spaces|url))?(?:, \$shade: (#[\da-f]+), \$of: (#[\da-f]+))?\)$/;

/** The expression for `reference`. */
export function referenceTo({ to, as, shade, of }: Reference): string {
  const id = JSON.stringify(to).replaceAll('#{', '\\u0023{');
  return `same-as(${id}${as ? `, $as: ${as}` : ''}${shade ? `, $shade: ${shade}, $of: ${of}` : ''})`;
}

/** The reference that `expression` is, if it is one. */
export function parseReference(expression: string): Reference | undefined {
  const [, id, as, shade, of] = CALL.exec(expression) ?? [];
  try {
    return id ? { to: JSON.parse(id), as: as as Reference['as'], shade, of } : undefined;
  } catch {
    return undefined;
  }
}

/** What stands at the place while its token is `value`. Undefined if that needs a colour, and `value` is none. */
export function resolveReference({ as, shade, of }: Reference, value: string): string | undefined {
  if (!as && !shade) return value;
  const base = parseColor(value);
  const [wanted, from] = [parseColor(shade ?? ''), parseColor(of ?? '')];
  if (!base) return undefined;
  let color: Color = base;
  if (wanted && from) {
    const isSame = hexOf(wanted.channels) === hexOf(from.channels);
    color = isSame ? { ...base, alpha: wanted.alpha } : shadeOf(base, wanted, from);
  }
  if (as === 'channels' || as === 'spaces') return color.channels.join(as === 'spaces' ? ' ' : ', ');
  if (as !== 'url') return formatColor(color);
  return `%23${hexOf(color.alpha === 1 ? color.channels : [...color.channels, Math.round(color.alpha * 255)]).slice(1)}`;
}
