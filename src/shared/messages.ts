import { createRequire } from 'node:module';
import type en from '../../locales/en.json';

export const LANGUAGES = ['en', 'de'] as const;
export type Language = (typeof LANGUAGES)[number];

/** The stable code of one of our own messages. */
export type Code = keyof typeof en.server;
export type Params = Readonly<Record<string, string | number>>;

const require = createRequire(import.meta.url);

function catalogue(language: Language): Record<Code, string> {
  return (require(`../../locales/${language}.json`) as typeof en).server;
}

/** Whether `code` is one of ours, and so has a translation. */
export function isCode(code: string): code is Code {
  return Object.hasOwn(catalogue('en'), code);
}

/** The text for `code`, with its `{placeholders}` filled in. */
export function message(code: Code, params: Params = {}, language: Language = 'en'): string {
  return catalogue(language)[code].replace(/\{(\w+)\}/g, (whole, name: string) => String(params[name] ?? whole));
}
