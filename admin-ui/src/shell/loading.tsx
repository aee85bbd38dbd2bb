import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';

/** The outline of the page, until the state arrives. */
export function Loading(): JSX.Element {
  const { t } = useLanguage();
  return (
    <div aria-busy="true">
      <h1 class="tscss-title">{t('title')}</h1>
      <p class="tscss-lead">{t('loading')}</p>
      <div class="tscss-skeleton" />
      <div class="tscss-skeleton" />
    </div>
  );
}
