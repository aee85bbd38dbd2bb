import type { JSX } from 'preact';
import type { Refusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';

/** Stands in for the page when the server cannot give its state. */
export function Failure({ refusal, onRetry }: { refusal: Refusal; onRetry: () => void }): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-card tscss-gate">
      <span class="tscss-emblem tscss-emblem--danger">
        <Icon name="warning" />
      </span>
      <h1 class="tscss-gate__title">{t('failure.title')}</h1>
      <p class="tscss-gate__text" role="alert">
        {refusal.message}
      </p>
      <Button onClick={onRetry}>{t('failure.retry')}</Button>
    </div>
  );
}
