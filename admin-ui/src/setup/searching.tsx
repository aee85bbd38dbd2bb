import type { JSX } from 'preact';
import { api } from '../api.ts';
import { ProgressBar } from '../controls/progress-bar.tsx';
import { useLanguage } from '../language.tsx';

/** How far the server has come in its search for stylesheets. */
export function Searching(): JSX.Element {
  const { t } = useLanguage();
  return (
    <ProgressBar
      ask={api.suggestProgress}
      label={t('setup.reading')}
      labelAt={({ done, total }) => t('setup.trying', { done, total })}
    />
  );
}
