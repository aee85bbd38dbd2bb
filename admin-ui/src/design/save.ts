import { fieldOf, nameOf, valueIn } from '../../../src/shared/entries.ts';
import type { DesignSettings } from '../../../src/shared/types/settings.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { useConfirm } from '../effects/confirm.tsx';
import { lastAuthorOf } from '../history/api.ts';
import { useLanguage } from '../language.tsx';
import { type Looks, type OpenLook, useAnnounceLook } from '../looks/looks.ts';
import { useAnnouncePublished } from '../publish.ts';
import { asRefusal, type Refusal } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { designWith, type Edit, listOf, toChanges } from './edits.ts';

/** The edits to save, and a callback for each outcome. `now` is the design that the server has afterwards. */
interface Draft {
  readonly look: OpenLook | null;
  readonly edits: readonly Edit[];
  onSaved(now: DesignSettings): void;
  onConflict(fields: readonly string[], now: DesignSettings): void;
  onRefused(refusal: Refusal): void;
}

/** Saves a draft into the site's design or into its look, and says what has happened. */
export function useSave(theme: Theme, looks: Looks, draft: Draft): { saving: boolean; save(): Promise<boolean> } {
  const { t } = useLanguage();
  const confirm = useConfirm();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const announceLook = useAnnounceLook();
  const { busy, run } = useAction();
  const { look, edits } = draft;
  const { settings } = theme.state;

  async function showConflict(fields: readonly string[], now: DesignSettings): Promise<false> {
    const overtaken = edits.filter((edit) => fields.includes(fieldOf(edit)));
    const author = await lastAuthorOf(({ subject, name }) =>
      look
        ? subject === 'look' && name === look.name
        : overtaken.some((edit) => subject === edit.setting && name === nameOf(edit)),
    );
    draft.onConflict(fields, now);
    const names = overtaken.map(nameOf).join(', ');
    announce('alert', t('design.conflict', { who: author ?? t('history.anotherAdmin'), names }));
    return false;
  }

  async function saveSite(): Promise<boolean> {
    const bases = toChanges(edits.map((edit) => ({ ...edit, value: edit.base })));
    try {
      const state = await theme.update(() => confirm(api.saveDesign(toChanges(edits), bases)));
      draft.onSaved(state.settings);
      announcePublished(state, t('design.saved'));
      return true;
    } catch (error) {
      const { code, fields } = asRefusal(error);
      // Load the other admin's values. If that fails, each edit keeps its old `base`, so the next save is refused again.
      const state = code === 'DESIGN_CONFLICT' && (await theme.update(api.state).catch(() => null));
      if (!state) throw error;
      return showConflict(Object.keys(fields), state.settings);
    }
  }

  // The server knows a look only as a whole, so the page merges two admins' changes to different entries.
  async function saveLook(open: OpenLook): Promise<boolean> {
    const latest = (await looks.update(api.looks)).looks.find(({ name }) => name === open.name);
    const before = (latest ?? open).changes;
    const now = designWith(settings, before);
    const overtaken = edits.filter((edit) => ![edit.base, edit.value].includes(valueIn(now, edit)));
    if (overtaken.length > 0) return showConflict(overtaken.map(fieldOf), now);
    // An entry that goes back to the site's value leaves the look, and so follows the site again.
    const edited = new Set(edits.map(fieldOf));
    const changes = toChanges([
      ...listOf(before).filter((change) => !edited.has(fieldOf(change))),
      ...edits.filter((edit) => edit.value !== valueIn(settings, edit)),
    ]);
    const stored = await looks.save({ name: open.name, changes, base: latest?.revision ?? null });
    draft.onSaved(designWith(settings, stored.changes));
    announceLook(stored);
    return true;
  }

  function saveDraft(): Promise<boolean> {
    announce('working', t('compile.running'));
    return look ? saveLook(look) : saveSite();
  }

  function onRefused(refusal: Refusal): void {
    const isAtFields = Object.keys(refusal.fields).length > 0 && refusal.code !== 'DESIGN_CONFLICT';
    if (isAtFields) draft.onRefused(refusal);
    announce('alert', isAtFields ? t('pairs.refused') : refusal.message);
  }

  return { saving: busy, save: async () => (await run(saveDraft, { onRefused })) ?? false };
}
