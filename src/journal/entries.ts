// An entry of the journal is the difference between two configurations, so no way of changing them can forget it.
import { isDeepStrictEqual } from 'node:util';
import { isSamePlace, nameOf, own } from '../design/changes.ts';
import { extrasOf, type Share, type StoredLook } from '../design/stored.ts';
import { DESIGN_NAMES, type DesignSettings, SETTING_NAMES } from '../shared/settings.ts';
import type { Activity, Anchor, ChangeSummary, Subject } from '../shared/types/design.ts';
import { DEFAULT_SETTINGS } from '../site/config/settings.ts';
import type { Configuration, Edit, JournalEntry, JournalItem, StoredPair } from '../store/store.ts';

/** An override in the journal. Undo brings its anchor back with it. */
export interface AnchoredValue {
  readonly value: string;
  readonly anchor?: Anchor | undefined;
}

/** A pair in the journal, with its position in the list. */
export type ListedPair = StoredPair & { readonly at: number };

/** Who has made an entry, and how. */
export type Authorship = Pick<JournalEntry, 'by' | 'action' | 'reverts'>;

const MAX_LISTED = 50;
const MAX_SHOWN = 200;
const PLAIN_SETTINGS = SETTING_NAMES.filter((name) => !isDesignName(name));

/** Whether `name` is one of the settings that the design consists of. */
export function isDesignName(name: string): name is keyof DesignSettings {
  return (DESIGN_NAMES as readonly string[]).includes(name);
}

/** All that a configuration holds, by subject and key. */
export function contentsOf(
  stored: Configuration,
): Record<Exclude<Subject, 'build'>, Readonly<Record<string, unknown>>> {
  const { settings, pairs } = stored;
  const { anchors, uploads, looks, shares } = extrasOf(stored);
  const overrides = Object.entries(Object(settings.overrides)).map(([id, value]) => [
    id,
    { value, anchor: own(anchors, id) },
  ]);
  return {
    variables: Object(settings.variables),
    overrides: Object.fromEntries(overrides),
    customScss: Object(settings.customScss),
    setting: Object.fromEntries(PLAIN_SETTINGS.map((name) => [name, settings[name] ?? DEFAULT_SETTINGS[name]])),
    pair: Object.fromEntries(pairs.map((pair, at) => [pair.cssPath, { ...pair, at }])),
    order: { pairs: pairs.map(({ cssPath }) => cssPath) },
    upload: uploads,
    look: looks,
    // A link that has run out is as good as gone.
    share: Object.fromEntries(Object.entries(shares).filter(([, { expiresAt }]) => Date.parse(expiresAt) > Date.now())),
  };
}

/** Whether two values of a subject are the same decision. Positions, base versions and the rest of an anchor follow from other things. */
export function isSame(subject: Subject, a: unknown, b: unknown): boolean {
  const [x, y] = [a, b].map((one) => subject === 'overrides' && (one as AnchoredValue | null)?.anchor);
  if (x && y && !isSamePlace(x, y)) return false;
  const decided = (value: unknown): unknown => {
    if (value === null || value === undefined) return null;
    if (subject === 'overrides') return (value as AnchoredValue).value;
    const json = JSON.parse(JSON.stringify(value));
    return subject === 'pair' || subject === 'look' ? { ...json, at: 0, baseVersion: 0, anchors: 0 } : json;
  };
  return a === b || isDeepStrictEqual(decided(a), decided(b));
}

/** What differs between two configurations. A renamed pair is one item, under its new target. */
export function itemsBetween(before: Configuration, after: Configuration, renames: Edit['renames']): JournalItem[] {
  const renamed = (cssPath: string): string => renames?.get(cssPath) ?? cssPath;
  const [was, is] = [contentsOf(before), contentsOf(after)];
  const taken = new Set(renames?.values());
  const replaced = Object.entries(was.pair).filter(([cssPath]) => taken.has(cssPath) && !renames?.has(cssPath));
  const staying = Object.entries(was.pair).filter((pair) => !replaced.some(([cssPath]) => cssPath === pair[0]));
  was.pair = Object.fromEntries(staying.map(([cssPath, pair]) => [renamed(cssPath), pair]));
  // Adding or removing a pair is no change of the order.
  was.order = { pairs: staying.map(([cssPath]) => renamed(cssPath)).filter((cssPath) => own(is.pair, cssPath)) };
  is.order = { pairs: after.pairs.map(({ cssPath }) => cssPath).filter((cssPath) => own(was.pair, cssPath)) };
  const items = (Object.keys(is) as (keyof typeof is)[]).flatMap((subject) =>
    Object.keys({ ...was[subject], ...is[subject] })
      .map((key) => ({ subject, key, from: own(was[subject], key) ?? null, to: own(is[subject], key) ?? null }))
      .filter(({ from, to }) => !isSame(subject, from, to)),
  );
  return [...replaced.map(([key, from]): JournalItem => ({ subject: 'pair', key, from, to: null })), ...items];
}

/** The entry for `items`, or none if nothing has changed. */
export function entryOf(authorship: Authorship, items: readonly JournalItem[]): Edit['entry'] {
  if (items.length === 0) return undefined;
  return { at: new Date().toISOString(), ...authorship, changes: summariesOf(items), total: items.length, items };
}

/** The first of `items`, cut short for a list. */
export function summariesOf(items: readonly JournalItem[]): ChangeSummary[] {
  const short = (text: string | null): string | null =>
    text && text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
  return items.slice(0, MAX_LISTED).map((item) => {
    const { subject } = item;
    const { name, from, to } = changeOf(item);
    const anchor = subject === 'overrides' ? ((item.to ?? item.from) as AnchoredValue).anchor : undefined;
    const isJson = subject === 'pair';
    return {
      subject,
      name,
      from: isJson ? from : short(from),
      to: isJson ? to : short(to),
      themeValue: anchor?.meaning ?? anchor?.value,
    };
  });
}

/** An entry as programs get it. */
export function activityOf({ id, at, by, action, items }: JournalEntry): Activity {
  return { id, at, by, action, changes: items.map(changeOf) };
}

function changeOf({ subject, key, from, to }: JournalItem): Activity['changes'][number] {
  const text = (value: unknown): string | null => (value === null ? null : textOf(subject, value));
  const name = isDesignName(subject)
    ? nameOf({ setting: subject, key })
    : subject === 'share'
      ? ((to ?? from) as Share).look
      : key;
  return { name, from: text(from), to: text(to) };
}

function textOf(subject: Subject, value: unknown): string {
  if (subject === 'overrides') return textOf('setting', (value as AnchoredValue).value);
  if (subject === 'share') return (value as Share).expiresAt;
  if (subject === 'pair') return JSON.stringify({ ...(value as ListedPair), at: undefined, baseVersion: undefined });
  if (subject === 'look') return JSON.stringify({ ...(value as StoredLook), id: undefined, anchors: undefined });
  return typeof value === 'string' ? value : JSON.stringify(value);
}
