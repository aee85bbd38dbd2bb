import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import { hrefOf, type View } from '../route.ts';

/** The links between the views. */
export function Navigation({ views, current }: { views: readonly View[]; current: View }): JSX.Element {
  const { t } = useLanguage();
  return (
    <nav class="tscss-nav" aria-label={t('views')}>
      {views.map((view) => (
        <a key={view} class="tscss-nav__link" href={hrefOf(view)} aria-current={view === current ? 'page' : undefined}>
          {t(`view.${view}`)}
        </a>
      ))}
    </nav>
  );
}
