// Tells which places reach the CSS, by compiling with a unique value at each. A mixin that nobody includes and a
// default that is set elsewhere have the old colour too, but no visitor sees it.

import type { Inputs } from '../../compiler/load/index.ts';
import type { CompileOutcome } from '../../compiler/pipeline/index.ts';
import { resolveReference, withPicturesDecoded } from '../../design/overrides/index.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { findingsOf } from '../../design/transform.ts';
import { hexOf, parseColor } from '../../shared/color.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { Dyes } from '../tokens/dyes.ts';
import type { Likeness } from './replaced.ts';

/** A place that may still put an old value into the CSS. */
export interface Suspect {
  /** The id of the override that would fix it. */
  readonly id: string;
  readonly likeness: Likeness;
  /** Whether the match is probably a coincidence. It then counts only if its unique value shows in the CSS unchanged. */
  readonly isUnlikely: boolean;
}

type Sketch = (record: Target) => Promise<CompileOutcome>;

/** The most compiles that are spent on finding places whose colour reaches the CSS only through a function, such as
 * `darken()`. Places that are still undecided after that count as leftovers. */
const MAX_SEARCHES = 5;

/** Compiles the site with extra overrides, to see what they would change. Nothing is stored or published. */
export class Rehearsal {
  readonly #sketch: Sketch;
  readonly #snapshot: Snapshot;
  #today: readonly CompileOutcome[] = [];
  #searches = 0;

  static async of(sketch: Sketch, snapshot: Snapshot): Promise<Rehearsal> {
    const rehearsal = new Rehearsal(sketch, snapshot);
    rehearsal.#today = await rehearsal.#compile({});
    return rehearsal;
  }

  private constructor(sketch: Sketch, snapshot: Snapshot) {
    this.#sketch = sketch;
    this.#snapshot = snapshot;
  }

  /** What each entry reads. */
  get inputs(): Inputs[] {
    return this.#today.flatMap(({ inputs }) => inputs ?? []);
  }

  /** The ids of the places that have an override. */
  get taken(): Set<string> {
    return new Set(this.#today.flatMap(({ sheet }) => Object.values(findingsOf(sheet).places)));
  }

  /** The CSS of all entries with `overrides` added. */
  async cssWith(overrides: Readonly<Record<string, string>>): Promise<string> {
    return cssOf(Object.keys(overrides).length > 0 ? await this.#compile(overrides) : this.#today);
  }

  /** Those of `suspects` that the CSS depends on. */
  async live<One extends Suspect>(suspects: readonly One[]): Promise<One[]> {
    const dyes = new Dyes(
      cssOf(this.#today)
        .toLowerCase()
        .match(/#[\da-f]{6}/g) ?? [],
    );
    const marks = suspects.map(({ likeness: { kind, replaced } }, at) =>
      kind === 'font' ? undefined : dyes.take(parseColor(replaced.old)?.channels ?? [], at),
    );
    const values = suspects.map(({ likeness }, at) =>
      marks[at] ? valueAt(likeness, hexOf(marks[at])) : `tscss-font-${at}-`,
    );
    const css = (
      await this.cssWith(Object.fromEntries(suspects.map(({ id }, at) => [id, values[at] as string])))
    ).toLowerCase();
    const isSeen = (at: number): boolean => {
      const channels = marks[at];
      const spellings = channels
        ? [hexOf(channels).slice(1), ...[',', ', ', ' '].map((between) => channels.join(between))]
        : [values[at] as string];
      return spellings.some((spelling) => css.includes(spelling));
    };
    const unseen = suspects.filter(({ isUnlikely }, at) => !isUnlikely && !isSeen(at) && marks[at]);
    const derived = new Set(await this.#search(unseen));
    return suspects.filter((suspect, at) => isSeen(at) || derived.has(suspect));
  }

  /** The suspects that change the CSS when they get a very different colour, found by bisection. */
  async #search<One extends Suspect>(suspects: readonly One[]): Promise<One[]> {
    if (suspects.length === 0 || this.#searches++ >= MAX_SEARCHES) return [...suspects];
    const opposite = ({ replaced }: Likeness): string =>
      hexOf(parseColor(replaced.old)?.channels.map((channel) => (channel + 101) % 256) ?? []);
    const css = await this.cssWith(
      Object.fromEntries(suspects.map(({ id, likeness }) => [id, valueAt(likeness, opposite(likeness))])),
    );
    if (css === cssOf(this.#today)) return [];
    if (suspects.length === 1) return [...suspects];
    const middle = Math.ceil(suspects.length / 2);
    return (
      await Promise.all([suspects.slice(0, middle), suspects.slice(middle)].map((half) => this.#search(half)))
    ).flat();
  }

  #compile(overrides: Readonly<Record<string, string>>): Promise<CompileOutcome[]> {
    const { design } = this.#snapshot;
    const { records } = snapshotWith(this.#snapshot, {
      ...design,
      overrides: { ...design.overrides, ...overrides },
      customScss: {},
    });
    const isFirst = ({ pair }: Target, at: number): boolean =>
      records.findIndex((other) => other.pair.scssPath === pair.scssPath) === at;
    const plain = records.filter(isFirst).map((record) => ({ ...record, config: { ...record.config, targets: null } }));
    return Promise.all(plain.map((record) => this.#sketch(record)));
  }
}

/** `hex` in the form that the place needs. */
function valueAt({ reference: { to, as } }: Likeness, hex: string): string {
  return resolveReference({ to, as }, hex) as string;
}

function cssOf(outcomes: readonly CompileOutcome[]): string {
  return outcomes.map(({ sheet }) => withPicturesDecoded(sheet?.css ?? '')).join('\n');
}
