// What must hold of the uploads after any change, be it an upload, an undo or an import.

import { ThemeScssError } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { DesignChanges } from '../../shared/settings.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import type { Configuration, Edit, JournalItem } from '../../store/store.ts';
import { entriesOf, nameOf } from '../changes.ts';
import { extrasOf, storedDesign } from '../stored.ts';
import { isUsedIn } from './usage.ts';

/** The names of the entries of `design` that use an upload. */
function usersOf(design: DesignChanges, name: string, upload: StoredUpload): string[] {
  return entriesOf(design)
    .filter(({ value }) => value && isUsedIn(value, name, upload))
    .map(nameOf);
}

/**
 * Refuses a change that passes the limits or deletes an upload that is in use, and returns the files for its edit.
 * `fixed` is the design from code and the environment.
 */
export function reviewUploads(
  items: readonly JournalItem[],
  next: Configuration,
  fixed: DesignChanges,
  given: Edit['files'],
): Edit['files'] {
  const changed = items.filter(({ subject }) => subject === 'upload');
  if (changed.length === 0 && !given) return undefined;
  const { uploads, looks } = extrasOf(next);
  for (const { key: name, from, to } of changed) {
    const upload = from as StoredUpload | null;
    if (!upload || (to && (to as StoredUpload).font?.family === upload.font?.family)) continue;
    const users = [
      ...usersOf({ ...storedDesign(next), ...fixed }, name, upload),
      ...Object.keys(looks).filter((look) => usersOf(looks[look]?.changes ?? {}, name, upload).length > 0),
    ];
    if (users.length > 0) throw new ThemeScssError('UPLOAD_IN_USE', { name, users: users.slice(0, 5).join(', ') });
  }
  const all = Object.values(uploads);
  const total = all.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total > LIMITS.uploadsBytes || all.length > LIMITS.uploads) {
    throw new ThemeScssError('UPLOADS_FULL', { megabytes: LIMITS.uploadsBytes / 2 ** 20, count: LIMITS.uploads });
  }
  return new Map(all.map(({ hash }) => [hash, given?.get(hash)]));
}
