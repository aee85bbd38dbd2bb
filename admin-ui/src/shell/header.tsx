import type { JSX } from 'preact';
import { LANGUAGES } from '../../../src/shared/languages.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { Segments } from '../controls/segments.tsx';
import { FRAMED, host } from '../host.ts';
import { useLanguage } from '../language.tsx';
import { LANGUAGE_NAMES } from '../messages.ts';
import type { View } from '../route.ts';
import { hrefOf } from '../route.ts';

const LANGUAGE_OPTIONS = LANGUAGES.map((code) => ({ value: code, label: LANGUAGE_NAMES[code], lang: code }));

interface HeaderProps {
  readonly views: readonly View[];
  readonly view: View | null;
  readonly canSignOut: boolean;
}

/**
 * The bar above every view, with the way back, the language switch and Sign out. With a `view` it has the navigation
 * too. In a frame the host has a header of its own, so only a row of links is left.
 */
export function Header({ views, view, canSignOut }: HeaderProps): JSX.Element | null {
  const { t, language, choose } = useLanguage();
  const { run } = useAction();
  const signOut = (): unknown => run(() => api.signOut().then(() => location.reload()));

  const navigation = view && <Navigation views={views} current={view} />;
  const back = host.backUrl && (
    <a class="tscss-button tscss-button--quiet tscss-back" href={host.backUrl} target="_top" title={t('back')}>
      <Icon name="left" />
      <span class="tscss-back__text">{t('back')}</span>
    </a>
  );
  const signOutButton = canSignOut && (
    <Button kind="quiet" onClick={signOut}>
      {t('signOut')}
    </Button>
  );

  if (FRAMED) {
    if (!navigation && !back) return null;
    return (
      <div class="tscss-tabs">
        {navigation}
        {back}
        {signOutButton}
      </div>
    );
  }
  return (
    <header class="tscss-header">
      <div class="tscss-header__bar">
        <p class="tscss-brand">
          <span class="tscss-brand__mark">
            <Icon name="braces" />
          </span>
          <span class="tscss-brand__name">theme-scss</span>
        </p>
        {navigation}
        {back}
        <Segments name="language" label={t('language')} options={LANGUAGE_OPTIONS} value={language} onChange={choose} />
        {signOutButton}
      </div>
    </header>
  );
}

/** The links between the views. */
function Navigation({ views, current }: { views: readonly View[]; current: View }): JSX.Element {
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
