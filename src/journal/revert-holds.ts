// The part of an undo that concerns restored builds: which hold ends, and which comes back.
import type { Snapshot } from '../site/config/snapshot.ts';
import { Freshness } from '../site/status/freshness.ts';
import type { Edit, JournalEntry, JournalItem, Store, StoredBuild } from '../store/store.ts';
import { type Hold, inputsOfHold } from './holds.ts';

/** The undo of one entry, as far as it is known before its holds are. */
export interface Undo {
  readonly store: Store;
  readonly entry: JournalEntry;
  readonly before: Snapshot;
  readonly after: Snapshot;
  readonly renames: Edit['renames'];
}

/** The hold that takes back a `build` item. There is none if a later change has overtaken the item. */
export async function holdBefore(undo: Undo, item: JournalItem): Promise<Hold | undefined> {
  const { store, entry, before, after, renames } = undo;
  const cssPath = renames?.get(item.key) ?? item.key;
  const was = before.records.find(({ pair }) => pair.cssPath === item.key);
  const is = after.records.find(({ pair }) => pair.cssPath === cssPath);
  if (!is) return undefined;
  const history = was?.output.history ?? (await store.removedBuilds(cssPath));
  const earlier = buildNamed(item.from, history, entry);
  const hold = (build: StoredBuild | null): Hold => ({
    cssPath,
    build,
    isImplied: item.isImplied,
    inputs: item.heldFor,
  });
  const isHeld = was && (await inputsOfHold(before, was));

  // Earlier releases did not record `heldFor`, and their undo of a restore always ended the hold.
  const isFromRelease = item.heldFor === undefined;
  const beganHold = isFromRelease ? entry.action === 'restore' : item.to !== null;
  if (beganHold) {
    if (!isHeld || !String(item.to).endsWith(` ${was.output.build?.hash}`)) return undefined;
    const wasHeld = isFromRelease ? earlier?.trigger === 'restore' : item.heldFor !== null;
    // Sources that do not compile cannot give visitors their earlier CSS back.
    return hold(((wasHeld || was.output.sourceError) && earlier) || null);
  }
  // A build that was restored before a later edit or save must not come back, since it would hide that change.
  const isCurrent = item.heldFor
    ? await new Freshness(after).matches(item.heldFor, is)
    : history.filter(({ id }) => id > entry.id).length <= 1;
  return earlier && isCurrent && !isHeld ? hold(earlier) : undefined;
}

/** The kept build that `entry` knew by this name. One CSS can have several lines, and any of them has its bytes. */
function buildNamed(name: unknown, history: readonly StoredBuild[], entry: JournalEntry): StoredBuild | undefined {
  const lines = history.filter(({ hash }) => String(name).endsWith(` ${hash}`));
  return lines.find(({ id }) => id < entry.id) ?? lines[0];
}
