// Tells whether a colour is a hand-picked lighter or darker shade of another. Colours are compared in OKLCH.

import type { Oklch } from 'culori';
import { culori, isColorful } from '../../shared/color.ts';
import { wordsOf } from '../tokens/words.ts';

/** How surely a colour is a shade: its token's name says so, it looks like one, or it only has a similar hue. */
export type Kinship = 'named' | 'alike' | 'distant';

/** How a colour is related to a base colour. */
export interface Shade {
  readonly kinship: Kinship;
  /** The difference of their hues, in degrees. */
  readonly hueShift: number;
}

/** The most that a shade's hue may differ, in degrees: at the same lightness, at any, and if its name calls it a shade. */
const MAX_HUE_SHIFT = { level: 10, any: 25, named: 50 };
/** Designers turn the hue as they go lighter or darker. This allows one more degree for each percent of lightness. */
const HUE_SHIFT_PER_LIGHTNESS = 100;
/** Below this chroma, a colour is a grey whatever its name is. */
const MIN_CHROMA = 0.012;
/** Up to this chroma, a colour of middle lightness is a tinted grey, such as slate. */
const GREY_CHROMA = 0.045;
/** The words by which the names of a colour's shades differ. */
const SHADE_WORD =
  /^((light|dark|pale|deep|soft|bright|strong)(e?r|e?st|en(ed)?)?|tint|shade|muted|subtle|dim|alt|hover|active|focus|pressed|x+|extra|very|base|default|main|colou?r|\d+0)$/;

/** Whether two names differ only in words for shades, as `$primary` and `$primary-dark`, or `--brand-500` and `--brand-100`. */
export function haveSameStem(a: string, b: string): boolean {
  return stemOf(a) !== '' && stemOf(a) === stemOf(b);
}

/** How `color` is related to `base`, if it is. `isNamed` tells that a token with this colour is named as its shade. */
export function shadeBetween(base: string, color: string, isNamed: boolean): Shade | undefined {
  const [from, to] = [base, color].map((text) => culori().oklch(text));
  if (!from || !to || Math.min(from.c, to.c) < MIN_CHROMA) return undefined;
  const turn = Math.abs((from.h ?? 0) - (to.h ?? 0));
  const hueShift = Math.min(turn, 360 - turn);
  if (isNamed && from.c > GREY_CHROMA && hueShift <= MAX_HUE_SHIFT.named) return { kinship: 'named', hueShift };
  if (!isColorful(base) || isTintedGrey(to, from) || hueShift > MAX_HUE_SHIFT.any) return undefined;
  const allowed = MAX_HUE_SHIFT.level + HUE_SHIFT_PER_LIGHTNESS * Math.abs(to.l - from.l);
  return { kinship: hueShift <= allowed ? 'alike' : 'distant', hueShift };
}

/** A dull colour is a tinted grey, unless it is so pale or so dark that a shade of `base` could not be more vivid. */
function isTintedGrey({ l, c }: Oklch, base: Oklch): boolean {
  const room = l > base.l ? (1 - l) / (1 - base.l) : l / base.l;
  const greyChroma = Math.min(GREY_CHROMA, 0.2 * (1 - l), 0.6 * base.c);
  return c < Math.max(greyChroma, 0.4 * room * base.c);
}

function stemOf(name: string): string {
  return wordsOf(name)
    .filter((word) => !SHADE_WORD.test(word))
    .join(' ');
}
