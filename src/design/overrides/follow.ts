// Checks that each override still decides its footprint, and otherwise finds the token that does.
// What is found is stored with the footprint and never kept in memory, so all servers come to the same result.
import { own } from '../../shared/keyed.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Anchor, Footprint } from '../../shared/types/anchors.ts';
import { keyOfName, namesIn, type Occurrence, occurrencesOf } from './anchors.ts';
import { changedKeys, type Declarations, declarationsOf, termsOf } from './declarations.ts';
import { footprintIn, isConfirmed, isMostly, tiesTo } from './footprint.ts';
import type { DesignValues, Pins } from './placement.ts';
import { type PlacedRun, placeOf, straysIn } from './strays.ts';

/** The CSS of a further run with these pins, or undefined if it fails. */
type CssWith = (pins: Pins) => Promise<string | undefined>;

/** An override that may no longer decide its footprint. `keys` are the sampled declarations that still exist. */
interface Doubt {
  readonly id: string;
  readonly anchor: Anchor;
  readonly footprint: Footprint;
  readonly keys: readonly string[];
  readonly place: Occurrence | undefined;
  readonly ties: readonly Tie[];
}

/** A variable of this stylesheet that follows an override by `same-as()`. Its footprint has no declarations. */
interface Tie {
  readonly id: string;
  readonly name: string;
  readonly place: Occurrence | undefined;
}

/** Each candidate costs one run of Sass. These limits are for one override, and for all of them. */
const MAX_CANDIDATES = 6;
const MAX_TRIES = 60;

/** The pins for the overrides that must leave their places. After an ordinary edit there are none, and Sass is not run. */
export async function followFootprints(design: DesignValues, run: PlacedRun, cssWith: CssWith): Promise<Pins> {
  const [doubts, strays] = [await doubtsIn(design, run), await straysIn(design, run)];
  if (doubts.length === 0 && strays.length === 0) return {};
  // Each override is tried alone, so that no other one hides what a place decides.
  const none = Object.fromEntries(Object.keys(design.overrides).map((id) => [id, null]));
  const bareCss = await cssWith(none);
  if (bareCss === undefined) return {};
  const bare = await declarationsOf(bareCss);
  /** How many declarations the override decides at a place. Zero unless they include most of its footprint. */
  const reachOf = async ({ id, keys }: Doubt, placeId: string): Promise<number> => {
    const css = await cssWith({ ...none, [id]: placeId });
    const changed = new Set(await changedKeys(bare, await declarationsOf(css ?? '')));
    return isMostly(keys, (key) => changed.has(key)) ? changed.size : 0;
  };

  const lost: Doubt[] = [];
  for (const doubt of doubts) {
    if (!doubt.place || (await reachOf(doubt, doubt.place.id)) === 0) lost.push(doubt);
  }
  const leaving = [...strays, ...lost].map(({ id }) => id);
  const staying = Object.entries(run.places).filter(([id]) => !leaving.includes(id));
  const taken = new Set(staying.map(([, placeId]) => placeId));
  const places = lost.length > 0 ? run.loaded.flatMap(occurrencesOf) : [];
  const pins: Record<string, string | null> = {};
  for (const { id, heir } of strays) {
    // An override that decided nothing in this stylesheet may move only to a place where it still decides nothing.
    const fits = heir && !taken.has(heir.id) && (await cssWith({ ...none, [id]: heir.id })) === bareCss;
    pins[id] = fits ? heir.id : null;
  }
  let tries = 0;
  for (const doubt of lost) {
    const { id, footprint, place } = doubt;
    const free = places.filter((one) => !taken.has(one.id) && one.id !== place?.id);
    const fitting: { moves: Record<string, string>; reach: number }[] = [];
    for (const { moves, isAkin } of candidatesFor(doubt, free, bare)) {
      if (tries++ >= MAX_TRIES) break;
      const reach = await reachOf(doubt, moves[id] as string);
      // A token that decides much more is another one, such as the palette's colour behind it. The old one may have new uses.
      if (reach > 0 && reach < (isAkin ? footprint.count * 2 : footprint.count + 1)) fitting.push({ moves, reach });
      if (reach > 0 && reach <= footprint.count) break;
    }
    const [heir] = fitting.sort((a, b) => byMostMoves(a, b) || a.reach - b.reach);
    for (const placeId of Object.values(heir?.moves ?? {})) taken.add(placeId);
    Object.assign(pins, heir?.moves ?? { [id]: null });
  }
  // An override that had no place must not slip into one that another has just left.
  return { ...Object.fromEntries(Object.entries(none).filter(([id]) => !Object.hasOwn(run.places, id))), ...pins };
}

async function doubtsIn(design: DesignValues, run: PlacedRun): Promise<Doubt[]> {
  const { entry, css, unapplied, placement } = run;
  const sampled = placement.overrides.flatMap(({ id }) => Object.keys(footprintIn(design, id, entry)?.sample ?? {}));
  if (sampled.length === 0) return [];
  const sheet = await declarationsOf(css, sampled);
  // An admin may let one override take over from another. One that has moved is not counted: it may be a second override
  // of the same token, and have left the first at a place that decides nothing.
  const unmoved = Object.keys(design.overrides).filter((id) => !own(placement.pins, id));
  return placement.overrides.flatMap(({ id, anchor }) => {
    const footprint = footprintIn(design, id, entry);
    // An override inside an `@if` that was false waits for its branch. The other branch's token is not its heir.
    const isResting = unapplied.some(({ field, reason }) => field === `overrides.${id}` && reason === 'resting');
    if (!anchor || !footprint || isResting) return [];
    const keys = Object.keys(footprint.sample).filter((key) => sheet.has(key));
    const place = placeOf(run, id);
    const ties = tiesTo(design.overrides, id)
      .filter((tie) => !partsOfId(tie).isLiteral && own(design.anchors, tie)?.entries.includes(entry))
      .map((tie) => ({ id: tie, name: partsOfId(tie).name, place: placeOf(run, tie) }));
    const others = place?.value === anchor.value ? unmoved : [];
    const isWell = place && isConfirmed(design, id, { entry, sheet, others });
    return keys.length === 0 || isWell ? [] : { id, anchor, footprint, keys, place, ties };
  });
}

/**
 * The places that are worth a try, the likeliest first. `moves` sends the override there, and its ties along with it.
 * One `isAkin` if the sources suggest that it is the old token.
 */
function candidatesFor(
  { id, anchor, keys, place, ties }: Doubt,
  places: readonly Occurrence[],
  bare: Declarations,
): { moves: Record<string, string>; isAkin: boolean }[] {
  const values = keys.map((key) => termsOf(bare.get(key) ?? ''));
  const isShown = ({ value }: Occurrence): boolean => {
    const terms = termsOf(value);
    return values.some((one) => one.includes(terms));
  };
  const nameOf = (one: Occurrence): string => keyOfName(one.place.name);
  const shown = new Set(places.filter(isShown).map(nameOf));
  const related = [keyOfName(anchor.name), ...namesIn(place?.value)];
  return places
    .map((one) => {
      const kinship = Number(one.value === anchor.value) + Number(related.includes(nameOf(one)));
      const isSource = shown.has(nameOf(one)) || namesIn(one.value).some((name) => shown.has(name));
      const score = 2 * kinship + 2 * Number(isSource) + Number(isShown(one));
      return { one, isAkin: kinship > 0, score: score && score + Number(one.file === anchor.file) };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || (a.one.id < b.one.id ? -1 : 1))
    .slice(0, MAX_CANDIDATES)
    .map(({ one, isAkin }) => {
      const others = places.filter((other) => other !== one);
      const along = renamedAlike(ties, renaming(anchor.name, one.place.name), others);
      return { moves: { ...along, [id]: one.id }, isAkin };
    })
    .sort(byMostMoves);
}

/** The new places of the `ties` that were renamed like their override: with `$main` → `$brand`, `$main-dark` → `$brand-dark`. */
function renamedAlike(ties: readonly Tie[], wanted: string, places: readonly Occurrence[]): Record<string, string> {
  const moves = ties.flatMap(({ id, name, place }) => {
    const [heir, other] = places.filter((one) => renaming(name, one.place.name) === wanted);
    // A tie that still has its place leaves it only if that has become an alias of the new one.
    const hasLeft = heir && (!place || namesIn(place.value).includes(keyOfName(heir.place.name)));
    return hasLeft && !other ? [[id, heir.id]] : [];
  });
  return Object.fromEntries(moves);
}

/** The words that a name has lost and gained. */
function renaming(from: string, to: string): string {
  const [before = [], after = []] = [from, to].map((name) => name.split(/[\W_]+|(?=[A-Z])/));
  return `${before.filter((word) => !after.includes(word))} → ${after.filter((word) => !before.includes(word))}`;
}

function byMostMoves(a: { moves: Pins }, b: { moves: Pins }): number {
  return Object.keys(b.moves).length - Object.keys(a.moves).length;
}
