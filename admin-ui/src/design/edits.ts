import { type EntryName, valueIn } from '../../../src/shared/entries.ts';
import { DESIGN_NAMES, type DesignChanges, type DesignSettings } from '../../../src/shared/types/settings.ts';

/** A new value for an entry. Null stands for an entry that is not set. */
export interface EntryChange extends EntryName {
  readonly value: string | null;
}

/** An unsaved change. */
export interface Edit extends EntryChange {
  /** The name of the look that it is for. Without one, it is for the site. */
  readonly look?: string | undefined;
  /** The saved value that the edit started from. The server refuses the edit if that has changed since. */
  readonly base: string | null;
  /** Whether a save was refused because another admin had changed the entry. `base` is then their value. */
  readonly conflict?: true;
}

/** A list of changes in the shape that the server takes. Of two for one entry, the later counts. */
export function toChanges(list: readonly EntryChange[]): DesignChanges {
  return Object.fromEntries(
    DESIGN_NAMES.flatMap((name) => {
      const values = list.filter(({ setting }) => setting === name).map(({ key, value }) => [key, value]);
      return values.length > 0 ? [[name, Object.fromEntries(values)]] : [];
    }),
  );
}

/** The server's shape as a list. */
export function listOf(changes: DesignChanges): EntryChange[] {
  return DESIGN_NAMES.flatMap((setting) =>
    Object.entries(changes[setting] ?? {}).map(([key, value]) => ({ setting, key, value })),
  );
}

/** Those of `changes` that `design` does not have yet. */
export function differences(design: DesignChanges, changes: DesignChanges): EntryChange[] {
  return listOf(changes).filter((change) => change.value !== valueIn(design, change));
}

/** `design` with `changes` laid over it. */
export function designWith(design: DesignSettings, changes: DesignChanges): DesignSettings {
  const merged = (name: keyof DesignSettings): Record<string, string> =>
    Object.fromEntries(
      Object.entries({ ...design[name], ...changes[name] }).filter((one): one is [string, string] => one[1] !== null),
    );
  return { variables: merged('variables'), overrides: merged('overrides'), customScss: merged('customScss') };
}
