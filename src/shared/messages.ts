import fs from 'node:fs';
import { fillIn, type Language, type Params } from './languages.ts';
import type { Texts } from './types/texts.ts';

export { LANGUAGES, type Language, type Params } from './languages.ts';

/** The stable code of one of our own messages. */
export type Code = keyof Texts['server'];

const LOCALES = new URL('../../locales/', import.meta.url);

const catalogues: Partial<Record<Language, Texts['server']>> = {};

/** The texts of one language, by topic. */
export function topicsOf(language: Language): Texts[] {
  return fs
    .readdirSync(LOCALES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => JSON.parse(fs.readFileSync(new URL(`${name}/${language}.json`, LOCALES), 'utf8')));
}

function catalogue(language: Language): Texts['server'] {
  catalogues[language] ??= Object.assign({}, ...topicsOf(language).map(({ server }) => server));
  return catalogues[language] as Texts['server'];
}

/** Whether `code` is one of ours, and so has a translation. */
export function isCode(code: string): code is Code {
  return Object.hasOwn(catalogue('en'), code);
}

/** The text for `code`, with its `{placeholders}` filled in. */
export function message(code: Code, params: Params = {}, language: Language = 'en'): string {
  return fillIn(catalogue(language)[code], params);
}
