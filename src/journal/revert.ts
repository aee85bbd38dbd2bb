// Undoes one entry of the journal, and leaves all that has happened since.
import { fieldError, ThemeScssError } from '../shared/error.ts';
import { own } from '../shared/keyed.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { Freshness } from '../site/status/freshness.ts';
import type { Configuration, Edit, JournalEntry, JournalItem, Store, StoredBuild, StoredPair } from '../store/store.ts';
import { refuseLocked } from './checks.ts';
import type { Editor, Intent } from './editor.ts';
import { type Contents, contentsOf } from './entries.ts';
import { type Hold, inputsOfHold } from './holds.ts';
import { isSame, type ListedPair, type Subjects } from './subjects.ts';

type PairItem = JournalItem & Record<'from' | 'to', ListedPair | null>;

/** An undo whose settings and pairs are worked out, and whose restored builds are not yet. */
interface Undo {
  readonly store: Store;
  readonly entry: JournalEntry;
  readonly before: Snapshot;
  readonly after: Snapshot;
  readonly renames: Edit['renames'];
}

/** The change that is the opposite of the entry `id`. */
export async function revertIntent({ theme, policy }: Editor, id: number): Promise<Intent> {
  const { store, options } = theme;
  const { subjects } = policy;
  const entry = await entryOf(store, id);
  if (!entry) throw new ThemeScssError('UNKNOWN_ACTIVITY', { id: String(id) });
  if (entry.action === 'failed' || entry.action === 'recovered') throw new ThemeScssError('NOT_REVERTIBLE');
  const locks = entry.items.flatMap(({ subject, key }) => subjects[subject]?.lockOf?.(key) ?? []);
  // An import stores also what code or the environment overrules, so its undo must be able to take that back.
  if (!(await isFromImport(store, entry))) refuseLocked(options.locked, locks);
  await policy.checkUndo(entry);
  return {
    action: 'revert',
    reverts: id,
    trial: true,
    edit: (stored) => opposite(entry, stored, subjects),
    ...(entry.items.some(({ subject }) => subject === 'build') && {
      holds: (before, after, renames) => oppositeHolds({ store, entry, before, after, renames }),
    }),
  };
}

async function entryOf(store: Store, id: number): Promise<JournalEntry | undefined> {
  const [entry] = Number.isInteger(id) && id > 0 ? await store.journal({ limit: 1, before: id + 1 }) : [];
  return entry?.id === id ? entry : undefined;
}

/** Whether `entry` is an import, or the undo of such an entry. */
async function isFromImport(store: Store, { action, reverts }: JournalEntry): Promise<boolean> {
  const undone = reverts ? await entryOf(store, reverts) : undefined;
  return undone ? isFromImport(store, undone) : action === 'import';
}

function opposite(entry: JournalEntry, stored: Configuration, subjects: Subjects): Edit {
  // What has followed a rename is not undone item by item: it follows the opposite rename, with any later changes.
  const isRename = pairItems(entry.items).some(({ key, from }) => from && from.cssPath !== key);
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
  if (subject === 'order') {
    const known = (now as string[]).filter((cssPath) => (to as string[]).includes(cssPath));
    return !isSame(subjects.order, known, to);
  }
  if (subject !== 'pair') return !isSame(subjects[subject], now, to);
  // The pair's earlier path must still be free. Its version is ignored, because every build raises it.
  const earlierPath = (from as ListedPair | null)?.cssPath ?? key;
  const isTaken = own(contents.pair, earlierPath) && !pairItems(items).some((one) => one.key === earlierPath && one.to);
  const withoutVersion = (pair: unknown): unknown => pair && { ...pair, version: '' };
  return Boolean(isTaken) || (to !== null && !isSame(subjects[subject], withoutVersion(now), withoutVersion(to)));
}

/** The list of pairs with `items` taken back: first the order, then additions and changes, and then removals. */
function pairsBefore(items: readonly JournalItem[], { pairs: current }: Configuration): Edit {
  const changes = pairItems(items);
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
    // Builds have raised the version since. It goes back only if the entry itself had set it.
    return before.version === change.to?.version ? { ...before, version: pair.version } : before;
  });
  const removed = changes.flatMap(({ from, to }) => (from && !to ? from : []));
  for (const { at, ...pair } of removed.toSorted((a, b) => a.at - b.at)) pairs.splice(at, 0, pair);
  return { pairs, renames };
}

function pairItems(items: readonly JournalItem[]): PairItem[] {
  return items.filter((item): item is PairItem => item.subject === 'pair');
}

async function oppositeHolds(undo: Undo): Promise<Hold[]> {
  const { items } = undo.entry;
  const builds = items.filter(({ subject }) => subject === 'build');
  const holds = await Promise.all(builds.map((item) => holdBefore(undo, item)));
  if (builds.length === items.length && !holds.some(Boolean)) throw conflictOver(builds);
  return holds.filter((hold) => hold !== undefined);
}

/** The hold that takes back a `build` item. There is none if a later change has overtaken the item. */
async function holdBefore(
  { store, entry, before, after, renames }: Undo,
  item: JournalItem,
): Promise<Hold | undefined> {
  const cssPath = renames?.get(item.key) ?? item.key;
  const was = before.targets.find(({ pair }) => pair.cssPath === item.key);
  const is = after.targets.find(({ pair }) => pair.cssPath === cssPath);
  if (!is) return undefined;
  const history = was?.output.history ?? (await store.removedBuilds(cssPath));
  const earlier = buildNamed(item.from, history, entry);
  const hold = { cssPath, isImplied: item.isImplied, inputs: item.heldFor };
  const isHeld = was && (await inputsOfHold(before, was));

  // Earlier releases did not record `heldFor`, and their undo of a restore always ended the hold.
  const isFromRelease = item.heldFor === undefined;
  const beganHold = isFromRelease ? entry.action === 'restore' : item.to !== null;
  if (beganHold) {
    if (!isHeld || !String(item.to).endsWith(` ${was.output.build?.hash}`)) return undefined;
    const wasHeld = isFromRelease ? earlier?.trigger === 'restore' : item.heldFor !== null;
    // Sources that do not compile cannot give visitors their earlier CSS back.
    return { ...hold, build: wasHeld || was.output.sourceError ? (earlier ?? null) : null };
  }
  // A build that was restored before a later edit or save must not come back, since it would hide that change.
  const isCurrent = item.heldFor
    ? await new Freshness(after).matches(item.heldFor, is)
    : history.filter(({ id }) => id > entry.id).length <= 1;
  return earlier && isCurrent && !isHeld ? { ...hold, build: earlier } : undefined;
}

/** The kept build that `entry` knew by this name. Several builds can have the same CSS, and any of them will do. */
function buildNamed(name: unknown, history: readonly StoredBuild[], entry: JournalEntry): StoredBuild | undefined {
  const builds = history.filter(({ hash }) => String(name).endsWith(` ${hash}`));
  return builds.find(({ id }) => id < entry.id) ?? builds[0];
}

function conflictOver(items: readonly JournalItem[]): ThemeScssError {
  return fieldError(
    items.map(({ subject, key }) => [`${subject}.${key}`, 'CHANGED_LATER']),
    'DESIGN_CONFLICT',
  );
}
