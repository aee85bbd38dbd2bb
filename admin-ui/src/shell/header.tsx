import type { JSX } from 'preact';
import { api, asRefusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { Segments } from '../controls/segments.tsx';
import { useLanguage } from '../language.tsx';
import { isLanguage, LANGUAGES } from '../messages.ts';
import type { View } from '../route.ts';
import { Navigation } from './navigation.tsx';
import { useAnnounce } from './toasts.tsx';

const LANGUAGE_OPTIONS = Object.keys(LANGUAGES)
  .filter(isLanguage)
  .map((code) => ({ value: code, label: LANGUAGES[code], lang: code }));

/** The bar above every view, with the language switch and Sign out. With a `view` it has the navigation too. */
export function Header({ view, canSignOut }: { view: View | null; canSignOut: boolean }): JSX.Element {
  const { t, language, choose } = useLanguage();
  const announce = useAnnounce();

  async function signOut(): Promise<void> {
    try {
      await api.signOut();
      location.reload();
    } catch (error) {
      announce('alert', asRefusal(error).message);
    }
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
        {view && <Navigation current={view} />}
        <Segments name="language" label={t('language')} options={LANGUAGE_OPTIONS} value={language} onChange={choose} />
        {canSignOut && (
          <Button kind="quiet" onClick={signOut}>
            {t('signOut')}
          </Button>
        )}
      </div>
    </header>
  );
}
