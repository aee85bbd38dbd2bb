// After a run of Sass: which overrides took effect, and where those that did not may have gone.
import path from 'node:path';
import type { Syntax } from 'sass-embedded';
import { Query, type SourceText } from '../../compiler/syntax/query.ts';
import type { Anchor, Sighting, Unapplied } from '../../shared/types/design.ts';
import { keyOfName, matchAnchor, newcomers, type Site, sitesIn } from './anchors.ts';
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
  readonly loaded: readonly Loaded[];
  /** Whether there is a file by this name, loaded or not. */
  exists(file: string): boolean;
}

/** How the overrides have fared. It is final only if `plan` is the one that the run had. */
export interface Review {
  readonly plan: Plan;
  /** The id of the place where each override took effect, by its own id. */
  readonly places: Readonly<Record<string, string>>;
  readonly unapplied: readonly Unapplied[];
  /** The overrides that took effect, but whose variable the theme has begun to assign again, with that assignment. */
  readonly contested: readonly { readonly id: string; readonly by: Site }[];
}

/** Reviews the run that `placement` was made for. */
export function review(placement: Placement, run: ReviewedRun): Review {
  const texts = new Map(run.loaded.map((source) => [source.file, source]));
  const wasEvaluated = (site: Site): boolean => {
    const mark = placement.assignments.get(site.id)?.mark;
    const isSilent = site.place.type === 'literal' || texts.get(site.file)?.syntax === 'css';
    return texts.has(site.file) && (isSilent || (mark !== undefined && placement.heard.has(mark)));
  };
  const followers: Record<string, string> = {};
  const values: Record<string, string> = {};
  const places: Record<string, string> = {};
  const [watched, unapplied, contested]: [string[], Unapplied[], Review['contested'][number][]] = [[], [], []];
  const namesakes = namesakeFinder(run.loaded);
  const withheld: string[] = [];
  const owners = new Map<string, string>();
  for (const { id, anchor, file } of placement.overrides) {
    const [only, other] = placement.matches.get(id) ?? [];
    if (!only || other) continue;
    if (anchor && texts.has(file) && mayHaveMoved(anchor, only, namesakes)) withheld.push(id);
    else if (!owners.has(only.id)) owners.set(only.id, id);
  }

  for (const override of placement.overrides) {
    const { id, anchor } = override;
    const matches = texts.has(override.file) ? (placement.matches.get(id) ?? []) : [];
    const own = matches.find((match) => owners.get(match.id) === id);
    let site = own && wasEvaluated(own) ? own : undefined;
    let reason: Unapplied['reason'] = own ? 'resting' : matches.length > 0 ? 'ambiguous' : 'absent';
    // A place in a branch that is not taken rests. One that is gone, or a default that is now set earlier, may have a successor.
    if (anchor && !site && (matches.length === 0 || (own?.place.isSkippable && own.conditions === ''))) {
      const found = successors(override, anchor, own, run, namesakes);
      const isFree = (one: Site): boolean => !owners.has(one.id) && !(one.id in followers);
      // If the place with the anchor's value has been given another override, no lesser match stands in for it.
      const isReplaced = !own && found.some((one) => one.value === anchor.value && !isFree(one));
      const free = found.filter((one) => isFree(one) && (!isReplaced || one.value === anchor.value));
      const chosen = free.length === 1 ? free : likeliest(anchor, free.filter(wasEvaluated));
      if (free.length > 1) watched.push(...free.map((one) => one.id));
      if (chosen.length === 1) followers[(chosen[0] as Site).id] = id;
      site = chosen.length === 1 ? chosen.find(wasEvaluated) : undefined;
      if (free.length > 0) reason = chosen.length > 1 ? 'ambiguous' : 'resting';
      else if (own) reason = 'shadowed';
    }
    const rival =
      anchor && site && !override.isLiteral ? laterAssignment(anchor, site, namesakes(anchor.name, false)) : undefined;
    if (site && rival?.place.type === 'property')
      unapplied.push({ field: `overrides.${id}`, reason: 'shadowed', other: otherOf(rival) });
    else if (!site) unapplied.push({ field: `overrides.${id}`, reason });
    else {
      places[id] = site.id;
      if (rival) contested.push({ id, by: rival });
      const told = placement.asked.has(id) && placement.heard.get(placement.assignments.get(site.id)?.mark ?? -1);
      if (told) values[id] = told;
    }
  }
  return { plan: { followers, watched, withheld, values }, places, unapplied, contested };
}

/** A place as a warning names it. */
export function otherOf({ place: { name, line }, file }: Site): Unapplied['other'] {
  return { name, file: withoutLayer(file), line };
}

const assignedNames = new Query(import.meta.url, findAssignedNames);

/** The names that a source may assign. */
export function findAssignedNames({ text }: SourceText): Set<string> {
  return new Set(text.match(/(?:\$|--|#\{\$[\w-]+\})[^\s:;,(){}$]+(?=\s*:)/g)?.map(keyOfName));
}

type Namesakes = (name: string, isLiteral: boolean) => Site[];

/** Makes the function that finds all places of a name. It looks only into the files that assign such a name. */
export function namesakeFinder(loaded: readonly Loaded[]): Namesakes {
  let assigned: Set<string>[] | undefined;
  return (name, isLiteral) => {
    assigned ??= loaded.map(({ text, syntax }) => assignedNames.of(text, syntax));
    const root = keyOfName(name).split('.')[0] as string;
    return loaded.flatMap(({ file, text, syntax }, at) =>
      isLiteral || assigned?.[at]?.has(root) ? sitesIn(file, text, syntax, name, isLiteral) : [],
    );
  };
}

/** Whether `own` has another value than the anchor, while another file has gained a namesake with the very one. */
function mayHaveMoved(anchor: Anchor, own: Site, namesakes: Namesakes): boolean {
  if (own.value === anchor.value || own.place.type === 'literal') return false;
  const isForeign = ({ file }: Sighting): boolean => withoutLayer(file) !== withoutLayer(anchor.file);
  return newcomers(namesakes(anchor.name, false).filter(isForeign), anchor.rivals.filter(isForeign)).some(
    ({ value, rules }) => value === anchor.value && rules === anchor.rules,
  );
}

/** The places that an override may have moved to. `own` is its old one, if that is still there but is skipped. */
function successors(
  { file, isLiteral }: Override,
  anchor: Anchor,
  own: Site | undefined,
  run: ReviewedRun,
  namesakes: Namesakes,
): Site[] {
  const isLoaded = run.loaded.some((source) => source.file === file);
  const isOwnEntry = anchor.entries.includes(run.entry);
  // The file may be another stylesheet's, or one that the theme has stopped using. Its place has not moved then.
  const isElsewhere = !isLoaded && run.exists(file);
  if (!isOwnEntry && (isLoaded || isElsewhere) && !own) return [];
  const all = namesakes(anchor.name, isLiteral);
  const [ownRivals, foreignRivals] = [true, false].map((same) =>
    anchor.rivals.filter((rival) => (rival.file === anchor.file) === same),
  ) as [Sighting[], Sighting[]];

  return [...new Set(all.map((site) => site.file))].flatMap((other) => {
    const sites = all.filter((site) => site.file === other && site.id !== own?.id);
    if (other === file) return own ? added(sites, ownRivals) : [];
    const known = foreignRivals.filter((rival) => withoutLayer(rival.file) === withoutLayer(other));
    if (own) return added(sites, known);
    const isSamePath = withoutLayer(other) === withoutLayer(file);
    const matches =
      known.length > 0
        ? matchAnchor(anchor, added(sites, known), [])
        : matchAnchor(anchor, sites, sites.length > 1 ? ownRivals : []);
    return matches.filter((site) => {
      const isCopy = site.value === anchor.value && site.rules === anchor.rules;
      // A rival's file may have been renamed too.
      const isRival = (rival: Sighting): boolean =>
        !run.loaded.some(
          (source) =>
            withoutLayer(source.file) === withoutLayer(rival.file) && all.some((one) => one.file === source.file),
        ) &&
        (rival.value === site.value || nameOf(rival.file) === nameOf(other)) &&
        !(nameOf(other) === nameOf(file) && nameOf(rival.file) !== nameOf(file)) &&
        !(isCopy && rival.value !== site.value);
      // A rival may have moved here, or this is the place for another mode.
      const isAnother =
        !isCopy &&
        (anchor.rivals.some(({ value }) => value === site.value) ||
          (site.rules !== anchor.rules && ownRivals.some(({ rules }) => rules === site.rules)));
      return (
        (isSamePath || isCopy || (isOwnEntry && !isElsewhere)) &&
        !isAnother &&
        (isSamePath || !foreignRivals.some(isRival))
      );
    });
  });
}

/** Of several places that Sass evaluates, the one that has kept the anchor's value, if no other has. */
function likeliest(anchor: Anchor, sites: readonly Site[]): readonly Site[] {
  const same = sites.filter(({ value }) => value === anchor.value);
  return same.length === 1 ? same : sites;
}

/** A new place of the same name that may undo what was set at `site`. */
function laterAssignment(anchor: Anchor, site: Site, all: readonly Site[]): Site | undefined {
  return newcomers(
    all.filter(({ id }) => id !== site.id),
    anchor.rivals,
  ).find(({ file, place, rules, conditions }) => {
    const isLater = file === site.file && place.start > site.place.start;
    if (place.type === 'property') return isLater && rules === site.rules && conditions === site.conditions;
    return !place.isSkippable && (isLater || file !== site.file);
  });
}

/** The places that a file has gained. If it has no more than before, their values may just have changed. */
function added(sites: readonly Site[], known: readonly Sighting[]): Site[] {
  return sites.length > known.length ? newcomers(sites, known) : [];
}

/** A theme's files keep their paths when it becomes the parent of a child theme. */
function withoutLayer(file: string): string {
  return file.replace(/^parent:/, '');
}

function nameOf(file: string): string {
  return path.posix.basename(withoutLayer(file));
}
