import type { JSX } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import type { LookStatus } from '../../../src/shared/types/design.ts';
import { Advice } from '../controls/advice.tsx';
import { Badge, UnsavedTag } from '../controls/badge.tsx';
import { Button } from '../controls/button.tsx';
import { Excerpt } from '../controls/excerpt.tsx';
import { Notice } from '../controls/notice.tsx';
import { differences } from '../design/edits.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import { hrefOf, hrefOfLook } from '../route.ts';
import type { Theme } from '../theme.ts';
import { DeleteDialog, PublishDialog } from './confirmations.tsx';
import { Differences } from './differences.tsx';
import { ScheduleDialog } from './schedule-dialog.tsx';
import { ShareDialog } from './share-dialog.tsx';
import { scheduleOf } from './times.ts';

interface LookListProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly onOpened: () => void;
}

const ICONS = { draft: 'pencil', scheduled: 'clock', active: 'check', ended: 'missing' } as const;

/** The site's looks, each with how it stands and what can be done with it. */
export function LookList(props: LookListProps): JSX.Element {
  return (
    <>
      {props.form.looks.list?.map((look) => (
        <LookCard key={look.name} look={look} {...props} />
      ))}
    </>
  );
}

function LookCard({ theme, form, look, onOpened }: LookListProps & { look: LookStatus }): JSX.Element {
  const { t, language } = useLanguage();
  const id = useId();
  const [dialog, setDialog] = useState<'schedule' | 'share' | 'publish' | 'delete'>();
  const { settings, role } = theme.state;
  const { name, state, changes, shares, error, warnings } = look;
  const count = differences(settings, changes).length;
  const isOpen = form.look?.name === name;
  const mayChange = role === 'admin' || look.isPlain;
  const shared = { theme, form, looks: form.looks, look, onClose: () => setDialog(undefined) };

  // A link to this card has done its job once the card has the focus. A reload must not lead here again.
  useEffect(() => {
    if (location.hash !== hrefOfLook(name)) return;
    document.getElementById(id)?.focus();
    location.replace(hrefOf('design'));
  }, []);

  function open(): void {
    form.open(look);
    onOpened();
  }

  return (
    <section class={`tscss-card tscss-look${isOpen ? ' tscss-look--open' : ''}`} aria-labelledby={id}>
      <div class="tscss-look__head">
        <h2 id={id} tabIndex={-1}>
          {name}
        </h2>
        {form.hasDraft(name) && <UnsavedTag />}
        <Badge icon={ICONS[state]} tone={state === 'active' ? 'success' : 'neutral'} text={t(`looks.state.${state}`)} />
        {mayChange && (
          <Button
            kind="quiet"
            icon="trash"
            label={t('looks.delete.label', { name })}
            onClick={() => setDialog('delete')}
          />
        )}
      </div>
      <p class="tscss-look__about">
        {scheduleOf(look, t, language)} {shares.length > 0 && t('looks.shares', { count: shares.length })}{' '}
        {count === 0 && t('looks.same')} {!mayChange && t('looks.adminOnly')}
      </p>
      {count > 0 && (
        <details class="tscss-details">
          <summary>{t('looks.differences', { count })}</summary>
          <Differences base={settings} changes={changes} />
        </details>
      )}
      {error && (
        <Notice tone="danger">
          <p>{t('looks.failed', { cause: error.message })}</p>
          <Excerpt diagnostic={error} />
          <Advice diagnostic={error} />
        </Notice>
      )}
      <SiteWarnings warnings={warnings} />
      {mayChange && (
        <div class="tscss-actions">
          <Button unavailable={form.saving} onClick={open}>
            {t('looks.open')}
          </Button>
          <Button onClick={() => setDialog('share')}>{t('looks.share')}</Button>
          <Button onClick={() => setDialog('schedule')}>{t('looks.schedule')}</Button>
          <Button unavailable={count === 0} onClick={() => setDialog('publish')}>
            {t('looks.publish')}
          </Button>
        </div>
      )}
      {dialog === 'schedule' && <ScheduleDialog {...shared} />}
      {dialog === 'share' && <ShareDialog {...shared} />}
      {dialog === 'publish' && <PublishDialog {...shared} />}
      {dialog === 'delete' && <DeleteDialog {...shared} />}
    </section>
  );
}
