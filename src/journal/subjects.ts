// A subject is a kind of thing that the journal keeps track of. The journal itself knows settings, pairs and builds.
import { isDeepStrictEqual } from 'node:util';
import type { Subject } from '../shared/types/history.ts';
import type { Locked } from '../shared/types/index.ts';
import { DESIGN_NAMES, SETTING_NAMES } from '../shared/types/settings.ts';
import { DEFAULT_SETTINGS } from '../site/config/settings.ts';
import type { Configuration, JournalItem, StoredPair } from '../store/store.ts';

/** How the journal reads, compares, shows and undoes one subject. */
export interface SubjectHandler {
  /** The subject's values in a configuration, by key. */
  contents(stored: Configuration): Readonly<Record<string, unknown>>;
  /** Whether two values mean the same. Default: they are equal as JSON. */
  isSame?(a: unknown, b: unknown): boolean;
  /** What people call an item. Default: its key. */
  nameOf?(item: JournalItem): string;
  /** A value as people get to read it. Default: a string as it is, anything else as JSON. */
  textOf?(value: unknown): string;
  /** The theme's own value, which this value replaces. */
  themeValueOf?(value: unknown): string | undefined;
  /** The option that, when code or the environment sets it, forbids a change of `key`. */
  lockOf?(key: string): keyof Locked;
  /** The stored settings that change when `key` gets `value` back. Null stands for no value. */
  undo?(settings: Configuration['settings'], key: string, value: unknown): Configuration['settings'];
  /** Whether its values follow a renamed pair. Undoing the rename then takes them back as they are by that time. */
  readonly followsRename?: boolean;
}

/** The handlers by subject, in the order in which an entry lists its items. */
export type Subjects = Readonly<Partial<Record<Subject, SubjectHandler>>>;

/** A pair in the journal, with its position in the list. */
export type ListedPair = StoredPair & { readonly at: number };

const PLAIN_SETTINGS = SETTING_NAMES.filter((name) => !DESIGN_NAMES.some((other) => other === name));

/** The subjects of the compile job. */
export const SITE_SUBJECTS: Subjects = {
  setting: {
    contents: ({ settings }) =>
      Object.fromEntries(PLAIN_SETTINGS.map((name) => [name, settings[name] ?? DEFAULT_SETTINGS[name]])),
    lockOf: (key) => key as keyof Locked,
    undo: (_settings, key, value) => ({ [key]: value }),
  },
  pair: {
    contents: ({ pairs }) => Object.fromEntries(pairs.map((pair, at) => [pair.cssPath, { ...pair, at }])),
    ...ignoring('at', 'baseVersion'),
    lockOf: () => 'pairs',
  },
  order: { contents: ({ pairs }) => ({ pairs: pairs.map(({ cssPath }) => cssPath) }), lockOf: () => 'pairs' },
};

/** Compares and shows objects without these fields, which nobody has chosen. */
export function ignoring(...fields: string[]): Required<Pick<SubjectHandler, 'isSame' | 'textOf'>> {
  const blanks = Object.fromEntries(fields.map((field) => [field, undefined]));
  const rest = (value: unknown): object => ({ ...Object(value), ...blanks });
  return { isSame: (a, b) => isSameJson(rest(a), rest(b)), textOf: (value) => JSON.stringify(rest(value)) };
}

/** Whether two values of a subject mean the same. Either may be missing. */
export function isSame(handler: SubjectHandler | undefined, a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if ((a ?? null) === null || (b ?? null) === null) return (a ?? null) === (b ?? null);
  return (handler?.isSame ?? isSameJson)(a, b);
}

function isSameJson(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify(a)), JSON.parse(JSON.stringify(b)));
}
