// An entry of the journal is the difference between two configurations, so no way of changing them can forget it.

import { own } from '../shared/keyed.ts';
import type { Activity, ChangeSummary, Subject } from '../shared/types/history.ts';
import { type Configuration, type Edit, type JournalEntry, type JournalItem, shortened } from '../store/store.ts';
import { isSame, type Subjects } from './subjects.ts';

/** All that a configuration holds, by subject and key. */
export type Contents = Partial<Record<Subject, Readonly<Record<string, unknown>>>>;

const MAX_LISTED = 50;

/** What `stored` holds of each subject. */
export function contentsOf(stored: Configuration, subjects: Subjects): Contents {
  return Object.fromEntries(Object.entries(subjects).map(([subject, { contents }]) => [subject, contents(stored)]));
}

/** What differs between two configurations. A renamed pair is one item, under its new `cssPath`. */
export function itemsBetween(
  before: Configuration,
  after: Configuration,
  renames: Edit['renames'],
  subjects: Subjects,
): JournalItem[] {
  const renamed = (cssPath: string): string => renames?.get(cssPath) ?? cssPath;
  const [was, is] = [contentsOf(before, subjects), contentsOf(after, subjects)];
  const taken = new Set(renames?.values());
  const earlier = Object.entries(was.pair ?? {});
  // A pair is removed, and another is renamed to its path.
  const replaced = earlier.filter(([cssPath]) => taken.has(cssPath) && !renames?.has(cssPath));
  const staying = earlier.filter((pair) => !replaced.includes(pair));
  was.pair = Object.fromEntries(staying.map(([cssPath, pair]) => [renamed(cssPath), pair]));
  // Adding or removing a pair is no change of the order.
  was.order = { pairs: staying.map(([cssPath]) => renamed(cssPath)).filter((cssPath) => own(is.pair, cssPath)) };
  is.order = { pairs: after.pairs.map(({ cssPath }) => cssPath).filter((cssPath) => own(was.pair, cssPath)) };
  const items = (Object.keys(is) as Subject[]).flatMap((subject) =>
    Object.keys({ ...was[subject], ...is[subject] })
      .map((key) => ({ subject, key, from: own(was[subject], key) ?? null, to: own(is[subject], key) ?? null }))
      .filter(({ from, to }) => !isSame(subjects[subject], from, to)),
  );
  return [...replaced.map(([key, from]): JournalItem => ({ subject: 'pair', key, from, to: null })), ...items];
}

/** The items that someone has asked for, without those that only follow from them. */
export function decided(items: readonly JournalItem[]): JournalItem[] {
  return items.filter(({ isImplied }) => !isImplied);
}

/** The entry for `items`, or none if nothing has changed. */
export function entryOf(
  authorship: Pick<JournalEntry, 'by' | 'action' | 'reverts'>,
  items: readonly JournalItem[],
  subjects: Subjects,
): Edit['entry'] {
  const listed = decided(items);
  if (listed.length === 0) return undefined;
  const changes = summariesOf(listed, subjects);
  return { at: new Date().toISOString(), ...authorship, changes, total: listed.length, items };
}

/** The first of `items`, cut short for a list. */
export function summariesOf(items: readonly JournalItem[], subjects: Subjects): ChangeSummary[] {
  return items.slice(0, MAX_LISTED).map((item) => {
    const { subject } = item;
    const { name, from, to } = changeOf(item, subjects);
    // The page parses a pair's text as JSON, so that text must stay whole.
    const short = (text: string | null): string | null => (subject === 'pair' ? text : shortened(text));
    const themeValue = subjects[subject]?.themeValueOf?.(item.to ?? item.from);
    return { subject, name, from: short(from), to: short(to), themeValue };
  });
}

/** An entry as programs get it. */
export function activityOf({ id, at, by, action, items }: JournalEntry, subjects: Subjects): Activity {
  return { id, at, by, action, changes: decided(items).map((item) => changeOf(item, subjects)) };
}

function changeOf(item: JournalItem, subjects: Subjects): Activity['changes'][number] {
  const handler = subjects[item.subject];
  const text = (value: unknown): string | null =>
    value === null ? null : (handler?.textOf?.(value) ?? (typeof value === 'string' ? value : JSON.stringify(value)));
  return { name: handler?.nameOf?.(item) ?? item.key, from: text(item.from), to: text(item.to) };
}
