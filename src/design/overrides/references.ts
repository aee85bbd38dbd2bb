// `same-as("<id>")` ties a place to another token. We write it out before Sass runs, so it works in any file and
// module, and also inside a data URI, where Sass evaluates nothing.
import { type Color, formatColor, hexOf, parseColor, shadeOf } from '../../shared/color.ts';
import type { Reference } from '../../shared/references.ts';

/** What stands at the place while its token is `value`. Undefined if that needs a colour, and `value` is none. */
export function resolveReference({ as, shade, of }: Omit<Reference, 'to'>, value: string): string | undefined {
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
