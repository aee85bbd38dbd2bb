import type { JSX } from 'preact';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Dialog } from '../controls/dialog.tsx';
import { focusTitle } from '../controls/focus.ts';
import type { DesignForm } from '../design/form.ts';
import { Review, useReview } from '../effects/review.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

interface ConfirmationProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly look: LookStatus;
  readonly onClose: () => void;
}

/** Shows what a look would change, and makes that the site's design. */
export function PublishDialog({ theme, form, look, onClose }: ConfirmationProps): JSX.Element {
  const { t } = useLanguage();
  const announcePublished = useAnnouncePublished();
  const { busy, refusal, run } = useAction({ toast: false });
  const { name } = look;
  const { plan, apply } = useReview(api.publishLook(name));

  async function publish(): Promise<void> {
    announcePublished(await theme.update(apply), t('looks.published', { name }));
    if (form.look?.name === name) form.open(null);
    onClose();
  }

  return (
    <Dialog
      title={t('looks.publish.title', { name })}
      confirm={t('looks.publish')}
      busy={busy}
      problem={refusal?.reason}
      onConfirm={() => run(publish)}
      onClose={onClose}
    >
      <p>{t('looks.publish.hint')}</p>
      {form.hasDraft(name) && <p>{t('looks.publish.unsaved')}</p>}
      <Review plan={plan} />
    </Dialog>
  );
}

/** Deletes a look, with its share links and its unsaved edits. */
export function DeleteDialog({ form, look, onClose }: ConfirmationProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { busy, refusal, run } = useAction({ toast: false });
  const { name } = look;
  const { plan, apply } = useReview(api.deleteLook(name));

  async function remove(): Promise<void> {
    await form.looks.update(apply).catch(async (error: unknown) => {
      // The answer may have been lost, or someone else was first.
      if ((await form.looks.update(api.looks)).looks.some((other) => other.name === name)) throw error;
    });
    if (form.look?.name === name) {
      form.discard(() => true);
      form.open(null);
    }
    announce('done', t('looks.deleted', { name }));
    onClose();
    // The page behind the dialog can take the focus only once the dialog has closed.
    setTimeout(focusTitle);
  }

  return (
    <Dialog
      title={t('looks.delete.title', { name })}
      confirm={t('looks.delete')}
      busy={busy}
      problem={refusal?.message}
      onConfirm={() => run(remove)}
      onClose={onClose}
    >
      <p>{t('looks.delete.hint')}</p>
      <Review plan={plan} />
    </Dialog>
  );
}
