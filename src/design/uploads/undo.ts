import type { EditedTheme } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import { type JournalEntry, KEPT_ENTRIES } from '../../store/store.ts';
import { entriesOf } from '../changes.ts';
import type { StoredLook } from '../stored.ts';
import { type AnchoredValue, isDesignName } from '../subjects.ts';
import { isUsedIn } from '../upload-usage.ts';

/** Throws if the entry's old values need an upload whose bytes are gone, or that has been deleted since. */
export async function refuseLostUploads(theme: EditedTheme, { id, items }: JournalEntry): Promise<void> {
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
