import { page as de } from '../../locales/de.json';
import { page as en } from '../../locales/en.json';

/** The name of one of the page's texts. */
export type MessageKey = keyof typeof en;

/** The values for a text's `{name}` placeholders. */
export type Params = Readonly<Record<string, string | number>>;

/** Looks a text up in one language and fills its placeholders. */
export type Translate = (key: MessageKey, params?: Params) => string;

/** Each language under its own name, so that people find theirs whatever the page shows. */
export const LANGUAGES = { en: 'English', de: 'Deutsch' } as const;

/** A language that the page speaks. */
export type Language = keyof typeof LANGUAGES;

const MESSAGES: Record<Language, Record<MessageKey, string>> = { en, de };

/** Whether the page speaks the language with this code. */
export function isLanguage(code: string | null): code is Language {
  return code !== null && Object.hasOwn(LANGUAGES, code);
}

/** The page's texts in `language`. */
export function translator(language: Language): Translate {
  return (key, params = {}) =>
    MESSAGES[language][key].replace(/\{(\w+)\}/g, (placeholder, name: string) => String(params[name] ?? placeholder));
}
