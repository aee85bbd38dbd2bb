// Two kinds of override have no declarations to be checked by: a variable that follows another token by `same-as()`,
// and an override that decided nothing in this stylesheet. For them, the sources must show that a name has lost its job.
import { own } from '../../shared/keyed.ts';
import { filterPaced, forEachPaced } from '../../shared/pace.ts';
import { parseReference } from '../../shared/references.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Anchor } from '../../shared/types/anchors.ts';
import { keyOfName, type Loaded, namesIn, type Occurrence, occurrencesOf } from './anchors.ts';
import { type Declarations, declarationsOf } from './declarations.ts';
import { footprintIn, holds } from './footprint.ts';
import type { DesignValues, Placement } from './placement.ts';
import { readsOf } from './reads.ts';
import type { Review } from './review.ts';

/** A run of Sass in which each override went by its anchor, or to the token that it had followed before. */
export interface PlacedRun extends Review {
  readonly entry: string;
  readonly css: string;
  readonly loaded: readonly Loaded[];
  readonly placement: Placement;
}

/** Where the override `id` has landed in `run`. */
export function placeOf({ placement, places }: PlacedRun, id: string): Occurrence | undefined {
  return placement.assignments.get(places[id] ?? '')?.occurrence;
}

/** An override of these kinds whose variable has handed its value or its uses to another one. */
interface Stray {
  readonly id: string;
  /** For an override that decided nothing: the variable that has its old value. */
  readonly heir?: Occurrence;
}

/** The overrides that are to leave their places for that reason. */
export async function straysIn(design: DesignValues, run: PlacedRun): Promise<Stray[]> {
  const { entry, css, loaded, placement } = run;
  const newHomeOf = (value: string): Occurrence | undefined =>
    loaded
      .filter(({ text }) => text.toLowerCase().includes(value.toLowerCase()))
      .flatMap(occurrencesOf)
      .filter((one) => one.value === value)
      .find((one) => own(design.anchors, placement.assignments.get(one.id)?.id ?? '')?.value !== value);
  let parsed: Promise<Declarations> | undefined;
  const isInCss = async (value: string): Promise<boolean> => {
    parsed ??= declarationsOf(css);
    const sheet = await parsed;
    return (await filterPaced(sheet.keys(), (key) => holds(sheet, key, value))).length > 0;
  };
  /** Whether the variable at `place`, whose override `id` follows `leader`, has lost its job. */
  const hasStrayed = async (id: string, anchor: Anchor, place: Occurrence, leader: string): Promise<boolean> => {
    const reads = footprintIn(design, id, entry)?.reads ?? 0;
    const aliased = place.value === anchor.value ? [] : namesIn(place.value);
    // If the theme has made it an alias of its leader, the rules get the same value from either.
    if (aliased.includes(keyOfName(placeOf(run, leader)?.place.name ?? partsOfId(leader).name))) return false;
    const readsNow = reads > 0 ? readsOf(place.place.name, loaded) : undefined;
    if (readsNow !== undefined && aliased.length > 0) return readsNow * 2 < reads;
    // Its rules may just have been deleted. If the old value is back in the CSS, they get it from elsewhere.
    if (readsNow === 0 && (await isInCss(anchor.value))) return true;
    if (own(placement.pins, id)) return false;
    // A variable that has changed along with its leader is still a copy of it.
    const hasChangedAlone = place.value !== anchor.value && place.value !== placeOf(run, leader)?.value;
    return hasChangedAlone && newHomeOf(anchor.value) !== undefined;
  };
  const strays: Stray[] = [];
  await forEachPaced(placement.overrides, async ({ id, anchor }) => {
    const [place, value = ''] = [placeOf(run, id), design.overrides[id]];
    if (!anchor || !place) return;
    const leader = parseReference(value)?.to;
    if (leader) {
      if (await hasStrayed(id, anchor, place, leader)) strays.push({ id });
    } else if (place.value !== anchor.value && !own(placement.pins, id)) {
      const heir = footprintIn(design, id, entry)?.count === 0 && newHomeOf(anchor.value);
      if (heir && (await isInCss(value))) strays.push({ id, heir });
    }
  });
  return strays;
}
