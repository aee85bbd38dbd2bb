// Tells which places reach the CSS, by compiling with a unique value at each. A mixin that nobody includes and a
// default that is set elsewhere have the old colour too, but no visitor sees it.

import type { CompileOutcome } from '../../compiler/pipeline/index.ts';
import { resolveReference, withPicturesDecoded } from '../../design/overrides/index.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { hexOf, parseColor } from '../../shared/color.ts';
import { uniqueBy } from '../../shared/grouping.ts';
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

/** Compiles each entry of the site with these overrides added. */
type Compile = (overrides: Readonly<Record<string, string>>) => Promise<CompileOutcome[]>;

/**
 * The most compiles that are spent on finding places whose colour reaches the CSS only through a function, such as
 * `darken()`. Places that are still undecided after that count as leftovers.
 */
const MAX_SEARCHES = 5;

/** Compiles the site as it is, to rehearse changes on. `sketch` compiles one pair. */
export async function rehearse(
  snapshot: Snapshot,
  sketch: (target: Target) => Promise<CompileOutcome>,
): Promise<Rehearsal> {
  const { design } = snapshot;
  const compile: Compile = (added) => {
    const changed = { ...design, overrides: { ...design.overrides, ...added }, customScss: {} };
    const entries = uniqueBy(snapshotWith(snapshot, changed).targets, ({ pair }) => pair.scssPath);
    return Promise.all(entries.map((target) => sketch({ ...target, config: { ...target.config, targets: null } })));
  };
  return new Rehearsal(compile, await compile({}));
}

/** Compiles the site with extra overrides, to see what they would change. Nothing is stored or published. */
export class Rehearsal {
  /** The compile of each entry with no extra override. */
  readonly today: readonly CompileOutcome[];
  readonly #compile: Compile;
  #searches = 0;

  constructor(compile: Compile, today: readonly CompileOutcome[]) {
    this.#compile = compile;
    this.today = today;
  }

  /** The CSS of all entries with `overrides` added. */
  async cssWith(overrides: Readonly<Record<string, string>>): Promise<string> {
    return cssOf(Object.keys(overrides).length > 0 ? await this.#compile(overrides) : this.today);
  }

  /** Those of `suspects` that the CSS depends on. */
  async live<One extends Suspect>(suspects: readonly One[]): Promise<One[]> {
    const today = cssOf(this.today).toLowerCase();
    const dyes = new Dyes(today.match(/#[\da-f]{6}/g) ?? []);
    const marks = suspects.map(({ id, likeness }, at) => ({ id, ...markFor(likeness, at, dyes) }));
    const css = (await this.cssWith(Object.fromEntries(marks.map(({ id, value }) => [id, value])))).toLowerCase();
    const seen = new Set(suspects.filter((_, at) => marks[at]?.spellings.some((spelling) => css.includes(spelling))));
    const unseen = suspects.filter((one) => !seen.has(one) && !one.isUnlikely && one.likeness.kind !== 'font');
    const derived = new Set(await this.#search(unseen));
    return suspects.filter((one) => seen.has(one) || derived.has(one));
  }

  /** The suspects that change the CSS when they get a very different colour, found by bisection. */
  async #search<One extends Suspect>(suspects: readonly One[]): Promise<readonly One[]> {
    if (suspects.length === 0 || this.#searches++ >= MAX_SEARCHES) return suspects;
    const overrides = suspects.map(({ id, likeness }) => {
      const opposite = oldChannelsOf(likeness).map((channel) => (channel + 101) % 256);
      return [id, valueAt(likeness, opposite)];
    });
    if ((await this.cssWith(Object.fromEntries(overrides))) === cssOf(this.today)) return [];
    if (suspects.length === 1) return suspects;
    const middle = Math.ceil(suspects.length / 2);
    const halves = [suspects.slice(0, middle), suspects.slice(middle)];
    return (await Promise.all(halves.map((half) => this.#search(half)))).flat();
  }
}

/** A unique value for the suspect with this number, and the ways in which the CSS may spell it. */
function markFor(likeness: Likeness, number: number, dyes: Dyes): { value: string; spellings: string[] } {
  const family = `tscss-font-${number}-`;
  if (likeness.kind === 'font') return { value: family, spellings: [family] };
  const dye = dyes.take(oldChannelsOf(likeness), number);
  const spellings = [hexOf(dye).slice(1), dye.join(','), dye.join(', '), dye.join(' ')];
  return { value: valueAt(likeness, dye), spellings };
}

function oldChannelsOf({ replaced }: Likeness): readonly number[] {
  return parseColor(replaced.old)?.channels ?? [];
}

/** A colour in the form that the place needs. */
function valueAt({ reference: { as } }: Likeness, channels: readonly number[]): string {
  return resolveReference({ as }, hexOf(channels)) as string;
}

function cssOf(outcomes: readonly CompileOutcome[]): string {
  return outcomes.map(({ sheet }) => withPicturesDecoded(sheet?.css ?? '')).join('\n');
}
