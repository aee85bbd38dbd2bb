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

/** The ids of such overrides whose variable has a new value, while another variable has taken the old one. */
export function straysIn(design: DesignValues, { entry, css, loaded, places, placement }: PlacedRun): string[] {
  const placeOf = (id: string): Occurrence | undefined => placement.assignments.get(places[id] ?? '')?.occurrence;
  const hasMoved = (value: string): boolean =>
    loaded
      .filter(({ text }) => text.toLowerCase().includes(value.toLowerCase()))
      .flatMap(occurrencesOf)
      .filter((one) => one.value === value)
      .some((one) => own(design.anchors, placement.assignments.get(one.id)?.id ?? '')?.value !== value);
  const isInCss = (value: string): boolean => {
    const sheet = declarationsOf(css);
    return [...sheet.keys()].some((key) => holds(sheet, key, value));
  };
  return placement.overrides.flatMap(({ id, anchor }) => {
    const [place, value = ''] = [placeOf(id), design.overrides[id]];
    if (!anchor || !place || place.value === anchor.value || own(placement.pins, id)) return [];
    const leader = parseReference(value)?.to;
    // A variable that has changed along with its leader is still a copy of it.
    const isStray = leader
      ? place.value !== placeOf(leader)?.value && hasMoved(anchor.value)
      : footprintIn(design, id, entry)?.count === 0 && hasMoved(anchor.value) && isInCss(value);
    return isStray ? id : [];
  });
}
