import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import { hrefOf, VIEWS, type View } from '../route.ts';

/** The links between the views. */
export function Navigation({ current }: { current: View }): JSX.Element {
  const { t } = useLanguage();
  return (
    <nav class="tscss-nav" aria-label={t('views')}>
      {VIEWS.map((view) => (
        <a key={view} class="tscss-nav__link" href={hrefOf(view)} aria-current={view === current ? 'page' : undefined}>
          {t(`view.${view}`)}
        </a>
      ))}
    </nav>
  );
}
