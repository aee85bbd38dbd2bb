// What must hold of the uploads after any change, be it an upload, an undo or an import.

import { isDeepStrictEqual } from 'node:util';
import { type Completion, type EditedTheme, type EditRule, edited } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import type { DesignChanges } from '../../shared/types/settings.ts';
import { type JournalEntry, type JournalItem, KEPT_ENTRIES } from '../../store/store.ts';
import { entriesOf, nameOf } from '../changes.ts';
import { extrasOf, type StoredLook, storedDesign } from '../stored.ts';
import { type AnchoredValue, isDesignName } from '../subjects.ts';
import { isUsedIn } from '../upload-usage.ts';

/** The names of the entries of `design` that use an upload. */
function usersOf(design: DesignChanges, name: string, upload: StoredUpload): string[] {
  return entriesOf(design)
    .filter(({ value }) => value && isUsedIn(value, name, upload))
    .map(nameOf);
}

/** An upload that is in use cannot be deleted. `fixed` is the design from code and the environment. */
export function uploadsInUseRule(fixed: DesignChanges): EditRule {
  return (_before, after, _actor, items) => {
    const { looks } = extrasOf(after);
    for (const { key: name, from, to } of items.filter(({ subject }) => subject === 'upload')) {
      const upload = from as StoredUpload | null;
      if (!upload || (to && (to as StoredUpload).font?.family === upload.font?.family)) continue;
      const users = [
        ...usersOf({ ...storedDesign(after), ...fixed }, name, upload),
        ...Object.keys(looks).filter((look) => usersOf(looks[look]?.changes ?? {}, name, upload).length > 0),
      ];
      if (users.length > 0) throw new ThemeScssError('UPLOAD_IN_USE', { name, users: users.slice(0, 5).join(', ') });
    }
  };
}

/** When the uploads change, lists all their files in the edit, so that the store knows which bytes it must keep. */
export const listUploadFiles: Completion = (edit, before) => {
  const { uploads } = extrasOf(edited(before, edit));
  if (!edit.files && isDeepStrictEqual(uploads, extrasOf(before).uploads)) return edit;
  return { ...edit, files: new Map(Object.values(uploads).map(({ hash }) => [hash, edit.files?.get(hash)])) };
};

/** Throws if an undo needs an upload whose bytes are gone, or brings back a value that uses one which has been deleted. */
export async function refuseLostUploads(theme: EditedTheme, { id, items }: JournalEntry): Promise<void> {
  const { store } = theme;
  for (const { subject, key, from } of items) {
    const isGone = subject === 'upload' && from && !(await store.upload((from as StoredUpload).hash));
    if (isGone) throw new ThemeScssError('UPLOAD_GONE', { name: key });
  }
  const texts = items.flatMap(earlierValuesOf);
  if (texts.length === 0) return;
  const { uploads } = (await theme.refresh()).design;
  const isDeletion = ({ subject, to }: Pick<JournalItem, 'subject' | 'to'>): boolean => subject === 'upload' && !to;
  // Whole entries can be large, so only those are read whose summary has a deletion.
  for (const summary of await store.summaries({ limit: KEPT_ENTRIES })) {
    if (summary.id <= id || !summary.changes.some(isDeletion)) continue;
    const [later] = await store.journal({ limit: 1, before: summary.id + 1 });
    for (const { key: name, from } of later?.items.filter(isDeletion) ?? []) {
      const upload = from as StoredUpload;
      const isBack =
        own(uploads, name) || Object.values(uploads).some(({ font }) => font && font.family === upload.font?.family);
      if (!isBack && texts.some((text) => isUsedIn(text, name, upload)))
        throw new ThemeScssError('UPLOAD_GONE', { name });
    }
  }
}

function earlierValuesOf({ subject, from }: JournalItem): string[] {
  if (!from) return [];
  if (subject === 'look') return entriesOf((from as StoredLook).changes).flatMap(({ value }) => value ?? []);
  return isDesignName(subject) ? [String((from as AnchoredValue).value ?? from)] : [];
}
