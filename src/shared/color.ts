import { createRequire } from 'node:module';
import type * as Culori from 'culori';

let library: typeof Culori | undefined;

/** The library is loaded on first use. */
export function culori(): typeof Culori {
  library ??= createRequire(import.meta.url)('culori/require') as typeof Culori;
  return library;
}

/** A colour in sRGB, with channels from 0 to 255. */
export interface Color {
  readonly channels: readonly number[];
  readonly alpha: number;
}

/** The colour that `text` is in CSS, if it is one. */
export function parseColor(text: string): Color | undefined {
  // The library would also take digits with no # in front, as no browser does.
  const rgb = /^[\da-f]+$/i.test(text) ? undefined : tryRgb(text.toLowerCase());
  return (
    rgb && {
      channels: [rgb.r, rgb.g, rgb.b].map((part) => Math.round(Math.min(1, Math.max(0, part ?? 0)) * 255)),
      alpha: rgb.alpha ?? 1,
    }
  );
}

/** The library throws for a function that is no colour and has a unit in it, such as `blur(10px)`. */
function tryRgb(text: string): Culori.Rgb | undefined {
  try {
    return culori().rgb(text);
  } catch {
    return undefined;
  }
}

/** `#rrggbb`. */
export function hexOf(channels: readonly number[]): string {
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

/** `#rrggbb` for an opaque colour, or else `rgba(…)`. */
export function formatColor({ channels, alpha }: Color): string {
  return alpha === 1 ? hexOf(channels) : `rgba(${channels.join(', ')}, ${Number(alpha.toFixed(3))})`;
}

/** Whether `text` is an opaque colour that nobody would call white, grey or black. */
export function isColorful(text: string): boolean {
  const { channels = [0], alpha } = parseColor(text) ?? {};
  return alpha === 1 && Math.max(...channels) - Math.min(...channels) > 48;
}

/** Whether CSS has a colour of this name. */
export function isColorName(word: string): boolean {
  return Object.hasOwn(culori().colorsNamed, word.toLowerCase());
}

/** Takes the difference in lightness, chroma and hue (in OKLCH) from `of` to `shade`, and applies it to `base`. */
export function shadeOf(base: Color, shade: Color, of: Color): Color {
  const { oklch, rgb, clampChroma } = culori();
  const [to, wanted, from] = [base, shade, of].map(({ channels }) => oklch(hexOf(channels))) as [
    Culori.Oklch,
    Culori.Oklch,
    Culori.Oklch,
  ];
  // A tint keeps its share of the way to white, so that it stays pale whatever the base is.
  const l = wanted.l > from.l ? 1 - ((1 - to.l) * (1 - wanted.l)) / (1 - from.l) : (to.l * wanted.l) / (from.l || 1);
  const c = (to.c * wanted.c) / (from.c || 1);
  const result = rgb(clampChroma({ mode: 'oklch', l, c, h: (to.h ?? 0) + (wanted.h ?? 0) - (from.h ?? 0) }, 'oklch'));
  return { ...(parseColor(culori().formatHex(result)) as Color), alpha: shade.alpha };
}
