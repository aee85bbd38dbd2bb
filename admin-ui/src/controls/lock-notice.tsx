import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import { Icon } from './icon.tsx';

/** Says what makes a value read-only. `source` is an environment variable's name, or `code`. */
export function LockNotice({ source }: { source: string }): JSX.Element {
  const { t } = useLanguage();
  const [before, after] = t('locked.environment').split('{variable}');
  return (
    <p class="tscss-lock">
      <Icon name="lock" />
      {source === 'code' ? (
        t('locked.code')
      ) : (
        <span>
          {before}
          <code>{source}</code>
          {after}
        </span>
      )}
    </p>
  );
}
