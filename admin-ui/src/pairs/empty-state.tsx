import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Pair } from '../../../src/shared/types.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';

interface EmptyStateProps {
  readonly editable: boolean;
  readonly busy: boolean;
  readonly onAdd: (pair: Pair) => void;
}

/** Stands in for an empty list, and offers the entry files that the theme has. */
export function EmptyState({ editable, busy, onAdd }: EmptyStateProps): JSX.Element {
  const { t } = useLanguage();
  const [found, setFound] = useState<readonly Pair[] | 'searching' | 'failed'>('searching');

  useEffect(() => {
    if (!editable) return;
    api.entries().then(
      ({ entries }) => setFound(entries),
      () => setFound('failed'),
    );
  }, [editable]);

  const entries = typeof found === 'string' ? [] : found;
  const hint = typeof found === 'string' ? found : entries.length > 0 ? 'found' : 'none';
  return (
    <div class="tscss-empty">
      <span class="tscss-emblem">
        <Icon name="file" />
      </span>
      <h3 class="tscss-empty__title">{t('empty.title')}</h3>
      {editable && <p class="tscss-empty__text">{t(`empty.${hint}`)}</p>}
      {entries.length > 0 && (
        <ul class="tscss-entries">
          {entries.map((entry) => (
            <li key={entry.scssPath} class="tscss-entries__item">
              <p class="tscss-entries__paths">
                <code>{entry.scssPath}</code>
                <Icon name="right" />
                <code>{entry.cssPath}</code>
              </p>
              <Button
                icon="plus"
                label={t('empty.addNamed', { path: entry.scssPath })}
                unavailable={busy}
                onClick={() => onAdd(entry)}
              >
                {t('empty.add')}
              </Button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
