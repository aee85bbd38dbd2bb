// Tells which of today's places an anchor was made for, by names and values alone. Where two could be meant, it never
// picks one. An anchor's rivals are the other places that had its name when it was made.
//
// Footprints check the result where they can. These rules are all there is for a literal, for a place that follows
// another token, for an anchor that has no footprint yet, and once the sampled declarations are gone.
import path from 'node:path';
import { groupBy } from '../../shared/grouping.ts';
import type { Anchor, Sighting } from '../../shared/types/anchors.ts';
import type { Occurrence } from './anchors.ts';
import { withoutLayer } from './ids.ts';

/**
 * Those of `occurrences`, the places of the anchor's name in one file, that the anchor can mean: none, one, or several if
 * that cannot be told. `rivals` are the other places that this file had.
 */
export function matchAnchor(
  anchor: Anchor,
  occurrences: readonly Occurrence[],
  rivals: readonly Sighting[] = rivalsInOwnFile(anchor),
): Occurrence[] {
  const [first] = occurrences;
  if (!first) return [];
  const { type } = first.place;
  // The only place of its name matches even if its selector was reworded. A custom property must keep its rules or
  // its value, though, so that the one for dark mode is never taken for the one for light mode.
  if (occurrences.length === 1 && rivals.length === 0 && type !== 'literal')
    return type !== 'property' || first.rules === anchor.rules || first.value === anchor.value ? [first] : [];

  // A variable may leave its rules, as when it moves out of `with (…)`. A custom property or a literal may not.
  const hasRules = ({ rules }: Sighting): boolean => rules === anchor.rules;
  const hasLeftRules = type !== 'property' && type !== 'literal' && !occurrences.some(hasRules);
  const now = occurrences.filter((one) => hasLeftRules || hasRules(one));
  const before = rivals.filter((one) => hasLeftRules || hasRules(one));
  const hasValue = ({ value }: Sighting): boolean => value === anchor.value;
  return now.some(hasValue)
    ? matchKeptValue(anchor, now.filter(hasValue), before.filter(hasValue))
    : matchChangedValue(anchor, now, before);
}

/** `now` and `rivals` all have the anchor's value. */
function matchKeptValue(anchor: Anchor, now: Occurrence[], rivals: readonly Sighting[]): Occurrence[] {
  if (now.length === 1 && rivals.length === 0) return now;
  const inBranch = ({ conditions }: Sighting): boolean => conditions === anchor.conditions;
  const alike = now.filter(inBranch);
  const countBefore = rivals.filter(inBranch).length + 1;
  if (alike.length === countBefore) return alike.slice(anchor.ordinal, anchor.ordinal + 1);
  const withSameFlag = alike.filter(({ place }) => place.isDefault === anchor.isDefault);
  if (countBefore === 1 && withSameFlag.length === 1) return withSameFlag;
  // If there are fewer than before, those that are left may all be rivals.
  return now.length > rivals.length ? now : [];
}

/** The theme has changed the value, so the anchor means the place that no rival accounts for. */
function matchChangedValue(anchor: Anchor, now: readonly Occurrence[], rivals: readonly Sighting[]): Occurrence[] {
  const inBranch = ({ conditions }: Sighting): boolean => conditions === anchor.conditions;
  const unknown = added(now, rivals);
  const wasAloneInBranch = now.length === rivals.length + 1 && !rivals.some(inBranch);
  return wasAloneInBranch && unknown.filter(inBranch).length === 1 ? unknown.filter(inBranch) : unknown;
}

/** The `namesakes` that the theme has added, one of which may be why Sass now skips the anchor's `!default` at `own`. */
export function newAssignments(anchor: Anchor, own: Occurrence, namesakes: readonly Occurrence[]): Occurrence[] {
  return byFile(namesakes.filter(({ id }) => id !== own.id)).flatMap(([file, occurrences]) =>
    added(occurrences, file === own.file ? rivalsInOwnFile(anchor) : rivalsIn(anchor, file)),
  );
}

/**
 * The `namesakes` in other files that an anchor's place may have moved to, from the file `home`. With `mayDiffer`, a
 * place counts even if neither its path nor its value is the old one.
 */
export function movedPlaces(
  anchor: Anchor,
  home: string,
  namesakes: readonly Occurrence[],
  mayDiffer: boolean,
): Occurrence[] {
  const ownRivals = rivalsInOwnFile(anchor);
  const paths = new Set(namesakes.map(({ file }) => withoutLayer(file)));
  const movedRivals = anchor.rivals.filter(({ file }) => file !== anchor.file && !paths.has(withoutLayer(file)));

  const canBeOwn = ({ file, value, rules }: Occurrence): boolean => {
    const isCopy = value === anchor.value && rules === anchor.rules;
    const hasRivalValue = anchor.rivals.some((rival) => rival.value === value);
    const isOtherMode = rules !== anchor.rules && ownRivals.some((rival) => rival.rules === rules);
    if (!isCopy && (hasRivalValue || isOtherMode)) return false;
    if (withoutLayer(file) === withoutLayer(home)) return true;
    // A rival whose file is gone may have moved here too. The name of this file can speak for either of the two.
    const suspects = movedRivals.filter((rival) => !isSameName(file, home) || isSameName(rival.file, home));
    const isRival = suspects.some((rival) => rival.value === value || (!isCopy && isSameName(rival.file, file)));
    return (isCopy || mayDiffer) && !isRival;
  };

  return byFile(namesakes.filter(({ file }) => file !== home)).flatMap(([file, occurrences]) => {
    const known = rivalsIn(anchor, file);
    // A file that had none of these places may be the anchor's own file under a new name, with its rivals in it.
    const rivals = known.length === 0 && occurrences.length > 1 ? ownRivals : [];
    return matchAnchor(anchor, added(occurrences, known), rivals).filter(canBeOwn);
  });
}

/** The places that a file has gained over `known`. If it has no more than before, their values may just have changed. */
function added(occurrences: readonly Occurrence[], known: readonly Sighting[]): Occurrence[] {
  if (occurrences.length <= known.length) return [];
  const unclaimed = [...known];
  return occurrences.filter((occurrence) => {
    const at = unclaimed.findIndex(({ value, rules }) => value === occurrence.value && rules === occurrence.rules);
    if (at >= 0) unclaimed.splice(at, 1);
    return at < 0;
  });
}

function rivalsInOwnFile({ file, rivals }: Anchor): Sighting[] {
  return rivals.filter((rival) => rival.file === file);
}

function rivalsIn(anchor: Anchor, other: string): Sighting[] {
  return anchor.rivals.filter(({ file }) => file !== anchor.file && withoutLayer(file) === withoutLayer(other));
}

function byFile(occurrences: readonly Occurrence[]): [string, Occurrence[]][] {
  return [...groupBy(occurrences, ({ file }) => file)];
}

function isSameName(a: string, b: string): boolean {
  return path.posix.basename(withoutLayer(a)) === path.posix.basename(withoutLayer(b));
}
