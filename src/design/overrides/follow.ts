// Holds the overrides' places against their footprints, and finds the token that decides a footprint now.
// Nothing is remembered between compiles, so a server that has just started comes to the same result as any other.
import { placesOf } from '../../compiler/syntax/index.ts';
import type { Anchor, Footprint } from '../../shared/types/design.ts';
import { keyOfName, type Occurrence, occurrenceOf } from './anchors.ts';
import { changedKeys, type Declarations, declarationsOf, termsOf } from './declarations.ts';
import { footprintIn, isConfirmed, isMostly, tiesTo } from './footprint.ts';
import type { DesignValues, Pins, Placement } from './placement.ts';
import type { Loaded, Review } from './review.ts';

/** A run of Sass in which each override went by its place. */
export interface PlacedRun extends Review {
  readonly entry: string;
  readonly css: string;
  readonly loaded: readonly Loaded[];
  readonly placement: Placement;
  /** The CSS of a further run with these pins, or undefined if it fails. */
  cssWith(pins: Pins): Promise<string | undefined>;
}

/** An override that may no longer decide its footprint. `keys` are the sampled declarations that still exist. */
interface Doubt {
  readonly id: string;
  readonly anchor: Anchor;
  readonly footprint: Footprint;
  readonly keys: readonly string[];
  readonly place: Occurrence | undefined;
}

/** Each candidate costs one run of Sass. These limits are for one override, and for all of them. */
const MAX_CANDIDATES = 6;
const MAX_TRIES = 60;
const VARIABLES = /\$[\w-]+|--[\w-]+/g;

/** The pins for the overrides that must leave their places. After an ordinary edit there are none, and Sass is not run. */
export async function followFootprints(design: DesignValues, run: PlacedRun): Promise<Pins> {
  const doubts = doubtsIn(design, run);
  if (doubts.length === 0) return {};
  // Each override is tried alone, so that no other one hides what a place decides.
  const none = Object.fromEntries(Object.keys(design.overrides).map((id) => [id, null]));
  const bareCss = await run.cssWith(none);
  if (bareCss === undefined) return {};
  const bare = declarationsOf(bareCss);
  /** How many declarations the override decides from `placeId`. Zero unless they include most of its footprint. */
  const reachOf = async ({ id, keys }: Doubt, placeId: string): Promise<number> => {
    const ties = tiesTo(design.overrides, id).map((tie) => [tie, run.places[tie] ?? null]);
    const css = await run.cssWith({ ...none, ...Object.fromEntries(ties), [id]: placeId });
    const changed = new Set(changedKeys(bare, declarationsOf(css ?? '')));
    return isMostly(keys, (key) => changed.has(key)) ? changed.size : 0;
  };

  const lost: Doubt[] = [];
  for (const doubt of doubts) if (!doubt.place || (await reachOf(doubt, doubt.place.id)) === 0) lost.push(doubt);
  const staying = Object.entries(run.places).filter(([id]) => !lost.some((doubt) => doubt.id === id));
  const taken = new Set(staying.map(([, placeId]) => placeId));
  const places = lost.length > 0 ? run.loaded.flatMap(occurrencesOf) : [];
  const pins: Record<string, string | null> = {};
  let tries = 0;
  for (const doubt of lost) {
    const { id, footprint, place } = doubt;
    const free = places.filter((one) => !taken.has(one.id) && one.id !== place?.id);
    const fitting: { placeId: string; reach: number }[] = [];
    for (const { id: placeId, isAkin } of candidatesFor(doubt, free, bare)) {
      if (tries++ >= MAX_TRIES) break;
      const reach = await reachOf(doubt, placeId);
      // A token that decides much more is another one, such as the palette's colour behind it. The old one may have new uses.
      if (reach > 0 && reach < (isAkin ? footprint.count * 2 : footprint.count + 1)) fitting.push({ placeId, reach });
      if (reach > 0 && reach <= footprint.count) break;
    }
    const [heir] = fitting.sort((a, b) => a.reach - b.reach);
    if (heir) taken.add(heir.placeId);
    pins[id] = heir?.placeId ?? null;
  }
  // An override that had no place must not slip into one that another has just left.
  return { ...Object.fromEntries(Object.entries(none).filter(([id]) => !Object.hasOwn(run.places, id))), ...pins };
}

function doubtsIn(design: DesignValues, { entry, css, places, unapplied, placement }: PlacedRun): Doubt[] {
  const sampled = placement.overrides.flatMap(({ id }) => Object.keys(footprintIn(design, id, entry)?.sample ?? {}));
  if (sampled.length === 0) return [];
  const sheet = declarationsOf(css, sampled);
  return placement.overrides.flatMap(({ id, anchor }) => {
    const footprint = footprintIn(design, id, entry);
    // An override inside an `@if` that was false waits for its branch. The other branch's token is not its heir.
    const isResting = unapplied.some(({ field, reason }) => field === `overrides.${id}` && reason === 'resting');
    if (!anchor || !footprint || isResting) return [];
    const keys = Object.keys(footprint.sample).filter((key) => sheet.has(key));
    const place = placement.assignments.get(places[id] ?? '')?.occurrence;
    const isWell = place && isConfirmed(design, id, { entry, sheet, isUnchanged: place.value === anchor.value });
    return keys.length === 0 || isWell ? [] : { id, anchor, footprint, keys, place };
  });
}

/** The places that are worth a try, the likeliest first. One `isAkin` if the sources suggest that it is the old token. */
function candidatesFor(
  { anchor, keys, place }: Doubt,
  places: readonly Occurrence[],
  bare: Declarations,
): { id: string; isAkin: boolean }[] {
  const values = keys.map((key) => termsOf(bare.get(key) ?? ''));
  const isShown = ({ value }: Occurrence): boolean => {
    const terms = termsOf(value);
    return values.some((one) => one.includes(terms));
  };
  const nameOf = (one: Occurrence): string => keyOfName(one.place.name);
  const namesIn = (value = ''): string[] => value.match(VARIABLES)?.map(keyOfName) ?? [];
  const shown = new Set(places.filter(isShown).map(nameOf));
  const related = [keyOfName(anchor.name), ...namesIn(place?.value)];
  return places
    .map((one) => {
      const kinship = Number(one.value === anchor.value) + Number(related.includes(nameOf(one)));
      const isSource = shown.has(nameOf(one)) || namesIn(one.value).some((name) => shown.has(name));
      const score = 2 * kinship + 2 * Number(isSource) + Number(isShown(one));
      return { id: one.id, isAkin: kinship > 0, score: score && score + Number(one.file === anchor.file) };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1))
    .slice(0, MAX_CANDIDATES);
}

function occurrencesOf({ file, text, syntax }: Loaded): Occurrence[] {
  try {
    return placesOf(text, syntax).map((place) => occurrenceOf(file, place));
  } catch {
    // The compile warns of a file that we cannot parse.
    return [];
  }
}
