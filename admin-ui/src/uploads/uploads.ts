import { LIMITS } from '../../../src/shared/limits.ts';
import type { Upload } from '../../../src/shared/types/design.ts';
import type { FontChoice } from '../../../src/shared/types/tokens.ts';
import { api } from '../api.ts';
import { listOf } from '../design/edits.ts';
import type { DesignForm } from '../design/form.ts';
import { type Confirm, useConfirm } from '../effects/confirm.tsx';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { asRefusal, CANCELLED, type Refusal } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

/** The site's own fonts and images, and the fonts that its theme loads. */
export interface Uploads {
  /** Undefined until the server has answered. */
  readonly list: readonly Upload[] | undefined;
  readonly fonts: readonly FontChoice[] | undefined;
  readonly refusal: Refusal | undefined;
  retry(): void;
  /** Stores the files, says how that went, and returns those that are stored. */
  add(files: readonly File[]): Promise<Upload[]>;
  /** Says how it went, and tells whether the file is gone. */
  remove(upload: Upload): Promise<boolean>;
}

/** Loads the lists whenever the state changes, and after each change of its own. */
export function useUploads({ state }: Theme, form: DesignForm): Uploads {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const confirm = useConfirm();
  const { value, refusal, retry, refresh } = useQuery(() => Promise.all([api.uploads(), api.fonts()]), 'uploads', {
    revision: state,
  });
  const list = value?.[0].uploads;

  async function add(files: readonly File[]): Promise<Upload[]> {
    const stored: Upload[] = [];
    const problems = new Set<string>();
    for (const file of files) {
      announce('working', t('uploads.sending', { name: file.name }));
      if (file.size > LIMITS.uploadBytes) {
        problems.add(t('uploads.tooLarge', { name: file.name, megabytes: LIMITS.uploadBytes / 2 ** 20 }));
        continue;
      }
      try {
        stored.push(await store(file));
      } catch (error) {
        problems.add(asRefusal(error).message);
      }
    }
    const done = stored.length > 0 ? [t('uploads.added', { names: stored.map(({ name }) => name).join(', ') })] : [];
    announce(problems.size > 0 ? 'alert' : 'done', [...done, ...problems].join(' '));
    refresh();
    return stored;
  }

  async function remove({ name, value: used }: Upload): Promise<boolean> {
    // The server refuses to delete a file that the saved design uses, but only the page knows the draft.
    // A font's file may go as long as another file of its family is left.
    const isLast = !list?.some((other) => other.name !== name && other.value === used);
    const isInDraft = listOf(form.design).some(
      ({ setting, key, value: text }) => form.isUnsaved(setting, key) && text?.includes(used),
    );
    const problem = isLast && isInDraft ? t('uploads.inDraft', { name }) : await erase(name, confirm);
    announce(problem ? 'alert' : 'done', problem ?? t('uploads.deleted', { name }));
    refresh();
    return !problem;
  }

  return { list, fonts: value?.[1].fonts, refusal, retry, add, remove };
}

/** Returns why the file is still there, if it is. Rejects if the admin has cancelled. */
async function erase(name: string, confirm: Confirm): Promise<string | undefined> {
  try {
    await confirm(api.deleteUpload(name));
    return undefined;
  } catch (error) {
    if (asRefusal(error).code === CANCELLED) throw error;
    const now = await api.uploads().catch(() => undefined);
    return now?.uploads.every((other) => other.name !== name) ? undefined : asRefusal(error).message;
  }
}

async function store(file: File): Promise<Upload> {
  const found = await existingOrFreeName(file);
  return typeof found === 'string' ? api.upload(found, file) : found;
}

/** The upload that is this very file, or else a free name. Replacing a file would change the site without a preview. */
async function existingOrFreeName(file: File): Promise<Upload | string> {
  const { uploads } = await api.uploads();
  // The server replaces some punctuation in a file's name, so compare only letters and digits.
  const letters = (name: string): string => name.normalize().replace(/[^\p{L}\p{N}]/gu, '');
  for (let number = 1; ; number++) {
    const name = number === 1 ? file.name : file.name.replace(/(\.[^.]*)?$/, `-${number}$1`);
    const taken = uploads.find((upload) => letters(upload.name) === letters(name));
    if (!taken) return name;
    if (taken.bytes === file.size && (await hasBytes(taken.url, file).catch(() => false))) return taken;
  }
}

async function hasBytes(url: string, file: File): Promise<boolean> {
  const [theirs, ours] = [await (await fetch(url)).arrayBuffer(), new Uint8Array(await file.arrayBuffer())];
  return theirs.byteLength === ours.length && new Uint8Array(theirs).every((byte, at) => byte === ours[at]);
}
