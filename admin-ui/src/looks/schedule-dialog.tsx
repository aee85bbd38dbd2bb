import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Dialog } from '../controls/dialog.tsx';
import { Field } from '../controls/field.tsx';
import { useFocusOnError } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { lastAuthorOf } from '../history/api.ts';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { asRefusal, messageAt } from '../request.ts';
import { type Looks, useAnnounceLook } from './looks.ts';
import { fromField, scheduleOf, timeZone, toField } from './times.ts';

interface ScheduleDialogProps {
  readonly looks: Looks;
  readonly look: LookStatus;
  readonly onClose: () => void;
}

/** The texts in the dialog's fields. */
type Typed = Readonly<Record<'hosts' | 'from' | 'until', string>>;

/** Edits on which hosts visitors get a look, and from when until when. */
export function ScheduleDialog({ looks, look, onClose }: ScheduleDialogProps): JSX.Element {
  const { t } = useLanguage();
  const announceLook = useAnnounceLook();
  const { busy, refusal, run } = useAction({ toast: false });
  const [typed, setTyped] = useState<Typed>({
    hosts: look.hostNames.join(', '),
    from: toField(look.from),
    until: toField(look.until),
  });
  // The revision that the admin has seen. The server refuses the save if the look has another by then.
  const [base, setBase] = useState(look.revision);
  const errorAt = (name: string): string | undefined => messageAt(refusal?.fields ?? {}, name);
  const isAtFields = ['hosts', 'from', 'until'].some(errorAt);
  useFocusOnError(refusal);

  async function save(): Promise<void> {
    const hosts = typed.hosts.split(/[\s,;]+/).filter(Boolean);
    const [from, until] = [fromField(typed.from, look.from), fromField(typed.until, look.until)];
    try {
      announceLook(await looks.save({ name: look.name, hosts, from, until, base }));
      onClose();
    } catch (error) {
      if (asRefusal(error).code !== 'LOOK_CONFLICT') throw error;
      const theirs = (await looks.update(api.looks)).looks.find(({ name }) => name === look.name);
      if (theirs) setBase(theirs.revision);
      throw error;
    }
  }

  const field = (name: keyof Typed): JSX.Element => (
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
      {refusal?.code === 'LOOK_CONFLICT' && <OtherAdminsSchedule look={look} />}
    </Dialog>
  );
}

function OtherAdminsSchedule({ look }: { look: LookStatus }): JSX.Element {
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

/** Points out, before it is saved, the parts of a schedule that are probably mistakes. */
function ScheduleHints({ look, typed: { hosts, from, until } }: { look: LookStatus; typed: Typed }): JSX.Element {
  const { t } = useLanguage();
  const isPast = (time: string): boolean => Date.parse(time) <= Date.now();
  const hasPath = /\/[^\s,;]|\.[a-z\d-]+:\d/i.test(hosts.replace(/https?:\/\//gi, ''));
  const hints = [
    hasPath && t('looks.hint.path'),
    isPast(until) ? t('looks.hint.ended') : isPast(from) && look.state !== 'active' && t('looks.hint.started'),
  ].filter(Boolean);
  return <div aria-live="polite">{hints.length > 0 && <Notice tone="warning">{hints.join(' ')}</Notice>}</div>;
}
