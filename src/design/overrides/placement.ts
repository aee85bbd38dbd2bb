import { groupBy } from '../../shared/grouping.ts';
import { own } from '../../shared/keyed.ts';
import { parseReference } from '../../shared/references.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Anchor } from '../../shared/types/anchors.ts';
import type { Design } from '../../shared/types/design.ts';
import { type Loaded, type Occurrence, occurrencesIn } from './anchors.ts';
import { naturalId } from './ids.ts';
import { matchAnchor } from './matching.ts';
import { resolveReference } from './references.ts';
import { isWrittenId } from './written.ts';

/** The presets and overrides of a design, and the anchors of those overrides. */
export type DesignValues = Pick<Design, 'variables' | 'overrides' | 'anchors'>;

/** What one run of Sass has taught us for the next. A first run has `NO_PLAN`. */
export interface Plan {
  /** The overrides whose place has moved: the override's id, by the id of its new place. */
  readonly followers: Readonly<Record<string, string>>;
  /** The ids of further places, of which we need to know whether Sass evaluates them. */
  readonly watched: readonly string[];
  /** What Sass has made of the expressions that other overrides refer to, by their ids. */
  readonly values: Readonly<Record<string, string>>;
  /** The overrides that would remove the `@import` of a font which the CSS uses again. They have no effect meanwhile. */
  readonly suspended: readonly string[];
}

export const NO_PLAN: Plan = { followers: {}, watched: [], values: {}, suspended: [] };

/** Sends overrides to other places than their anchors name: the id of the place, or null for none, by the override's id. */
export type Pins = Readonly<Record<string, string | null>>;

/** An override, with the parts of its id. */
interface Override {
  readonly id: string;
  readonly file: string;
  readonly name: string;
  readonly isLiteral: boolean;
  readonly anchor: Anchor | undefined;
}

/** What happens at one place: the override that it gets, if any, and the number by which it reports back. */
export interface Assignment {
  readonly occurrence: Occurrence;
  readonly id: string | undefined;
  readonly mark: number;
}

const MAX_CHAIN = 5;
const STANDALONE = /^(?!.*(\$|(?<!\b(rgba?|hsla?|hwb|(ok)?l(ab|ch)|var|url|calc|clamp))\())/;

/** Whether an expression means the same in every file: it has no variable, and calls nothing but CSS's own functions. */
export function isStandalone(expression: string): boolean {
  return STANDALONE.test(expression);
}

/** Gives each override its place in one run of Sass, and notes which of those places Sass evaluates. */
export class Placement {
  /** The overrides that belong to one place each. */
  readonly overrides: readonly Override[];
  /** For each override of a written value: the files that have that value. */
  readonly written: ReadonlyMap<string, Set<string>>;
  readonly plan: Plan;
  readonly pins: Pins;
  /** The places in its own file that each override can mean. An override has no entry until Sass loads that file. */
  readonly matches = new Map<string, readonly Occurrence[]>();
  /** What happens at each place that has been seen, by the id of the place. */
  readonly assignments = new Map<string, Assignment>();
  /** The marks of the places that Sass has evaluated, with the value there if it was asked for. */
  readonly heard = new Map<number, string | undefined>();
  /** The overrides that others refer to, and whose values only Sass can work out. */
  readonly asked = new Set<string>();
  readonly #design: DesignValues;
  /** The override that each place gets by a pin or by the plan. */
  readonly #followers: Plan['followers'];
  /** The ids of the places that pins have taken. */
  readonly #pinned: ReadonlySet<string | null>;
  readonly #byFile: ReadonlyMap<string, Override[]>;

  constructor(design: DesignValues, plan: Plan, pins: Pins = {}) {
    const { overrides, anchors } = design;
    this.#design = design;
    this.plan = plan;
    this.pins = pins;
    this.#pinned = new Set(Object.values(pins));
    const pinned = Object.entries(pins).flatMap(([id, placeId]) => (placeId ? [[placeId, id]] : []));
    this.#followers = { ...plan.followers, ...Object.fromEntries(pinned) };
    // If two overrides claim one place, the first gets it. So a pin comes before an anchor, and that before a bare id.
    const rank = ({ id, anchor }: Override): number => (own(pins, id) ? 0 : anchor ? 1 : 2);
    this.overrides = Object.keys(overrides)
      .filter((id) => !isWrittenId(id))
      .sort()
      .map((id) => ({ id, ...partsOfId(id), anchor: own(anchors, id) }))
      .sort((a, b) => rank(a) - rank(b));
    this.#byFile = groupBy(this.overrides, ({ file }) => file);
    const written = Object.keys(overrides).filter((id) => isWrittenId(id) && pins[id] !== null);
    this.written = new Map(written.map((id) => [id, new Set()]));
    // This fills `asked`, which must be complete before the first source is edited.
    for (const id of Object.keys(overrides)) this.expressionOf(id);
  }

  /** Whether anything is to be done in `file`. */
  concerns(file: string): boolean {
    return this.written.size > 0 || this.#byFile.has(file) || this.#plannedIn(file).length > 0;
  }

  /** The places in one source that get an override or are watched, by their ids. */
  assign(source: Loaded): Map<string, Assignment> {
    const { file } = source;
    const here = new Map<string, Assignment>();
    const add = (occurrence: Occurrence, id: string | undefined): void => {
      if (here.has(occurrence.id)) return;
      const assignment = { occurrence, id, mark: this.assignments.get(occurrence.id)?.mark ?? this.assignments.size };
      for (const all of [here, this.assignments]) all.set(occurrence.id, assignment);
    };
    for (const { id, name, isLiteral, anchor } of this.#byFile.get(file) ?? []) {
      if (Object.hasOwn(this.pins, id)) continue;
      const occurrences = occurrencesIn(source, anchor?.name ?? name, isLiteral);
      const matches = anchor
        ? matchAnchor(anchor, occurrences)
        : occurrences.filter((occurrence) => occurrence.id === naturalId(id));
      this.matches.set(id, matches);
      const [only, other] = matches;
      if (only && !other && !this.#pinned.has(only.id)) add(only, id);
    }
    for (const placeId of this.#plannedIn(file)) {
      const { name, isLiteral } = partsOfId(placeId);
      const occurrence = occurrencesIn(source, name, isLiteral).find(({ id }) => id === placeId);
      if (occurrence) add(occurrence, this.#followers[placeId]);
    }
    return here;
  }

  /** The number by which a place reports back, or -1 if it does not. */
  markOf(placeId: string): number {
    return this.assignments.get(placeId)?.mark ?? -1;
  }

  /** The expression of an override, with a reference written out. Undefined if the theme's own value is to stay. */
  expressionOf(id: string, depth = 0): string | undefined {
    if (this.plan.suspended.includes(id)) return undefined;
    const { overrides, variables } = this.#design;
    const isPreset = id.startsWith('$') && !id.includes('|');
    const expression = isPreset ? own(variables, id.slice(1)) : own(overrides, id);
    const reference = expression && parseReference(expression);
    if (!reference) return expression;
    const referred = depth < MAX_CHAIN ? this.expressionOf(reference.to, depth + 1) : undefined;
    if (referred === undefined) return undefined;
    if (isStandalone(referred)) return resolveReference(reference, referred);
    this.asked.add(reference.to);
    const evaluated = this.plan.values[reference.to];
    return evaluated && resolveReference(reference, evaluated);
  }

  #plannedIn(file: string): string[] {
    return [...Object.keys(this.#followers), ...this.plan.watched].filter((id) => id.startsWith(`${file}|`));
  }
}
