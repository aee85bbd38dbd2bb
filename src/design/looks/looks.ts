// What people do with looks. Each action goes through the editor, and so is in the journal.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Editor } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { own, withKey } from '../../shared/keyed.ts';
import type { ShareLink } from '../../shared/types/design.ts';
import { validate } from '../../shared/validation.ts';
import type { Configuration } from '../../store/store.ts';
import { changedBy } from '../changes.ts';
import { refuseLockedEntries } from '../roles.ts';
import { type Extras, extrasOf, liveShares, type StoredLook, storedDesign } from '../stored.ts';
import { lookName } from './look.ts';
import { entriesOver } from './variants.ts';

/** Below the public path, where a share link's token follows. */
export const SHARE_PATH = '/theme-scss-share';

const DAY_MS = 24 * 60 * 60_000;
const MAX_DAYS = 365;
/** A further link withdraws the oldest. */
const MAX_SHARES = 20;

const shareSchema = z.object({
  days: z.number('SHARE_DAYS').positive('SHARE_DAYS').max(MAX_DAYS, 'SHARE_DAYS').default(7),
});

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
      const earlier = liveShares(stored).filter(([, { look }]) => look === name);
      const kept = Object.fromEntries(earlier.slice(1 - MAX_SHARES));
      return { settings: { shares: { ...sharesWithout(stored, name), ...kept, [hashOf(token)]: share } } };
    },
  });
  return { path: `${editor.theme.catalogOf(await editor.theme.refresh()).publicUrl}${SHARE_PATH}/${token}`, expiresAt };
}

/** Withdraws all links to a look. */
export async function unshareLook(editor: Editor, typed: unknown): Promise<void> {
  const name = nameIn(typed);
  await editor.apply({ action: 'look', edit: (stored) => ({ settings: { shares: sharesWithout(stored, name) } }) });
}

/** The name of a look as it is stored. Throws if `typed` is none. */
export function nameIn(typed: unknown): string {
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
