import type { JSX } from 'preact';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { scheduleOf } from '../looks/times.ts';
import type { Theme } from '../theme.ts';
import { differences } from './edits.ts';
import type { DesignForm } from './form.ts';

/** More live looks than this are only counted. The list of looks has the details. */
const NAMED_LOOKS = 3;

/** Says when a restored build or a live look keeps visitors from getting the site's design as it is shown here. */
export function Reach({ theme, form }: { theme: Theme; form: DesignForm }): JSX.Element | null {
  const { t, language } = useLanguage();
  const { pairs, settings } = theme.state;
  // A pair is held after a restore, or while this server waits for a deploy. Only in the second case it has changes.
  const restored = pairs.filter(({ state, changes }) => state === 'held' && changes.length === 0);
  const live = (form.looks.list ?? []).filter(
    ({ state, changes }) => state === 'active' && differences(settings, changes).length > 0,
  );
  if (form.look || restored.length + live.length === 0) return null;
  const looks =
    live.length > NAMED_LOOKS
      ? [t('reach.looks', { count: live.length })]
      : live.map((look) => t('reach.look', { name: look.name, schedule: scheduleOf(look, t, language) }));
  return (
    <div class="tscss-reach">
      {restored.length > 0 && (
        <Notice icon="pause" tone="warning">
          {t('reach.restored', { paths: restored.map(({ cssPath }) => cssPath).join(', ') })}
        </Notice>
      )}
      {live.length > 0 && <Notice icon="clock">{[...looks, t('reach.covers')].join(' ')}</Notice>}
    </div>
  );
}
