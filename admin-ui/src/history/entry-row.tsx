import type { JSX } from 'preact';
import type { TimelineEntry } from '../../../src/shared/types/history.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { formatMoment } from '../format.ts';
import { useLanguage } from '../language.tsx';
import type { Actions } from './actions.ts';
import { Summaries } from './summaries.tsx';

const ICONS = { failed: 'error', recovered: 'check', revert: 'undo', restore: 'undo' } as const;

interface EntryRowProps {
  readonly entry: TimelineEntry;
  readonly isUndone: boolean;
  readonly actions: Actions;
}

/** One entry of the journal: who changed what and when, and the way to undo it. */
export function EntryRow({ entry, isUndone, actions }: EntryRowProps): JSX.Element {
  const { t, language } = useLanguage();
  const { action, by, at, changes, total, canUndo = true } = entry;
  const isReport = action === 'failed' || action === 'recovered';
  const [title, time] = [t(`action.${action}`), formatMoment(at, language)];
  return (
    <li class={`tscss-build tscss-entry${action === 'failed' ? ' tscss-entry--failed' : ''}`}>
      <div class="tscss-build__head">
        <div class="tscss-build__facts">
          <p class="tscss-entry__title">
            <Icon name={ICONS[action as keyof typeof ICONS] ?? 'pencil'} />
            <strong>{title}</strong>
            {by && <span>{t('history.by', { name: by })}</span>}
            <time dateTime={at}>{time}</time>
          </p>
          <Summaries changes={changes} total={total} />
        </div>
        {isUndone && <span class="tscss-entry__state">{t('history.isUndone')}</span>}
        {!isUndone && !isReport && canUndo && (
          <div class="tscss-build__actions">
            <Button
              kind="quiet"
              icon="undo"
              label={t('history.undoNamed', { what: changes[0]?.name ?? title, time })}
              busy={actions.busy?.id === entry.id && 'action' in actions.busy}
              unavailable={actions.busy !== null}
              onClick={() => actions.undo(entry)}
            >
              {t('history.undo')}
            </Button>
          </div>
        )}
      </div>
    </li>
  );
}
