// What people do with looks. Each step takes the path of any other change, and so is in the journal.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { refuseLocked } from '../../journal/checks.ts';
import type { Editor } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { DESIGN_NAMES } from '../../shared/settings.ts';
import type { ShareLink } from '../../shared/types/design.ts';
import { validate } from '../../shared/validation.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Configuration } from '../../store/store.ts';
import { checkChanges, tryDraft } from '../../studio/trials/drafts.ts';
import { changedBy, type DesignEntry, fieldOf, own, sparseChangesOf, withKey } from '../changes.ts';
import { type Extras, extrasOf, type StoredLook, storedDesign } from '../stored.ts';
import { lookName, newLookId, revisionOf, scheduleSchema, withLook } from './look.ts';
import { entriesOver } from './variants.ts';

/** Below the public path, where a share link's token follows. */
export const SHARE_PATH = '/theme-scss-share';

const DAY_MS = 24 * 60 * 60_000;
const MAX_DAYS = 365;
/** A further link withdraws the oldest. */
const MAX_SHARES = 20;

/** `base` is the revision that the sender had seen, or null for a look that is meant to be new. */
const lookSchema = scheduleSchema.extend({ changes: z.unknown().optional(), base: z.string().nullable().optional() });
const shareSchema = z.object({
  days: z.number('SHARE_DAYS').positive('SHARE_DAYS').max(MAX_DAYS, 'SHARE_DAYS').default(7),
});

/** Creates a look, or changes the given fields of one. Returns its name as it is stored. */
export async function saveLook(editor: Editor, typed: unknown, given: unknown): Promise<string> {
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

/** Deletes a look, with its share links. */
export async function deleteLook(editor: Editor, typed: unknown): Promise<void> {
  const name = nameIn(typed);
  await editor.apply({
    action: 'look',
    edit: (stored) => ({
      settings: { shares: sharesWithout(stored, name), looks: withKey(extrasOf(stored).looks, name, null) },
    }),
  });
}

/** Makes a look's changes the site's. The look stays, so that it can be used again. */
export async function adoptLook(editor: Editor, typed: unknown): Promise<void> {
  const name = nameIn(typed);
  await editor.apply({
    action: 'design',
    trial: true,
    edit(stored) {
      const entries = entriesOver(storedDesign(stored), lookIn(stored, name));
      refuseLockedEntries(editor, entries);
      return { settings: changedBy(storedDesign(stored), entries) };
    },
  });
}

/** Makes a link to the site in a look. Only a hash of its token is stored, so it cannot be shown again. */
export async function shareLook(editor: Editor, typed: unknown, options: unknown): Promise<ShareLink> {
  const name = nameIn(typed);
  const token = randomBytes(24).toString('base64url');
  const expiresAt = new Date(Date.now() + validate(shareSchema, options).days * DAY_MS).toISOString();
  await editor.apply({
    action: 'look',
    edit(stored) {
      const share = { look: name, lookId: lookIn(stored, name).id, expiresAt };
      const earlier = liveShares(stored)
        .filter(([, { look }]) => look === name)
        .slice(1 - MAX_SHARES);
      return {
        settings: {
          shares: { ...sharesWithout(stored, name), ...Object.fromEntries(earlier), [hashOf(token)]: share },
        },
      };
    },
  });
  return { path: `${editor.theme.catalogOf(await editor.theme.refresh()).publicUrl}${SHARE_PATH}/${token}`, expiresAt };
}

/** Withdraws all links to a look. */
export async function unshareLook(editor: Editor, typed: unknown): Promise<void> {
  const name = nameIn(typed);
  await editor.apply({ action: 'look', edit: (stored) => ({ settings: { shares: sharesWithout(stored, name) } }) });
}

/** The links that have not run out, by the hashes of their tokens, oldest first. */
export function liveShares(stored: Configuration): [string, Extras['shares'][string]][] {
  return Object.entries(extrasOf(stored).shares).filter(([, { expiresAt }]) => Date.parse(expiresAt) > Date.now());
}

async function tryChanges(
  editor: Editor,
  snapshot: Snapshot,
  changes: unknown,
  before: StoredLook | undefined,
): Promise<Pick<StoredLook, 'changes' | 'anchors'>> {
  const anchors = { ...snapshot.design.anchors, ...before?.anchors };
  const given = checkChanges(snapshot, changes).map((entry) => ({ ...entry, anchor: own(anchors, entry.key) }));
  refuseLockedEntries(editor, given);
  const tried = new Map((await tryDraft(editor, snapshot, given)).entries.map((entry) => [fieldOf(entry), entry]));
  const entries = given.map((entry) => tried.get(fieldOf(entry)) ?? entry);
  return {
    changes: sparseChangesOf(entries),
    anchors: Object.fromEntries(
      entries.flatMap(({ key, value, anchor }) => (anchor && value !== null ? [[key, anchor]] : [])),
    ),
  };
}

function refuseLockedEntries({ theme }: Editor, entries: readonly DesignEntry[]): void {
  refuseLocked(
    theme.options.locked,
    DESIGN_NAMES.filter((name) => entries.some(({ setting }) => setting === name)),
  );
}

function nameIn(typed: unknown): string {
  return validate(z.object({ name: lookName }), { name: typed }).name;
}

function lookIn(stored: Configuration, name: string): StoredLook {
  const look = own(extrasOf(stored).looks, name);
  if (!look) throw new ThemeScssError('UNKNOWN_LOOK', { name });
  return look;
}

/** The links to other looks. Throws if there is no look `name`. */
function sharesWithout(stored: Configuration, name: string): Extras['shares'] {
  lookIn(stored, name);
  return Object.fromEntries(liveShares(stored).filter(([, { look }]) => look !== name));
}
