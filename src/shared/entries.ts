// How the server and the admin page address one entry of a design.
import { own } from './keyed.ts';
import { partsOfId } from './token-id.ts';
import type { DesignChanges, DesignSettings } from './types/settings.ts';

/** Names one variable, override or custom SCSS. */
export interface EntryName {
  readonly setting: keyof DesignSettings;
  readonly key: string;
}

/** The name of an entry's field in an error: `variables.brand`. */
export function fieldOf({ setting, key }: EntryName): string {
  return `${setting}.${key}`;
}

/** The value of an entry, or null if it is not set. */
export function valueIn(design: DesignChanges, { setting, key }: EntryName): string | null {
  return own(design[setting], key) ?? null;
}

/** What people call an entry: `$brand`, or the `cssPath` of the pair that a custom SCSS belongs to. */
export function nameOf({ setting, key }: EntryName): string {
  return setting === 'overrides' ? partsOfId(key).name : setting === 'variables' ? `$${key}` : key;
}
