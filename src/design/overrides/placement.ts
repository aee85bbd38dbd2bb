import type { Syntax } from 'sass-embedded';
import type { Config } from '../../compiler/config/config.ts';
import { parseReference } from '../../shared/references.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Anchor } from '../../shared/types/design.ts';
import { matchAnchor, type Site, sitesIn } from './anchors.ts';
import { naturalId } from './ids.ts';
import { resolveReference } from './references.ts';

/** What one run of Sass has taught us for the next. A first run has `NO_PLAN`. */
export interface Plan {
  /** The places in other files that overrides follow to: the override's id, by the place's. */
  readonly followers: Readonly<Record<string, string>>;
  /** The ids of further places, of which we need to know whether Sass evaluates them. */
  readonly watched: readonly string[];
  /** The overrides that fit a place in their own file, but another file's just as well. */
  readonly withheld: readonly string[];
  /** What Sass has made of the expressions that other overrides refer to, by their ids. */
  readonly values: Readonly<Record<string, string>>;
}

export const NO_PLAN: Plan = { followers: {}, watched: [], withheld: [], values: {} };

/** An override, taken apart. */
export interface Override {
  readonly id: string;
  readonly file: string;
  readonly name: string;
  readonly isLiteral: boolean;
  readonly anchor: Anchor | undefined;
}

/** What happens at one place: the override that it gets, if any, and the number by which it reports back. */
export interface Assignment {
  readonly site: Site;
  readonly id: string | undefined;
  readonly mark: number;
}

const STANDALONE = /^(?!.*(\$|(?<!\b(rgba?|hsla?|hwb|(ok)?l(ab|ch)|var|url|calc|clamp))\())/;
const MAX_CHAIN = 5;

/** Whether an expression means the same in every file: it has no variable, and calls nothing but CSS's own functions. */
export function isStandalone(expression: string): boolean {
  return STANDALONE.test(expression);
}

/** Gives each override its place in one run of Sass, and notes which of those places Sass evaluates. */
export class Placement {
  readonly overrides: readonly Override[];
  readonly plan: Plan;
  /** The places in its own file that each override can mean. It has no entry if that file was not seen. */
  readonly matches = new Map<string, readonly Site[]>();
  /** By the id of the place. */
  readonly assignments = new Map<string, Assignment>();
  /** The marks that Sass has passed, with the values that they told. */
  readonly heard = new Map<number, string | undefined>();
  /** The overrides that others refer to, and whose values only Sass can work out. */
  readonly asked = new Set<string>();
  readonly #config: Config;
  readonly #byFile = new Map<string, Override[]>();

  constructor(config: Config, plan: Plan) {
    const { overrides = {}, anchors = {} } = config;
    this.#config = config;
    this.plan = plan;
    // One that knows its place goes before one that only has an id.
    this.overrides = Object.keys(overrides)
      .sort()
      .map((id) => ({ id, ...partsOfId(id), anchor: Object.hasOwn(anchors, id) ? anchors[id] : undefined }))
      .sort((a, b) => Number(!a.anchor) - Number(!b.anchor));
    for (const one of this.overrides) this.#byFile.get(one.file)?.push(one) ?? this.#byFile.set(one.file, [one]);
    for (const { id } of this.overrides) this.valueOf(id);
  }

  /** Whether anything is to be done in `file`. */
  concerns(file: string): boolean {
    return this.#byFile.has(file) || this.#plannedIn(file).length > 0;
  }

  /** The places in one source that get an override or are watched. */
  assign(file: string, text: string, syntax: Syntax): Assignment[] {
    const here = new Map<string, Assignment>();
    const add = (site: Site, id: string | undefined): void => {
      if (here.has(site.id)) return;
      const assignment = { site, id, mark: this.assignments.get(site.id)?.mark ?? this.assignments.size };
      for (const all of [here, this.assignments]) all.set(site.id, assignment);
    };
    for (const { id, name, isLiteral, anchor } of this.#byFile.get(file) ?? []) {
      const sites = sitesIn(file, text, syntax, anchor?.name ?? name, isLiteral);
      const rivals = anchor?.rivals.filter((rival) => rival.file === anchor.file) ?? [];
      const matches = anchor ? matchAnchor(anchor, sites, rivals) : sites.filter((site) => site.id === naturalId(id));
      this.matches.set(id, matches);
      if (matches.length === 1 && !this.plan.withheld.includes(id)) add(matches[0] as Site, id);
    }
    for (const placeId of this.#plannedIn(file)) {
      const { name, isLiteral } = partsOfId(placeId);
      const site = sitesIn(file, text, syntax, name, isLiteral).find(({ id }) => id === placeId);
      if (site) add(site, this.plan.followers[placeId]);
    }
    return [...here.values()];
  }

  /** The expression of an override, with a reference written out. Undefined if the theme's own value is to stay. */
  valueOf(id: string, depth = 0): string | undefined {
    const { overrides = {}, variables } = this.#config;
    const [values, key] = id.startsWith('$') && !id.includes('|') ? [variables, id.slice(1)] : [overrides, id];
    const expression = Object.hasOwn(values, key) ? values[key] : undefined;
    const reference = expression && parseReference(expression);
    if (!reference) return expression;
    const target = depth < MAX_CHAIN ? this.valueOf(reference.to, depth + 1) : undefined;
    if (target === undefined) return undefined;
    if (isStandalone(target)) return resolveReference(reference, target);
    this.asked.add(reference.to);
    const told = this.plan.values[reference.to];
    return told && resolveReference(reference, told);
  }

  #plannedIn(file: string): string[] {
    return [...Object.keys(this.plan.followers), ...this.plan.watched].filter((id) => id.startsWith(`${file}|`));
  }
}
