import type { JSX } from 'preact';
import { api } from '../api.ts';
import { ProgressBar } from '../controls/progress-bar.tsx';
import { useLanguage } from '../language.tsx';

/** How far the server has come with a dry run. */
export function Checking(): JSX.Element {
  const { t } = useLanguage();
  return (
    <ProgressBar
      ask={api.effectsProgress}
      label={t('effects.working')}
      labelAt={({ done, total }) => t('effects.progress', { done, total })}
    />
  );
}
