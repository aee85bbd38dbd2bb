// Finds the places where a name occurs in the sources, and describes one of them as an anchor.
import { placesOf, Query, type SourceText, type ValuePlace } from '../../compiler/syntax/index.ts';
import type { Anchor, Sighting } from '../../shared/types/anchors.ts';
import { withPicturesDecoded } from './base64-svg.ts';
import { looksAlike, tokenId } from './ids.ts';
import { literalsOf } from './literals.ts';

const MAX_VALUE = 200;
const MAX_RIVALS = 50;
const MAX_ALIASES = 5;

/** A source that a compile has loaded. `file` is its name in token ids. */
export interface Loaded extends SourceText {
  readonly file: string;
}

/** A place where a name occurs, with its file and its token id. Its texts are normalized, so that they can be compared. */
export interface Occurrence extends Sighting {
  readonly id: string;
  readonly place: ValuePlace;
}

/** Finds all places of a name, or of a literal value, in a set of sources. */
export type Namesakes = (name: string, isLiteral: boolean) => Occurrence[];

/** Two spellings of one name have the same key: `lib.$link_color` and `$link-color`, or `#ABC` and `#abc`. */
export function keyOfName(name: string): string {
  if (/^([\w-]+\.)?\$/.test(name)) return name.replace(/^[\w-]+\./, '').replaceAll('_', '-');
  return name.startsWith('--') ? name : name.toLowerCase();
}

/** The keys of the variables and custom properties that `value` reads. */
export function namesIn(value = ''): string[] {
  return value.match(/\$[\w-]+|--[\w-]+/g)?.map(keyOfName) ?? [];
}

/** A formatter changes spacing, quotes and the case of a colour's digits, so those are normalized. */
export function occurrenceOf(file: string, place: ValuePlace): Occurrence {
  const tidy = (text: string): string => text.slice(0, MAX_VALUE).replace(/\s+/g, ' ').replaceAll("'", '"');
  const value = tidy(place.value).replace(/#[\da-f]+\b/gi, (hex) => hex.toLowerCase());
  return { id: tokenId(file, place), place, file, value, rules: tidy(place.rules), conditions: tidy(place.conditions) };
}

/** The places of all variables and custom properties in one source. */
export function occurrencesOf({ file, text, syntax }: Loaded): Occurrence[] {
  try {
    return placesOf(text, syntax).map((place) => occurrenceOf(file, place));
  } catch {
    // The compile warns of a file that we cannot parse.
    return [];
  }
}

/** The places of one name in one source. */
export function occurrencesIn({ file, text, syntax }: Loaded, name: string, isLiteral: boolean): Occurrence[] {
  const key = keyOfName(name);
  try {
    if (isLiteral && !withPicturesDecoded(text).toLowerCase().includes(key)) return [];
    const places = isLiteral ? literalsOf(text, syntax) : placesOf(text, syntax);
    return places.filter((place) => keyOfName(place.name) === key).map((place) => occurrenceOf(file, place));
  } catch {
    // The compile warns of a file that we cannot parse.
    return [];
  }
}

const assignedNames = new Query(import.meta.url, findAssignedNames);

/** The names that a source may assign. This is much quicker than parsing it. */
export function findAssignedNames({ text }: SourceText): Set<string> {
  return new Set(text.match(/(?:\$|--|#\{\$[\w-]+\})[^\s:;,(){}$]+(?=\s*:)/g)?.map(keyOfName));
}

/** Searches `loaded`, and parses only the sources that assign the name that is asked for. */
export function namesakeFinder(loaded: readonly Loaded[]): Namesakes {
  let assigned: Set<string>[] | undefined;
  return (name, isLiteral) => {
    assigned ??= loaded.map(({ text, syntax }) => assignedNames.of(text, syntax));
    const variable = keyOfName(name).split('.')[0] as string;
    return loaded
      .filter((_, at) => isLiteral || assigned?.[at]?.has(variable))
      .flatMap((source) => occurrencesIn(source, name, isLiteral));
  };
}

/** The anchor of `own`. `entries` are those of the stylesheets that load its file. */
export function anchorAt(own: Occurrence, namesakesOf: Namesakes, entries: readonly string[]): Anchor {
  const { name, isDefault, type } = own.place;
  const namesakes = namesakesOf(name, type === 'literal');
  const meaning = meaningOf(own, namesakesOf);
  const rivals = namesakes
    .filter(({ id, rules }) => id !== own.id && (type !== 'literal' || rules === own.rules))
    .toSorted((a, b) => Number(b.file === own.file) - Number(a.file === own.file));
  return {
    ...sightingOf(own),
    ...(meaning !== own.value && { meaning }),
    name,
    isDefault,
    ordinal: namesakes.filter((one) => looksAlike(one, own)).findIndex(({ id }) => id === own.id),
    entries,
    rivals: rivals.slice(0, MAX_RIVALS).map(sightingOf),
  };
}

/** The value of `own`, or if that is just another variable, what that variable is set to. */
function meaningOf(own: Occurrence, namesakesOf: Namesakes): string {
  let meaning = shownValue(own);
  for (let steps = 0; steps < MAX_ALIASES && /^([\w-]+\.)?\$[\w-]+$/.test(meaning); steps++) {
    const occurrences = namesakesOf(meaning, false);
    meaning = shownValue(occurrences.findLast(({ place }) => !place.isDefault) ?? occurrences[0] ?? own);
  }
  return meaning;
}

function shownValue({ value, place }: Occurrence): string {
  return place.value.length > MAX_VALUE ? `${value}…` : value;
}

function sightingOf({ file, value, rules, conditions }: Sighting): Sighting {
  return { file, value, rules, conditions };
}
