import type { ComponentChildren, JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import { Button } from './button.tsx';
import { Icon, type IconName } from './icon.tsx';

interface NoticeProps {
  readonly tone?: 'neutral' | 'warning' | 'danger';
  /** A warning and a danger have an icon of their own. */
  readonly icon?: IconName;
  readonly children: ComponentChildren;
}

/** A box with a sentence that explains how things stand. */
export function Notice({ tone = 'neutral', icon, children }: NoticeProps): JSX.Element {
  return (
    <div class={`tscss-notice tscss-notice--${tone}`}>
      <Icon name={icon ?? (tone === 'danger' ? 'error' : 'warning')} />
      <div class="tscss-notice__text">{children}</div>
    </div>
  );
}

/** Says why a request has failed. Screen readers read it out at once. */
export function Alert({ message, onRetry }: { message: string; onRetry?: () => void }): JSX.Element {
  const { t } = useLanguage();
  return (
    <Notice tone="danger">
      <p role="alert">{message}</p>
      {onRetry && <Button onClick={onRetry}>{t('failure.retry')}</Button>}
    </Notice>
  );
}
