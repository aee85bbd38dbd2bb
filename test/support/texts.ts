import { type Language, topicsOf } from '../../src/shared/messages.ts';
import type { Texts } from '../../src/shared/types/texts.ts';

function textsOf(language: Language): Texts {
  const merged = (part: keyof Texts) => Object.assign({}, ...topicsOf(language).map((topic) => topic[part]));
  return { server: merged('server'), page: merged('page') };
}

export const en = textsOf('en');
export const de = textsOf('de');
