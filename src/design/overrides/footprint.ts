// A footprint is a sample of the declarations that an override decided. It tells whether the override still does.
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own } from '../../shared/keyed.ts';
import { filterPaced, forEachPaced } from '../../shared/pace.ts';
import { parseReference } from '../../shared/references.ts';
import type { Footprint } from '../../shared/types/anchors.ts';
import { type Declarations, isRootProperty, termsOf } from './declarations.ts';
import type { DesignValues } from './placement.ts';

const MAX_SAMPLE = 16;

/** The footprint of the override `id`, which decides `keys` of `sheet`. */
export async function footprintOf(
  { overrides }: DesignValues,
  id: string,
  keys: readonly string[],
  sheet: Declarations,
): Promise<Footprint> {
  const value = overrides[id] as string;
  // What visitors see are the uses of a custom property. And where the value stands as it is, a look at the CSS confirms it.
  const uses = await preferring(keys, (key) => !isRootProperty(key));
  const plain = await preferring(uses, (key) => holds(sheet, key, value));
  // The order of hashes spreads the sample over the sheet, and makes two samples agree where their declarations overlap.
  let sample: { key: string; order: string }[] = [];
  await forEachPaced(plain, (key) => {
    sample = [...sample, { key, order: hashOf(key) }].sort((a, b) => (a.order < b.order ? -1 : 1)).slice(0, MAX_SAMPLE);
  });
  return {
    value,
    count: keys.length,
    sample: Object.fromEntries(sample.map(({ key }) => [key, digestAt(sheet, key)])),
  };
}

/** The footprint of `id` in the stylesheet of `entry`. */
export function footprintIn({ anchors }: DesignValues, id: string, entry: string): Footprint | undefined {
  return own(own(anchors, id)?.footprints, entry);
}

/** The places that overrides have followed their footprints to in the stylesheet of `entry`, by the overrides' ids. */
export function heirsIn({ overrides, anchors }: DesignValues, entry: string): Record<string, string> {
  const heirs = Object.values(anchors).flatMap(({ footprints }) => Object.entries(own(footprints, entry)?.heirs ?? {}));
  return Object.fromEntries(heirs.filter(([id]) => Object.hasOwn(overrides, id)));
}

/** The ids of the overrides that follow `id` by `same-as()`. */
export function tiesTo(overrides: DesignValues['overrides'], id: string): string[] {
  return Object.keys(overrides).filter((other) => parseReference(overrides[other] as string)?.to === id);
}

/** Whether the declaration at `key` has `value` in it. */
export function holds(sheet: Declarations, key: string, value: string): boolean {
  return termsOf(sheet.get(key) ?? '').includes(termsOf(value));
}

/** Whether `test` holds for at least half of `keys`, so that one of two uses may be given another value. */
export function isMostly(keys: readonly string[], test: (key: string) => boolean): boolean {
  return keys.filter(test).length * 2 >= keys.length;
}

/**
 * Whether `sheet` shows, with no further compile, that `id` still decides its footprint. A declaration that a preset has
 * taken over is no sign of trouble. Nor is one that an override among `others` has.
 */
export function isConfirmed(
  design: DesignValues,
  id: string,
  { entry, sheet, others }: { entry: string; sheet: Declarations; others: readonly string[] },
): boolean {
  const shows = (one: string, key: string): boolean => {
    const [value = '', footprint] = [design.overrides[one], footprintIn(design, one, entry)];
    if (footprint && !Object.hasOwn(footprint.sample, key)) return false;
    return (footprint?.value === value && footprint.sample[key] === digestAt(sheet, key)) || holds(sheet, key, value);
  };
  const isTakenOver = (key: string): boolean =>
    Object.values(design.variables).some((preset) => holds(sheet, key, preset)) ||
    others.some((other) => shows(other, key));
  const keys = Object.keys(footprintIn(design, id, entry)?.sample ?? {}).filter((key) => sheet.has(key));
  return isMostly(keys, (key) => shows(id, key) || isTakenOver(key));
}

function digestAt(sheet: Declarations, key: string): string {
  return shortHash(hashOf(termsOf(sheet.get(key) ?? '')));
}

/** The keys that pass `test`, or all of them if none does. */
async function preferring(keys: readonly string[], test: (key: string) => boolean): Promise<readonly string[]> {
  const passing = await filterPaced(keys, test);
  return passing.length > 0 ? passing : keys;
}
