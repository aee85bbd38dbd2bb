// After a run of Sass: which overrides took effect, and where the next run should try those that did not.
import type { Anchor, Unapplied } from '../../shared/types/anchors.ts';
import { type Loaded, namesakeFinder, type Occurrence } from './anchors.ts';
import { importsFontOf, usesFontOf } from './font-imports.ts';
import { movedPlaces, newAssignments } from './matching.ts';
import type { Placement, Plan } from './placement.ts';

/** The run that is reviewed. */
interface ReviewedRun {
  readonly entry: string;
  readonly css: string;
  readonly loaded: readonly Loaded[];
  /** Whether there is a file by this name, loaded or not. */
  exists(file: string): boolean;
}

/** What became of the overrides in one run. If `plan` differs from that run's own, Sass must run again with it. */
export interface Review {
  readonly plan: Plan;
  /** The id of the place where each override took effect, by its own id. */
  readonly places: Readonly<Record<string, string>>;
  readonly unapplied: readonly Unapplied[];
}

/** The place where an override took effect, or why there is none. */
type Outcome = Occurrence | Unapplied['reason'];

/** Reviews the run that `placement` was made for. */
export function review(placement: Placement, run: ReviewedRun): Review {
  const syntaxes = new Map(run.loaded.map(({ file, syntax }) => [file, syntax]));
  const namesakesOf = namesakeFinder(run.loaded);
  const followers: Record<string, string> = {};
  const watched: string[] = [];
  // The id of the first override that claims each place, by the id of that place.
  const owners = new Map<string, string>();
  for (const { id } of placement.overrides) {
    const [only, other] = placement.matches.get(id) ?? [];
    const placeId = placement.pins[id] ?? (other ? undefined : only?.id);
    if (placeId && !owners.has(placeId)) owners.set(placeId, id);
  }

  /** Literals and plain CSS cannot report back, so for them it is enough that their file was loaded. */
  const wasEvaluated = ({ id, file, place }: Occurrence): boolean =>
    syntaxes.has(file) &&
    (place.type === 'literal' || syntaxes.get(file) === 'css' || placement.heard.has(placement.markOf(id)));

  /** Chooses among the places that the override `id` may have gone to, and plans the next run for that. */
  const follow = (id: string, anchor: Anchor, found: readonly Occurrence[], isMoved: boolean): Outcome | undefined => {
    const isFree = (one: Occurrence): boolean => !owners.has(one.id) && !(one.id in followers);
    const hasValue = ({ value }: Occurrence): boolean => value === anchor.value;
    // If the place with the anchor's value has been given another override, no lesser match stands in for it.
    const isReplaced = isMoved && found.some((one) => hasValue(one) && !isFree(one));
    const free = found.filter((one) => isFree(one) && (!isReplaced || hasValue(one)));
    if (free.length === 0) return undefined;
    if (free.length > 1) watched.push(...free.map((one) => one.id));
    const reached = free.length > 1 ? free.filter(wasEvaluated) : free;
    const [chosen, other] = reached.filter(hasValue).length === 1 ? reached.filter(hasValue) : reached;
    if (other) return 'ambiguous';
    if (chosen) followers[chosen.id] = id;
    return chosen && wasEvaluated(chosen) ? chosen : 'resting';
  };

  const outcomeOf = ({ id, file, isLiteral, anchor }: Placement['overrides'][number]): Outcome => {
    if (Object.hasOwn(placement.pins, id)) {
      const pinned = placement.assignments.get(placement.pins[id] ?? '')?.occurrence;
      return pinned && wasEvaluated(pinned) ? pinned : 'displaced';
    }
    const matches = (syntaxes.has(file) && placement.matches.get(id)) || [];
    const own = matches.find((match) => owners.get(match.id) === id);
    if (own) {
      if (wasEvaluated(own)) return own;
      // Leave an override alone if it is inside an `@if` that was false. Otherwise Sass has skipped a `!default`.
      if (!anchor || !own.place.isSkippable || own.conditions !== '') return 'resting';
      return follow(id, anchor, newAssignments(anchor, own, namesakesOf(anchor.name, isLiteral)), false) ?? 'shadowed';
    }
    if (matches.length > 0) return 'ambiguous';
    if (!anchor) return 'absent';
    // A file that is there but not loaded may be another stylesheet's, or one that the theme has stopped using.
    const isUnused = !syntaxes.has(file) && run.exists(file);
    const isOwnEntry = anchor.entries.includes(run.entry);
    if (!isOwnEntry && (syntaxes.has(file) || isUnused)) return 'absent';
    const moved = movedPlaces(anchor, file, namesakesOf(anchor.name, isLiteral), isOwnEntry && !isUnused);
    return follow(id, anchor, moved, true) ?? 'absent';
  };

  const places: Record<string, string> = {};
  const values: Record<string, string> = {};
  const unapplied: Unapplied[] = [];
  for (const override of placement.overrides) {
    const { id, name, anchor } = override;
    const outcome = outcomeOf(override);
    // An override that removes a font's `@import` has got its way if the theme has dropped that too, as a patch does.
    const isDropped = outcome === 'absent' && name.startsWith('@import') && anchor?.entries.includes(run.entry);
    if (isDropped && !importsFontOf(name, run.css)) continue;
    if (typeof outcome === 'string') {
      unapplied.push({ field: `overrides.${id}`, reason: outcome });
      continue;
    }
    places[id] = outcome.id;
    const value = placement.asked.has(id) && placement.heard.get(placement.markOf(outcome.id));
    if (value) values[id] = value;
  }
  for (const [id, files] of placement.written) {
    if ([...files].some((file) => syntaxes.has(file))) places[id] = id;
    else unapplied.push({ field: `overrides.${id}`, reason: 'absent' });
  }
  const suspended = placement.overrides
    .filter(({ name }) => name.startsWith('@import') && usesFontOf(name, run.css))
    .map(({ id }) => id);
  return { plan: { followers, watched, values, suspended }, places, unapplied };
}
