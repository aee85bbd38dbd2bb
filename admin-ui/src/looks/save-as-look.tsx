import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useAction } from '../action.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Field } from '../controls/field.tsx';
import { useFocusOnError } from '../controls/focus.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import { asRefusal } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import { useAnnounceLook } from './looks.ts';

interface SaveAsLookProps {
  readonly form: DesignForm;
  readonly onSaved: () => void;
  /** The draft itself was refused, and the form has the reasons. */
  readonly onRefused: () => void;
}

/** The offer to keep the draft as a look. The look is then open, and the site's own draft is empty. */
export function SaveAsLook(props: SaveAsLookProps): JSX.Element {
  const { t } = useLanguage();
  const [open, setOpen] = useState(false);
  const { unsaved, saving } = props.form;
  return (
    <>
      <Button kind="quiet" unavailable={saving || unsaved === 0} onClick={() => setOpen(true)}>
        {t('looks.saveAs')}
      </Button>
      {open && <NameDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function NameDialog({ form, onSaved, onRefused, onClose }: SaveAsLookProps & { onClose: () => void }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const announceLook = useAnnounceLook();
  const { busy, refusal, run } = useAction({ toast: false });
  const [name, setName] = useState('');
  const error = refusal?.code === 'LOOK_EXISTS' ? refusal.message : refusal?.fields.name;
  useFocusOnError(refusal);

  async function save(): Promise<void> {
    try {
      const look = await form.looks.save({ name, changes: form.changes, base: null });
      form.discard(() => true);
      form.open(look);
      announceLook(look);
      onSaved();
    } catch (thrown) {
      const { fields, positions } = asRefusal(thrown);
      // A field with a dot, such as `overrides.<id>`, is a value of the draft. This dialog cannot show its error.
      if (!Object.keys(fields).some((field) => field.includes('.'))) throw thrown;
      form.setErrors(fields, positions);
      announce('alert', t('pairs.refused'));
      onRefused();
    }
    onClose();
  }

  return (
    <Dialog
      title={t('looks.saveAs')}
      confirm={t('looks.save')}
      busy={busy}
      problem={error ? undefined : refusal?.message}
      onConfirm={() => run(save)}
      onClose={onClose}
    >
      <p>{t('looks.saveAs.hint')}</p>
      <Field id="tscss-look-name" label={t('looks.name')} error={error}>
        {(control) => (
          <input
            {...control}
            class="tscss-input"
            value={name}
            maxLength={60}
            placeholder={t('looks.name.example')}
            autocomplete="off"
            onInput={(event) => setName(event.currentTarget.value)}
          />
        )}
      </Field>
    </Dialog>
  );
}
