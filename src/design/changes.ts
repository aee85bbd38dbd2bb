// A design is changed, compared and blamed entry by entry.
import { z } from 'zod';
import { type EntryName, valueIn } from '../shared/entries.ts';
import { filterValues, own } from '../shared/keyed.ts';
import type { Anchor } from '../shared/types/anchors.ts';
import type { Pair } from '../shared/types/index.ts';
import { DESIGN_NAMES, type DesignChanges, type DesignSettings } from '../shared/types/settings.ts';
import type { BuildDesign } from '../store/store.ts';
import { looksAlike } from './overrides/ids.ts';

export { fieldOf, nameOf, valueIn } from '../shared/entries.ts';

/** One variable, override or custom SCSS, and its value. */
export interface DesignEntry extends EntryName {
  readonly value: string | null;
  /** An override's anchor. Without one, it keeps the anchor that it has. */
  readonly anchor?: Anchor | undefined;
}

const entriesSchema = z.record(z.string(), z.string().nullable()).optional();

/** The shape of `DesignChanges`. */
export const changesSchema = z.strictObject({
  variables: entriesSchema,
  overrides: entriesSchema,
  customScss: entriesSchema,
});

/** No entry at all. */
export const NO_DESIGN: DesignSettings = { variables: {}, overrides: {}, customScss: {} };

/** Whether an entry can change a pair's CSS. */
export function concerns({ setting, key }: EntryName, { cssPath }: Pair): boolean {
  return setting !== 'customScss' || key === cssPath;
}

/** Whether two anchors of one id were made for the same place. They were not if either knows the other as a rival. */
export function isSamePlace(a: Anchor, b: Anchor): boolean {
  const isRival = (one: Anchor, of: Anchor): boolean => of.rivals.some((rival) => looksAlike(rival, one));
  return looksAlike(a, b) || !(isRival(a, b) || isRival(b, a));
}

/** What the theme has at an override's place. */
export function themeValueOf(anchor: Anchor | undefined): string | undefined {
  return anchor?.meaning ?? anchor?.value;
}

/** The entries that `changes` name. */
export function entriesOf(changes: DesignChanges, anchors?: BuildDesign['anchors']): DesignEntry[] {
  return DESIGN_NAMES.flatMap((setting) =>
    Object.entries(changes[setting] ?? {}).map(([key, value]) => ({ setting, key, value, anchor: own(anchors, key) })),
  );
}

/** The inverse of `entriesOf`. */
export function changesOf(entries: readonly DesignEntry[]): Required<DesignChanges> {
  const valuesOf = (name: keyof DesignSettings): Record<string, string | null> =>
    Object.fromEntries(entries.flatMap(({ setting, key, value }) => (setting === name ? [[key, value]] : [])));
  return { variables: valuesOf('variables'), overrides: valuesOf('overrides'), customScss: valuesOf('customScss') };
}

/** The same without the settings that have no entry. */
export function sparseChangesOf(entries: readonly DesignEntry[]): DesignChanges {
  return filterValues(changesOf(entries), (values) => Object.keys(values).length > 0);
}

/** The entries that turn `before` into `after`. */
export function differences(before: DesignSettings, after: BuildDesign): DesignEntry[] {
  return DESIGN_NAMES.flatMap((setting) =>
    Object.keys({ ...before[setting], ...after[setting] })
      .map((key) => ({ setting, key, value: valueIn(after, { setting, key }), anchor: own(after.anchors, key) }))
      .filter((entry) => entry.value !== valueIn(before, entry)),
  );
}

/** Those parts of `design` that `entries` are about, with the entries applied. */
export function changedBy(design: BuildDesign, entries: readonly DesignEntry[]): Partial<BuildDesign> {
  const changed: Partial<Record<keyof BuildDesign, Map<string, unknown>>> = {};
  const set = (part: keyof BuildDesign, key: string, value: unknown): void => {
    changed[part] ??= new Map(Object.entries(design[part] ?? {}));
    if (value === null) changed[part].delete(key);
    else changed[part].set(key, value);
  };
  for (const { setting, key, value, anchor } of entries) {
    set(setting, key, value);
    if (setting === 'overrides' && design.anchors && (value === null || anchor)) set('anchors', key, value && anchor);
  }
  return Object.fromEntries(Object.entries(changed).map(([part, values]) => [part, Object.fromEntries(values)]));
}

/** `design` with `entries` applied. */
export function designWith<Whole extends BuildDesign>(design: Whole, entries: readonly DesignEntry[]): Whole {
  return { ...design, ...changedBy(design, entries) };
}
