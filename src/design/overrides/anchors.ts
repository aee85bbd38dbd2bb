// Tells which of today's places an anchor was made for. Where two could be meant, it never picks one.
import type { Syntax } from 'sass-embedded';
import { placesOf, type ValuePlace } from '../../compiler/syntax/index.ts';
import type { Anchor, Sighting } from '../../shared/types/design.ts';
import { withPicturesDecoded } from './base64-svg.ts';
import { tokenId } from './ids.ts';
import { literalsOf } from './literals.ts';

const MAX_VALUE = 200;
const MAX_RIVALS = 50;
const MAX_STEPS = 5;

/** A place where a name occurs, with its file and its token id. Its texts are normalized, so that they can be compared. */
export interface Occurrence extends Sighting {
  readonly id: string;
  readonly place: ValuePlace;
}

/** Two spellings of one name have the same key: `lib.$link_color` and `$link-color`, or `#ABC` and `#abc`. */
export function keyOfName(name: string): string {
  return /^([\w-]+\.)?\$/.test(name)
    ? name.replace(/^[\w-]+\./, '').replaceAll('_', '-')
    : name.startsWith('--')
      ? name
      : name.toLowerCase();
}

/** The places of one name in a file. The file is parsed only if its text has that name. */
export function occurrencesIn(
  file: string,
  text: string,
  syntax: Syntax,
  name: string,
  isLiteral: boolean,
): Occurrence[] {
  const key = keyOfName(name);
  const [word = ''] = isLiteral
    ? []
    : key
        .split(/[-.]/)
        .toSorted((a, b) => b.length - a.length)
        .filter((part) => key.split('.')[0]?.includes(part));
  try {
    const isNamed = isLiteral
      ? withPicturesDecoded(text).toLowerCase().includes(key)
      : text.includes(word.replace('$', ''));
    if (!isNamed) return [];
    const places = isLiteral ? literalsOf(text, syntax) : placesOf(text, syntax);
    return places.filter((place) => keyOfName(place.name) === key).map((place) => occurrenceOf(file, place));
  } catch {
    // The compile warns of a file that we cannot parse.
    return [];
  }
}

/** The anchor of `own`. `namesakesOf` gives all places of a name in all stylesheets, and `entries` are those that load it. */
export function anchorAt(
  own: Occurrence,
  namesakesOf: (name: string, isLiteral: boolean) => Occurrence[],
  entries: readonly string[],
): Anchor {
  const { name, isDefault, type } = own.place;
  const namesakes = namesakesOf(name, type === 'literal');
  let meaning = own.value;
  for (let steps = 0; steps < MAX_STEPS && /^([\w-]+\.)?\$[\w-]+$/.test(meaning); steps++) {
    const occurrences = namesakesOf(meaning, false);
    meaning = (occurrences.findLast(({ place }) => !place.isDefault) ?? occurrences[0])?.value ?? own.value;
  }
  const rivals = namesakes
    .filter(({ id, rules }) => id !== own.id && (type !== 'literal' || rules === own.rules))
    .toSorted((a, b) => Number(b.file === own.file) - Number(a.file === own.file));
  const alike = namesakes.filter((one) => one.file === own.file && looksLike(one, own));
  const ordinal = alike.findIndex(({ id }) => id === own.id);
  return {
    ...sightingOf(own),
    ...(meaning !== own.value && { meaning }),
    name,
    isDefault,
    ordinal,
    entries,
    rivals: rivals.slice(0, MAX_RIVALS).map(sightingOf),
  };
}

/**
 * Those of `occurrences`, the namesakes in one file, that the anchor can mean: none, one, or several if that cannot be told.
 * `rivals` are the other places that this file had.
 */
export function matchAnchor(
  anchor: Anchor,
  occurrences: readonly Occurrence[],
  rivals: readonly Sighting[],
): Occurrence[] {
  const [first] = occurrences;
  // The only place of its name matches even if its selector was reworded. A custom property must keep its rules or
  // its value, though, so that the one for dark mode is never taken for the one for light mode.
  const isLone = occurrences.length === 1 && rivals.length === 0 && first?.place.type !== 'literal';
  if (isLone)
    return first && (first.place.type !== 'property' || first.rules === anchor.rules || first.value === anchor.value)
      ? [first]
      : [];
  const underRules = <One extends Sighting>(all: readonly One[]): One[] =>
    all.filter(({ rules }) => rules === anchor.rules);
  const isVariable = first !== undefined && !/property|literal/.test(first.place.type);
  const [now, before] =
    isVariable && underRules(occurrences).length === 0
      ? [[...occurrences], [...rivals]]
      : [underRules(occurrences), underRules(rivals)];

  const sameValue = now.filter(({ value }) => value === anchor.value);
  const rivalsWithValue = before.filter(({ value }) => value === anchor.value);
  if (sameValue.length > 0) {
    if (sameValue.length === 1 && rivalsWithValue.length === 0) return sameValue;
    const alike = sameValue.filter(({ conditions }) => conditions === anchor.conditions);
    const count = rivalsWithValue.filter(({ conditions }) => conditions === anchor.conditions).length + 1;
    if (alike.length === count) return alike.slice(anchor.ordinal, anchor.ordinal + 1);
    const flagged = alike.filter(({ place }) => place.isDefault === anchor.isDefault);
    // If there are fewer than before, the one that is left may be a rival that has the same value.
    return count === 1 && flagged.length === 1 ? flagged : sameValue.length > rivalsWithValue.length ? sameValue : [];
  }
  // The theme has changed the value, so it is the place that no rival accounts for.
  const rest = newcomers(now, before);
  if (now.length <= before.length) return [];
  const underConditions = rest.filter(({ conditions }) => conditions === anchor.conditions);
  const isOnlyBranch =
    now.length === before.length + 1 && !before.some(({ conditions }) => conditions === anchor.conditions);
  return rest.length > 1 && isOnlyBranch && underConditions.length === 1 ? underConditions : rest;
}

/** Those of `occurrences` that are none of `known`, by their values. */
export function newcomers(occurrences: readonly Occurrence[], known: readonly Sighting[]): Occurrence[] {
  const left = [...known];
  return occurrences.filter((occurrence) => {
    const at = left.findIndex(({ value, rules }) => value === occurrence.value && rules === occurrence.rules);
    return at < 0 || left.splice(at, 1).length === 0;
  });
}

function looksLike(a: Sighting, b: Sighting): boolean {
  return a.value === b.value && a.rules === b.rules && a.conditions === b.conditions;
}

/** Spacing and the case of a colour's digits are what a formatter changes, so they do not count. */
export function occurrenceOf(file: string, place: ValuePlace): Occurrence {
  const tidy = (text: string): string => text.slice(0, MAX_VALUE).replace(/\s+/g, ' ').replaceAll("'", '"');
  const value = tidy(place.value).replace(/#[\da-f]+\b/gi, (hex) => hex.toLowerCase());
  return { id: tokenId(file, place), place, file, value, rules: tidy(place.rules), conditions: tidy(place.conditions) };
}

function sightingOf({ file, value, rules, conditions }: Sighting): Sighting {
  return { file, value, rules, conditions };
}
