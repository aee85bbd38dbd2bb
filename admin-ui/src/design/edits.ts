import type { DesignChanges, DesignSettings } from '../../../src/shared/settings.ts';

/** An unsaved change to one entry of a setting. Null stands for an entry that is not set. */
export interface Edit {
  readonly setting: keyof DesignSettings;
  readonly key: string;
  readonly value: string | null;
  /** The saved value that the admin knows of. The server refuses the edit if it has another. */
  readonly base: string | null;
  /** Whether a save was refused because another admin had changed the entry. `base` is then their value. */
  readonly conflict?: true;
}

type Entry = Pick<Edit, 'setting' | 'key'>;

/** The name under which the server reports an entry's error. */
export function fieldOf({ setting, key }: Entry): string {
  return `${setting}.${key}`;
}

/** An entry's saved value. */
export function savedValue(design: DesignSettings, { setting, key }: Entry): string | null {
  return Object.hasOwn(design[setting], key) ? (design[setting][key] ?? null) : null;
}

/** The edits' values, or their bases, in the shape that the server takes. */
export function toChanges(edits: readonly Edit[], side: 'value' | 'base'): DesignChanges {
  const changes: { -readonly [Name in keyof DesignSettings]?: DesignChanges[Name] } = {};
  for (const edit of edits) changes[edit.setting] = { ...changes[edit.setting], [edit.key]: edit[side] };
  return changes;
}
