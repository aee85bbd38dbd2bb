import { culori, hexOf } from '../../shared/color.ts';

/** Hands out dyes. A dye is a unique colour close to a token's real one, by which the token is found in CSS and on a page. */
export class Dyes {
  /** For each dye, as `#rrggbb`, the number of the token that has it. */
  readonly owners: Map<string, number>;
  readonly #taken: Set<string>;
  /** For each real colour, the dyes not tried yet. A thousand places may share one colour, so a search never restarts. */
  readonly #candidates = new Map<string, Generator<number[], never>>();

  /** No dye is one of the colours that are `taken`, or one that Sass would write by its name. */
  constructor(taken: Iterable<string>, owners = new Map<string, number>()) {
    const named = Object.values<number>(culori().colorsNamed).map((value) => `#${value.toString(16).padStart(6, '0')}`);
    this.owners = owners;
    this.#taken = new Set([...taken, ...named]);
  }

  /** The nearest colour to `channels` that is free. It belongs to the token `owner` from now on. */
  take(channels: readonly number[], owner: number): number[] {
    const candidates = this.#candidates.get(channels.join()) ?? colorsNear(channels);
    this.#candidates.set(channels.join(), candidates);
    for (;;) {
      const dye = candidates.next().value;
      if (this.#taken.has(hexOf(dye)) || this.owners.has(hexOf(dye))) continue;
      this.owners.set(hexOf(dye), owner);
      return dye;
    }
  }
}

/** The colours around `channels`, the nearest first. Each channel moves towards the middle of its range. */
function* colorsNear(channels: readonly number[]): Generator<number[], never> {
  for (let reach = 1; ; reach++) {
    for (let step = 0; step < (reach + 1) ** 3; step++) {
      const offsets = [0, 1, 2].map((at) => Math.floor(step / (reach + 1) ** at) % (reach + 1));
      if (offsets.includes(reach))
        yield channels.map((channel, at) => channel + (offsets[at] as number) * (channel > 127 ? -1 : 1));
    }
  }
}
