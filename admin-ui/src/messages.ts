import { fillIn, type Language, type Params } from '../../src/shared/languages.ts';
import type { Texts } from '../../src/shared/types/texts.ts';

/** The name of one of the page's texts. */
export type MessageKey = keyof Texts['page'];

/** Looks a text up in one language and fills its placeholders. */
export type Translate = (key: MessageKey, params?: Params) => string;

/** Each language under its own name, so that people find theirs whatever the page shows. */
export const LANGUAGE_NAMES: Readonly<Record<Language, string>> = { en: 'English', de: 'Deutsch' };

const MESSAGES: Record<Language, Texts['page']> = {
  en: merged(import.meta.glob('../../locales/*/en.json', { import: 'page', eager: true })),
  de: merged(import.meta.glob('../../locales/*/de.json', { import: 'page', eager: true })),
};

function merged(topics: Record<string, unknown>): Texts['page'] {
  return Object.assign({}, ...Object.values(topics));
}

/** Whether the page speaks the language with this code. */
export function isLanguage(code: string | null): code is Language {
  return code !== null && Object.hasOwn(LANGUAGE_NAMES, code);
}

/** The page's texts in `language`. */
export function translator(language: Language): Translate {
  return (key, params = {}) => fillIn(MESSAGES[language][key], params);
}
