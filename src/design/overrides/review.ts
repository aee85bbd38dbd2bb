// After a run of Sass: which overrides took effect, and where those that did not may have gone.
import path from 'node:path';
import type { Syntax } from 'sass-embedded';
import { Query, type SourceText } from '../../compiler/syntax/index.ts';
import type { Anchor, Sighting, Unapplied } from '../../shared/types/design.ts';
import { keyOfName, matchAnchor, newcomers, type Occurrence, occurrencesIn } from './anchors.ts';
import { usesFontOf } from './font-imports.ts';
import type { Override, Placement, Plan } from './placement.ts';

/** A source that the run has loaded, by its name in ids. */
export interface Loaded {
  readonly file: string;
  readonly text: string;
  readonly syntax: Syntax;
}

/** The run that is reviewed. */
export interface ReviewedRun {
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

/** Reviews the run that `placement` was made for. */
export function review(placement: Placement, run: ReviewedRun): Review {
  const texts = new Map(run.loaded.map((source) => [source.file, source]));
  const wasEvaluated = (occurrence: Occurrence): boolean => {
    const mark = placement.assignments.get(occurrence.id)?.mark;
    const isSilent = occurrence.place.type === 'literal' || texts.get(occurrence.file)?.syntax === 'css';
    return texts.has(occurrence.file) && (isSilent || (mark !== undefined && placement.heard.has(mark)));
  };
  const followers: Record<string, string> = {};
  const values: Record<string, string> = {};
  const places: Record<string, string> = {};
  const [watched, unapplied]: [string[], Unapplied[]] = [[], []];
  const namesakes = namesakeFinder(run.loaded);
  const owners = new Map<string, string>();
  for (const { id } of placement.overrides) {
    const [only, other] = placement.matches.get(id) ?? [];
    const placeId = placement.pins[id] ?? (other ? undefined : only?.id);
    if (placeId && !owners.has(placeId)) owners.set(placeId, id);
  }

  for (const override of placement.overrides) {
    const { id, anchor } = override;
    const matches = texts.has(override.file) ? (placement.matches.get(id) ?? []) : [];
    const own = matches.find((match) => owners.get(match.id) === id);
    let occurrence = own && wasEvaluated(own) ? own : undefined;
    let reason: Unapplied['reason'] = own ? 'resting' : matches.length > 0 ? 'ambiguous' : 'absent';
    if (Object.hasOwn(placement.pins, id)) {
      occurrence = placement.assignments.get(placement.pins[id] ?? '')?.occurrence;
      reason = 'displaced';
    }
    // Leave an override alone if it is inside an `@if` that was false. Look for a successor only if its place is gone, or
    // is a `!default` that Sass now skips because the variable is set earlier.
    const isGone = matches.length === 0 || (own?.place.isSkippable && own.conditions === '');
    if (anchor && !occurrence && isGone && reason !== 'displaced') {
      const found = successors(override, anchor, own, run, namesakes);
      const isFree = (one: Occurrence): boolean => !owners.has(one.id) && !(one.id in followers);
      // If the place with the anchor's value has been given another override, no lesser match stands in for it.
      const isReplaced = !own && found.some((one) => one.value === anchor.value && !isFree(one));
      const free = found.filter((one) => isFree(one) && (!isReplaced || one.value === anchor.value));
      const chosen = free.length === 1 ? free : likeliest(anchor, free.filter(wasEvaluated));
      if (free.length > 1) watched.push(...free.map((one) => one.id));
      if (chosen.length === 1) followers[(chosen[0] as Occurrence).id] = id;
      occurrence = chosen.length === 1 ? chosen.find(wasEvaluated) : undefined;
      if (free.length > 0) reason = chosen.length > 1 ? 'ambiguous' : 'resting';
      else if (own) reason = 'shadowed';
    }
    if (!occurrence) unapplied.push({ field: `overrides.${id}`, reason });
    else {
      places[id] = occurrence.id;
      const told = placement.asked.has(id) && placement.heard.get(placement.assignments.get(occurrence.id)?.mark ?? -1);
      if (told) values[id] = told;
    }
  }
  for (const [id, files] of placement.written) {
    if ([...files].some((file) => texts.has(file))) places[id] = id;
    else unapplied.push({ field: `overrides.${id}`, reason: 'absent' });
  }
  const suspended = placement.overrides
    .filter(({ name }) => name.startsWith('@import') && usesFontOf(name, run.css))
    .map(({ id }) => id);
  return { plan: { followers, watched, values, suspended }, places, unapplied };
}

/** The name, file and line by which a warning points to a place. */
export function otherOf({ place: { name, line }, file }: Occurrence): Unapplied['other'] {
  return { name, file: withoutLayer(file), line };
}

const assignedNames = new Query(import.meta.url, findAssignedNames);

/** The names that a source may assign. */
export function findAssignedNames({ text }: SourceText): Set<string> {
  return new Set(text.match(/(?:\$|--|#\{\$[\w-]+\})[^\s:;,(){}$]+(?=\s*:)/g)?.map(keyOfName));
}

type Namesakes = (name: string, isLiteral: boolean) => Occurrence[];

/** Makes the function that finds all places of a name. It looks only into the files that assign such a name. */
export function namesakeFinder(loaded: readonly Loaded[]): Namesakes {
  let assigned: Set<string>[] | undefined;
  return (name, isLiteral) => {
    assigned ??= loaded.map(({ text, syntax }) => assignedNames.of(text, syntax));
    const root = keyOfName(name).split('.')[0] as string;
    return loaded.flatMap(({ file, text, syntax }, at) =>
      isLiteral || assigned?.[at]?.has(root) ? occurrencesIn(file, text, syntax, name, isLiteral) : [],
    );
  };
}

/** The places that an override may have moved to. `own` is its old one, if that is still there but is skipped. */
function successors(
  { file, isLiteral }: Override,
  anchor: Anchor,
  own: Occurrence | undefined,
  run: ReviewedRun,
  namesakes: Namesakes,
): Occurrence[] {
  const isLoaded = run.loaded.some((source) => source.file === file);
  const isOwnEntry = anchor.entries.includes(run.entry);
  // The file may be another stylesheet's, or one that the theme has stopped using. Its place has not moved then.
  const isElsewhere = !isLoaded && run.exists(file);
  if (!isOwnEntry && (isLoaded || isElsewhere) && !own) return [];
  const all = namesakes(anchor.name, isLiteral);
  const [ownRivals, foreignRivals] = [true, false].map((same) =>
    anchor.rivals.filter((rival) => (rival.file === anchor.file) === same),
  ) as [Sighting[], Sighting[]];

  return [...new Set(all.map((occurrence) => occurrence.file))].flatMap((other) => {
    const occurrences = all.filter((occurrence) => occurrence.file === other && occurrence.id !== own?.id);
    if (other === file) return own ? added(occurrences, ownRivals) : [];
    const known = foreignRivals.filter((rival) => withoutLayer(rival.file) === withoutLayer(other));
    if (own) return added(occurrences, known);
    const isSamePath = withoutLayer(other) === withoutLayer(file);
    const matches =
      known.length > 0
        ? matchAnchor(anchor, added(occurrences, known), [])
        : matchAnchor(anchor, occurrences, occurrences.length > 1 ? ownRivals : []);
    return matches.filter((occurrence) => {
      const isCopy = occurrence.value === anchor.value && occurrence.rules === anchor.rules;
      // A rival's file may have been renamed too.
      const isRival = (rival: Sighting): boolean =>
        !run.loaded.some(
          (source) =>
            withoutLayer(source.file) === withoutLayer(rival.file) && all.some((one) => one.file === source.file),
        ) &&
        (rival.value === occurrence.value || nameOf(rival.file) === nameOf(other)) &&
        !(nameOf(other) === nameOf(file) && nameOf(rival.file) !== nameOf(file)) &&
        !(isCopy && rival.value !== occurrence.value);
      // A rival may have moved here, or this is the place for another mode.
      const isAnother =
        !isCopy &&
        (anchor.rivals.some(({ value }) => value === occurrence.value) ||
          (occurrence.rules !== anchor.rules && ownRivals.some(({ rules }) => rules === occurrence.rules)));
      return (
        (isSamePath || isCopy || (isOwnEntry && !isElsewhere)) &&
        !isAnother &&
        (isSamePath || !foreignRivals.some(isRival))
      );
    });
  });
}

/** Of several places that Sass evaluates, the one that has kept the anchor's value, if no other has. */
function likeliest(anchor: Anchor, occurrences: readonly Occurrence[]): readonly Occurrence[] {
  const same = occurrences.filter(({ value }) => value === anchor.value);
  return same.length === 1 ? same : occurrences;
}

/** The places that a file has gained. If it has no more than before, their values may just have changed. */
function added(occurrences: readonly Occurrence[], known: readonly Sighting[]): Occurrence[] {
  return occurrences.length > known.length ? newcomers(occurrences, known) : [];
}

/** A theme's files keep their paths when it becomes the parent of a child theme. */
function withoutLayer(file: string): string {
  return file.replace(/^parent:/, '');
}

function nameOf(file: string): string {
  return path.posix.basename(withoutLayer(file));
}
