// The saves that take typed values. These are corrected and tried before the editor gets them.
import { z } from 'zod';
import {
  changedBy,
  changesSchema,
  type DesignEntry,
  differences,
  fieldOf,
  sparseChangesOf,
  valueIn,
} from '../design/changes.ts';
import { newLookId, revisionOf, withLook } from '../design/looks/look.ts';
import { nameIn } from '../design/looks/looks.ts';
import { scheduleHints, scheduleSchema, type TypedSchedule } from '../design/looks/schedule.ts';
import { refuseLockedEntries } from '../design/roles.ts';
import { extrasOf, type StoredLook, storedDesign } from '../design/stored.ts';
import { isDesignName } from '../design/subjects.ts';
import { checkSettings } from '../journal/checks.ts';
import { fieldError, ThemeScssError } from '../shared/error.ts';
import { own } from '../shared/keyed.ts';
import type { Settings } from '../shared/types/settings.ts';
import { validate } from '../shared/validation.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import type { StudioEditor } from './tokens/studio-theme.ts';
import { checkChanges, readEntries, tryDraft } from './trials/drafts.ts';

/** `base` is the revision that the sender had seen, or null for a look that is meant to be new. */
const lookSchema = scheduleSchema.extend({ changes: z.unknown().optional(), base: z.string().nullable().optional() });

/** Changes the given settings. Values are judged as on the page. Only with `trial` is a compile error refused too. */
export async function saveSettings(editor: StudioEditor, given: Partial<Settings>, trial: boolean): Promise<void> {
  const snapshot = await editor.theme.refresh();
  const checked = checkSettings(given, editor.theme.options, snapshot);
  const wanted = { ...snapshot.settings, ...checked };
  const changed = differences(snapshot.settings, wanted);
  const entries = trial
    ? (await tryDraft(editor, snapshot, changed)).entries
    : await readEntries(editor, snapshot, changed);
  const settings = { ...checked, ...changedBy(wanted, entries) };
  await editor.apply({
    action: Object.keys(settings).every(isDesignName) ? 'design' : 'settings',
    edit: () => ({ settings }),
  });
}

/** Saves `changes`, unless someone else has changed one of those entries from what `base` says that it was. */
export async function saveDesign(editor: StudioEditor, changes: unknown, base: unknown): Promise<void> {
  const snapshot = await editor.theme.refresh();
  const seen = validate(changesSchema, base);
  const given = checkChanges(snapshot, changes);
  const entries = await triedEntries(editor, snapshot, given);
  await editor.apply({
    action: 'design',
    edit(stored) {
      const now = storedDesign(stored);
      const overtaken = entries.filter((entry) => ![valueIn(seen, entry), entry.value].includes(valueIn(now, entry)));
      if (overtaken.length === 0) return { settings: changedBy(now, entries) };
      throw fieldError(
        overtaken.map((entry) => [fieldOf(entry), 'CHANGED_MEANWHILE']),
        'DESIGN_CONFLICT',
      );
    },
  });
}

/** Creates a look, or changes the given fields of one. Returns its name as it is stored. */
export async function saveLook(editor: StudioEditor, typed: unknown, given: unknown): Promise<string> {
  const name = nameIn(typed);
  const { changes, base, ...schedule } = validate(lookSchema, given);
  const snapshot = await editor.theme.refresh();
  const design =
    changes === undefined
      ? {}
      : await tryChanges(editor, snapshot, changes, own(extrasOf(snapshot.stored).looks, name));
  const fields = {
    ...Object.fromEntries(Object.entries(schedule).filter(([, value]) => value !== undefined)),
    ...design,
  };
  const blank = { id: newLookId(), changes: {}, anchors: {}, hosts: [], from: null, until: null };
  await editor.apply({
    action: 'look',
    warnings: scheduleHints(given as TypedSchedule),
    edit(stored) {
      const { looks } = extrasOf(stored);
      const before = own(looks, name);
      const look = { ...(before ?? blank), ...fields };
      // A request that is sent again finds its own result, which is no conflict.
      if (base !== undefined && ![base, revisionOf(look)].includes(before ? revisionOf(before) : null)) {
        throw new ThemeScssError(base === null ? 'LOOK_EXISTS' : 'LOOK_CONFLICT', { name });
      }
      return { settings: { looks: withLook(looks, name, look) } };
    },
  });
  return name;
}

async function tryChanges(
  editor: StudioEditor,
  snapshot: Snapshot,
  changes: unknown,
  before: StoredLook | undefined,
): Promise<Pick<StoredLook, 'changes' | 'anchors'>> {
  const anchors = { ...snapshot.design.anchors, ...before?.anchors };
  const given = checkChanges(snapshot, changes).map((entry) => ({ ...entry, anchor: own(anchors, entry.key) }));
  const entries = await triedEntries(editor, snapshot, given);
  return {
    changes: sparseChangesOf(entries),
    anchors: Object.fromEntries(
      entries.flatMap(({ key, value, anchor }) => (anchor && value !== null ? [[key, anchor]] : [])),
    ),
  };
}

/** All of `given`, with the values that the trial has corrected. */
async function triedEntries(
  editor: StudioEditor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
): Promise<DesignEntry[]> {
  refuseLockedEntries(editor, given);
  const tried = new Map((await tryDraft(editor, snapshot, given)).entries.map((entry) => [fieldOf(entry), entry]));
  return given.map((entry) => tried.get(fieldOf(entry)) ?? entry);
}
