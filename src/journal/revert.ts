// Undoes one entry of the journal, and leaves all that has happened since.

import { fieldError, ThemeScssError } from '../shared/error.ts';
import { own } from '../shared/keyed.ts';
import type { Configuration, Edit, JournalEntry, JournalItem, StoredPair } from '../store/store.ts';
import { refuseLocked } from './checks.ts';
import type { Editor } from './editor.ts';
import { type Contents, contentsOf } from './entries.ts';
import type { Hold } from './holds.ts';
import { holdBefore, type Undo } from './revert-holds.ts';
import { isSame, type ListedPair, type Subjects } from './subjects.ts';

/** Stores the opposite of the entry `id`. */
export async function revert(editor: Editor, id: number): Promise<void> {
  const { store, options } = editor.theme;
  const { subjects } = editor.policy;
  const [entry] = Number.isInteger(id) && id > 0 ? await store.journal({ limit: 1, before: id + 1 }) : [];
  if (entry?.id !== id) throw new ThemeScssError('UNKNOWN_ACTIVITY', { id: String(id) });
  if (entry.action === 'failed' || entry.action === 'recovered') throw new ThemeScssError('NOT_REVERTIBLE');
  refuseLocked(
    options.locked,
    entry.items.flatMap(({ subject, key }) => subjects[subject]?.lockOf?.(key) ?? []),
  );
  await editor.policy.checkUndo(entry);

  await editor.apply({
    action: 'revert',
    reverts: id,
    trial: true,
    edit: (stored) => opposite(entry, stored, subjects),
    ...(entry.items.some(({ subject }) => subject === 'build') && {
      holds: (before, after, renames) => oppositeHolds({ store, entry, before, after, renames }),
    }),
  });
}

async function oppositeHolds(undo: Undo): Promise<Hold[]> {
  const { items } = undo.entry;
  const builds = items.filter(({ subject }) => subject === 'build');
  const holds = await Promise.all(builds.map((item) => holdBefore(undo, item)));
  if (builds.length === items.length && !holds.some(Boolean)) throw conflictOver(builds);
  return holds.filter((hold) => hold !== undefined);
}

function opposite(entry: JournalEntry, stored: Configuration, subjects: Subjects): Edit {
  // What has followed a rename is not undone item by item: it follows the opposite rename, with any later changes.
  const isRename = entry.items.some(
    ({ subject, key, from }) => subject === 'pair' && from && (from as ListedPair).cssPath !== key,
  );
  const items = entry.items.filter(({ subject }) => !isRename || !subjects[subject]?.followsRename);
  const contents = contentsOf(stored, subjects);
  const overtaken = items.filter((item) => isOvertaken(item, items, contents, subjects));
  if (overtaken.length > 0) throw conflictOver(overtaken);
  const settings: Record<string, unknown> = {};
  for (const { subject, key, from } of items) {
    Object.assign(settings, subjects[subject]?.undo?.({ ...stored.settings, ...settings }, key, from));
  }
  const hasPairs = items.some(({ subject }) => subject === 'pair' || subject === 'order');
  return { ...(hasPairs && pairsBefore(items, stored)), settings };
}

/** Whether an item's subject is no longer as the item left it. */
function isOvertaken(
  { subject, key, from, to }: JournalItem,
  items: readonly JournalItem[],
  contents: Contents,
  subjects: Subjects,
): boolean {
  if (subject === 'build') return false;
  const now = own(contents[subject], key);
  if (subject === 'order')
    return !isSame(
      subjects.order,
      (now as string[]).filter((one) => (to as string[]).includes(one)),
      to,
    );
  if (subject !== 'pair') return !isSame(subjects[subject], now, to);
  // The pair's earlier path must still be free. Its version is ignored, because every build raises it.
  const earlierPath = (from as ListedPair | null)?.cssPath ?? key;
  const isTaken =
    own(contents.pair, earlierPath) &&
    !items.some((one) => one.subject === 'pair' && one.key === earlierPath && one.to);
  const withoutVersion = (pair: unknown): unknown => pair && { ...pair, version: '' };
  return Boolean(isTaken) || (to !== null && !isSame(subjects[subject], withoutVersion(now), withoutVersion(to)));
}

function pairsBefore(items: readonly JournalItem[], stored: Configuration): Edit {
  const current = stored.pairs;
  const changes = items.filter(({ subject }) => subject === 'pair') as (JournalItem &
    Record<'from' | 'to', ListedPair | null>)[];
  const order = [...((items.find(({ subject }) => subject === 'order')?.from ?? []) as string[])];
  const moved = new Set(order);
  const sorted = current.map((pair) => {
    const cssPath = moved.has(pair.cssPath) ? order.shift() : pair.cssPath;
    return current.find((one) => one.cssPath === cssPath) as StoredPair;
  });
  const renames = new Map<string, string>();
  const pairs = sorted.flatMap((pair): StoredPair | [] => {
    const change = changes.find(({ key, to }) => to && key === pair.cssPath);
    if (!change?.from) return change ? [] : pair;
    const { at: _, ...before } = change.from;
    if (before.cssPath !== pair.cssPath) renames.set(pair.cssPath, before.cssPath);
    return before.version === change.to?.version ? { ...before, version: pair.version } : before;
  });
  const removed = changes.flatMap(({ from, to }) => (from && !to ? from : []));
  for (const { at, ...pair } of removed.toSorted((a, b) => a.at - b.at)) pairs.splice(at, 0, pair);
  return { pairs, renames };
}

function conflictOver(items: readonly JournalItem[]): ThemeScssError {
  return fieldError(
    items.map(({ subject, key }) => [`${subject}.${key}`, 'CHANGED_LATER']),
    'DESIGN_CONFLICT',
  );
}
