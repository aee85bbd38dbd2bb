// Two kinds of override have no declarations to be checked by: a variable that follows another token by `same-as()`,
// and an override that decided nothing in this stylesheet. For them, the sources must show that a name was given away.
import { own } from '../../shared/keyed.ts';
import { parseReference } from '../../shared/references.ts';
import { type Loaded, type Occurrence, occurrencesOf } from './anchors.ts';
import { declarationsOf } from './declarations.ts';
import { footprintIn, holds } from './footprint.ts';
import type { DesignValues, Placement } from './placement.ts';
import type { Review } from './review.ts';

/** A run of Sass in which each override went by its anchor, or to the token that it had followed before. */
export interface PlacedRun extends Review {
  readonly entry: string;
  readonly css: string;
  readonly loaded: readonly Loaded[];
  readonly placement: Placement;
}

/** Such an override whose variable has a new value, while another variable has taken the old one. */
interface Stray {
  readonly id: string;
  /** For an override that decided nothing: the variable that has its old value. */
  readonly heir?: Occurrence;
}

/** The overrides that are to leave their places for that reason. */
export function straysIn(design: DesignValues, { entry, css, loaded, places, placement }: PlacedRun): Stray[] {
  const placeOf = (id: string): Occurrence | undefined => placement.assignments.get(places[id] ?? '')?.occurrence;
  const newHomeOf = (value: string): Occurrence | undefined =>
    loaded
      .filter(({ text }) => text.toLowerCase().includes(value.toLowerCase()))
      .flatMap(occurrencesOf)
      .filter((one) => one.value === value)
      .find((one) => own(design.anchors, placement.assignments.get(one.id)?.id ?? '')?.value !== value);
  const isInCss = (value: string): boolean => {
    const sheet = declarationsOf(css);
    return [...sheet.keys()].some((key) => holds(sheet, key, value));
  };
  return placement.overrides.flatMap(({ id, anchor }) => {
    const [place, value = ''] = [placeOf(id), design.overrides[id]];
    if (!anchor || !place || place.value === anchor.value || own(placement.pins, id)) return [];
    const leader = parseReference(value)?.to;
    // A variable that has changed along with its leader is still a copy of it.
    if (leader) return place.value !== placeOf(leader)?.value && newHomeOf(anchor.value) ? { id } : [];
    const heir = footprintIn(design, id, entry)?.count === 0 && newHomeOf(anchor.value);
    return heir && isInCss(value) ? { id, heir } : [];
  });
}
