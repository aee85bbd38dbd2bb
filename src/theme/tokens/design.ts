// Variables, overrides and custom SCSS are changed, compared and blamed entry by entry.
import { DESIGN_NAMES, type DesignChanges, type DesignSettings } from '../../shared/settings.ts';

/** One entry of one of those settings, and its value. */
export interface DesignEntry {
  readonly setting: keyof DesignSettings;
  readonly key: string;
  readonly value: string | null;
}

/** The name of an entry's field in an error: `variables.brand`. */
export function fieldOf({ setting, key }: Omit<DesignEntry, 'value'>): string {
  return `${setting}.${key}`;
}

/** The value of an entry, or null if it is not set. */
export function valueIn(design: DesignChanges, { setting, key }: Omit<DesignEntry, 'value'>): string | null {
  return Object.hasOwn(design[setting] ?? {}, key) ? (design[setting]?.[key] ?? null) : null;
}

/** The entries that `changes` name. */
export function entriesOf(changes: DesignChanges): DesignEntry[] {
  return DESIGN_NAMES.flatMap((setting) =>
    Object.entries(changes[setting] ?? {}).map(([key, value]) => ({ setting, key, value })),
  );
}

/** The entries that turn `before` into `after`. */
export function differences(before: DesignSettings, after: DesignSettings): DesignEntry[] {
  return DESIGN_NAMES.flatMap((setting) =>
    Object.keys({ ...before[setting], ...after[setting] })
      .map((key) => ({ setting, key, value: valueIn(after, { setting, key }) }))
      .filter((entry) => entry.value !== valueIn(before, entry)),
  );
}

/** Those settings of `design` that `entries` are about, with the entries applied. */
export function changedBy(design: DesignSettings, entries: readonly DesignEntry[]): Partial<DesignSettings> {
  const changed: Partial<Record<keyof DesignSettings, Map<string, string>>> = {};
  for (const { setting, key, value } of entries) {
    changed[setting] ??= new Map(Object.entries(design[setting]));
    if (value === null) changed[setting].delete(key);
    else changed[setting].set(key, value);
  }
  return Object.fromEntries(Object.entries(changed).map(([setting, values]) => [setting, Object.fromEntries(values)]));
}

/** No entry at all. */
export const NO_DESIGN: DesignSettings = { variables: {}, overrides: {}, customScss: {} };
