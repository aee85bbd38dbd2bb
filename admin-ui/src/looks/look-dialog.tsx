import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { api, asRefusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Field } from '../controls/field.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import type { DesignForm } from '../design/form.ts';
import { lastAuthorOf } from '../history/authors.ts';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import { type Looks, useAnnounceLook } from './looks.ts';
import { ScheduleHints } from './schedule-hints.tsx';
import { fromField, scheduleOf, timeZone, toField } from './times.ts';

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

interface ScheduleDialogProps {
  readonly looks: Looks;
  readonly look: LookStatus;
  readonly onClose: () => void;
}

/** Edits on which hosts visitors get a look, and from when until when. */
export function ScheduleDialog({ looks, look, onClose }: ScheduleDialogProps): JSX.Element {
  const { t } = useLanguage();
  const announceLook = useAnnounceLook();
  const { busy, refusal, run } = useAction({ toast: false });
  const fieldsOf = ({
    hostNames,
    from,
    until,
    revision,
  }: LookStatus): Record<'hosts' | 'from' | 'until' | 'base', string> => ({
    hosts: hostNames.join(', '),
    from: toField(from),
    until: toField(until),
    base: revision,
  });
  const [typed, setTyped] = useState(fieldsOf(look));
  const errorAt = (name: string): string | undefined =>
    Object.entries(refusal?.fields ?? {}).find(([field]) => field.split('.')[0] === name)?.[1];
  const isAtFields = ['hosts', 'from', 'until'].some(errorAt);
  useFocusOnError(refusal);

  async function save(): Promise<void> {
    const hosts = typed.hosts.split(/[\s,;]+/).filter(Boolean);
    const [from, until] = [fromField(typed.from, look.from), fromField(typed.until, look.until)];
    try {
      announceLook(await looks.save({ name: look.name, hosts, from, until, base: typed.base }));
      onClose();
    } catch (error) {
      if (asRefusal(error).code !== 'LOOK_CONFLICT') throw error;
      const theirs = (await looks.update(api.looks)).looks.find(({ name }) => name === look.name);
      if (theirs) setTyped((old) => ({ ...old, base: theirs.revision }));
      throw error;
    }
  }

  const field = (name: 'hosts' | 'from' | 'until'): JSX.Element => (
    <Field id={`tscss-look-${name}`} label={t(`looks.${name}`)} error={errorAt(name)}>
      {(control) => (
        <input
          {...control}
          class="tscss-input"
          type={name === 'hosts' ? 'text' : 'datetime-local'}
          value={typed[name]}
          placeholder={name === 'hosts' ? 'shop.example.com, *.example.org' : undefined}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          onInput={({ currentTarget }) => setTyped((old) => ({ ...old, [name]: currentTarget.value }))}
        />
      )}
    </Field>
  );

  return (
    <Dialog
      title={t('looks.schedule.title', { name: look.name })}
      confirm={t('looks.schedule.save')}
      busy={busy}
      problem={isAtFields ? undefined : refusal?.message}
      onConfirm={() => run(save)}
      onClose={onClose}
    >
      <p>{t('looks.schedule.hint')}</p>
      {field('hosts')}
      <div class="tscss-dialog__pair">
        {field('from')}
        {field('until')}
      </div>
      <p>{t('looks.zone', { zone: timeZone() })}</p>
      <ScheduleHints look={look} typed={typed} />
      {refusal?.code === 'LOOK_CONFLICT' && <Theirs look={look} />}
    </Dialog>
  );
}

function Theirs({ look }: { look: LookStatus }): JSX.Element {
  const { t, language } = useLanguage();
  const { value: who } = useQuery(
    () => lastAuthorOf(({ subject, name }) => subject === 'look' && name === look.name),
    look.revision,
  );
  return (
    <p>
      {who && t('history.lastBy', { who })} {t('looks.schedule.theirs', { schedule: scheduleOf(look, t, language) })}
    </p>
  );
}

function useFocusOnError(refusal: unknown): void {
  const focus = useFocusAfterRender();
  useEffect(() => {
    if (refusal) focus('dialog [aria-invalid]');
  }, [refusal]);
}
