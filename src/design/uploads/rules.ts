// What must hold of the uploads after any change, be it an upload, an undo or an import.

import { isDeepStrictEqual } from 'node:util';
import { type Completion, type EditRule, edited } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { StoredUpload } from '../../shared/types/design.ts';
import type { DesignChanges } from '../../shared/types/settings.ts';
import { entriesOf, nameOf } from '../changes.ts';
import { extrasOf, storedDesign } from '../stored.ts';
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
