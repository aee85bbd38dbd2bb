import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Language } from '../../src/shared/languages.ts';
import { isLanguage, type Translate, translator } from './messages.ts';

interface LanguageChoice {
  readonly language: Language;
  readonly t: Translate;
  choose(language: Language): void;
}

const STORAGE_KEY = 'theme-scss.language';

const LanguageContext = createContext<LanguageChoice>({ language: 'en', t: translator('en'), choose: remember });

/** The page's language, its texts, and the way to change it. */
export function useLanguage(): LanguageChoice {
  return useContext(LanguageContext);
}

/** Starts with the language that the host asks for by `?lang=`, else the one chosen here earlier, else the negotiated one. */
export function LanguageProvider({ children }: { children: ComponentChildren }): JSX.Element {
  const [language, setLanguage] = useState(() => {
    const asked = new URLSearchParams(location.search).get('lang')?.split(/[-_]/)[0] ?? null;
    return [asked, recall(), document.documentElement.lang].find(isLanguage) ?? 'en';
  });
  const choice = useMemo<LanguageChoice>(
    () => ({
      language,
      t: translator(language),
      choose(next) {
        remember(next);
        setLanguage(next);
      },
    }),
    [language],
  );
  useLayoutEffect(() => {
    document.documentElement.lang = choice.language;
    document.title = choice.t('title');
  }, [choice]);
  return <LanguageContext.Provider value={choice}>{children}</LanguageContext.Provider>;
}

function recall(): string | null {
  try {
    return localStorage.getItem(STORAGE_KEY);
  } catch {
    return null;
  }
}

function remember(language: Language): void {
  try {
    localStorage.setItem(STORAGE_KEY, language);
  } catch {
    // Where the browser blocks storage, the choice lasts until the page is left.
  }
}
