import { createRequire } from 'node:module';
import type * as Culori from 'culori';

/** The library is loaded on first use. */
function culori(): typeof Culori {
  return createRequire(import.meta.url)('culori/require') as typeof Culori;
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

/** Gives each token a colour of its own, next to its real one, so that it can be found again in the CSS and on a page. */
export class Dyes {
  /** The number of each dye's token. */
  readonly owners: Map<string, number>;
  readonly #taken: Set<string>;

  /** No dye is one of the colours that are `taken`, or one that Sass would write by its name. */
  constructor(taken: Iterable<string>, owners = new Map<string, number>()) {
    const named = Object.values<number>(culori().colorsNamed).map((value) => `#${value.toString(16).padStart(6, '0')}`);
    this.owners = owners;
    this.#taken = new Set([...taken, ...named]);
  }

  /** The nearest colour to `channels` that is free. It belongs to the token `owner` from now on. */
  take(channels: readonly number[], owner: number): number[] {
    for (let reach = 1; ; reach++) {
      for (let step = 0; step < (reach + 1) ** 3; step++) {
        const offsets = [0, 1, 2].map((at) => Math.floor(step / (reach + 1) ** at) % (reach + 1));
        if (!offsets.includes(reach)) continue;
        const dye = channels.map((channel, at) => channel + (offsets[at] as number) * (channel > 127 ? -1 : 1));
        if (this.#taken.has(hexOf(dye)) || this.owners.has(hexOf(dye))) continue;
        this.owners.set(hexOf(dye), owner);
        return dye;
      }
    }
  }
}
