// Undoes one entry of the journal, and leaves all that has happened since.

import { entriesOf, own, withKey } from '../design/changes.ts';
import type { StoredLook } from '../design/stored.ts';
import { isUsedIn } from '../design/uploads/usage.ts';
import { fieldError, ThemeScssError } from '../shared/error.ts';
import type { StoredUpload } from '../shared/types/design.ts';
import type { Locked } from '../shared/types/index.ts';
import {
  type Configuration,
  type Edit,
  type JournalEntry,
  type JournalItem,
  KEPT_ENTRIES,
  type StoredPair,
} from '../store/store.ts';
import { refuseLocked } from './checks.ts';
import type { Editor } from './editor.ts';
import { type AnchoredValue, contentsOf, isDesignName, isSame, type ListedPair } from './entries.ts';
import { renaming } from './renames.ts';

/** The stored value that holds each subject's entries. */
const HOLDERS = {
  variables: 'variables',
  customScss: 'customScss',
  upload: 'uploads',
  look: 'looks',
  share: 'shares',
} as const;

/** Stores the opposite of the entry `id`. Returns the targets whose restored build is to give way to the sources. */
export async function revert(editor: Editor, id: number): Promise<string[]> {
  const { store, options } = editor.theme;
  const [entry] = Number.isInteger(id) && id > 0 ? await store.journal({ limit: 1, before: id + 1 }) : [];
  if (entry?.id !== id) throw new ThemeScssError('UNKNOWN_ACTIVITY', { id: String(id) });
  if (entry.action === 'failed' || entry.action === 'recovered') throw new ThemeScssError('NOT_REVERTIBLE');
  refuseLocked(options.locked, entry.items.flatMap(lockOf));
  await refuseLostUploads(editor, entry);

  const { records } = await editor.theme.refresh();
  const restores = entry.items.filter(({ subject }) => subject === 'build');
  const isHeld = ({ key, to }: JournalItem): boolean =>
    records.some(
      ({ pair, output }) => pair.cssPath === key && output.held && String(to).endsWith(` ${output.build?.hash}`),
    );
  const held = restores.filter(isHeld);
  if (held.length === 0 && restores.length === entry.items.length) throw conflictOver(restores);
  await editor.apply({
    action: 'revert',
    reverts: id,
    trial: true,
    edit: (stored) => opposite(entry, stored),
    more: held.map((item) => ({ ...item, from: item.to, to: item.from })),
  });
  return held.map(({ key }) => key);
}

/** Throws if the entry's old values need an upload whose bytes are gone, or that has been deleted since. */
async function refuseLostUploads({ theme }: Editor, { id, items }: JournalEntry): Promise<void> {
  const { uploads } = (await theme.refresh()).design;
  for (const { subject, key, from } of items) {
    const isGone = subject === 'upload' && from && !(await theme.store.upload((from as StoredUpload).hash));
    if (isGone) throw new ThemeScssError('UPLOAD_GONE', { name: key });
  }
  const texts = items.flatMap(({ subject, from }) => {
    if (subject === 'look')
      return entriesOf((from as StoredLook | null)?.changes ?? {}).flatMap(({ value }) => value ?? []);
    return isDesignName(subject) && from ? String((from as AnchoredValue).value ?? from) : [];
  });
  const deletions = (await theme.store.summaries({ limit: KEPT_ENTRIES })).filter(
    (later) => later.id > id && later.changes.some(({ subject, to }) => subject === 'upload' && to === null),
  );
  for (const deletion of texts.length > 0 ? deletions : []) {
    const [later] = await theme.store.journal({ limit: 1, before: deletion.id + 1 });
    for (const { key: name, from } of later?.items.filter(({ subject, to }) => subject === 'upload' && !to) ?? []) {
      const upload = from as StoredUpload;
      const isBack =
        own(uploads, name) || Object.values(uploads).some(({ font }) => font && font.family === upload.font?.family);
      if (!isBack && texts.some((text) => isUsedIn(text, name, upload)))
        throw new ThemeScssError('UPLOAD_GONE', { name });
    }
  }
}

function lockOf({ subject, key }: JournalItem): (keyof Locked)[] {
  if (subject === 'setting') return [key as keyof Locked];
  return isDesignName(subject) ? [subject] : subject === 'pair' || subject === 'order' ? ['pairs'] : [];
}

function opposite(entry: JournalEntry, stored: Configuration): Edit {
  // What went along with a rename goes back with it, as it is by now.
  const isRename = entry.items.some(
    ({ subject, key, from }) => subject === 'pair' && from && (from as ListedPair).cssPath !== key,
  );
  const items = entry.items.filter(({ subject }) => !isRename || (subject !== 'customScss' && subject !== 'look'));
  const contents = contentsOf(stored);
  const overtaken = items.filter((item) => isOvertaken(item, items, contents));
  if (overtaken.length > 0) throw conflictOver(overtaken);
  const settings: Record<string, unknown> = {};
  const set = (holder: string, key: string, value: unknown): void => {
    settings[holder] = withKey(Object(settings[holder] ?? stored.settings[holder]), key, value);
  };
  for (const { subject, key, from } of items) {
    if (subject === 'setting') settings[key] = from;
    else if (subject in HOLDERS) set(HOLDERS[subject as keyof typeof HOLDERS], key, from);
    else if (subject === 'overrides') {
      set('overrides', key, (from as AnchoredValue | null)?.value ?? null);
      set('anchors', key, (from as AnchoredValue | null)?.anchor ?? null);
    }
  }
  const hasPairs = items.some(({ subject }) => subject === 'pair' || subject === 'order');
  const pairs = hasPairs ? pairsBefore(items, stored) : {};
  return { ...pairs, settings: { ...settings, ...pairs.settings } };
}

/** Whether an item's subject is no longer as the item left it. */
function isOvertaken(
  { subject, key, from, to }: JournalItem,
  items: readonly JournalItem[],
  contents: ReturnType<typeof contentsOf>,
): boolean {
  if (subject === 'build') return false;
  const now = own(contents[subject], key);
  if (subject === 'order')
    return !isSame(
      subject,
      (now as string[]).filter((one) => (to as string[]).includes(one)),
      to,
    );
  if (subject !== 'pair') return !isSame(subject, now, to);
  // The earlier target must be free again, and builds move the version without anybody's say.
  const target = (from as ListedPair | null)?.cssPath ?? key;
  const isTaken =
    own(contents.pair, target) && !items.some((one) => one.subject === 'pair' && one.key === target && one.to);
  const withoutVersion = (pair: unknown): unknown => pair && { ...pair, version: '' };
  return Boolean(isTaken) || (to !== null && !isSame(subject, withoutVersion(now), withoutVersion(to)));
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
  return { pairs, ...renaming(stored, renames) };
}

function conflictOver(items: readonly JournalItem[]): ThemeScssError {
  return fieldError(
    items.map(({ subject, key }) => [`${subject}.${key}`, 'CHANGED_LATER']),
    'DESIGN_CONFLICT',
  );
}
