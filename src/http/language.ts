import type { FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { isCode, LANGUAGES, type Language, message } from '../shared/messages.ts';
import type { Diagnostic } from '../shared/types/index.ts';

/** The language that `request` asks for, of those that we have. */
export function languageOf(request: Pick<FastifyRequest, 'headers'>): Language {
  return (new Negotiator(request).language([...LANGUAGES]) ?? 'en') as Language;
}

/** `answer` as JSON, with each of our errors, warnings and pieces of advice in `language`, wherever in it they are. */
export function translatedJson(answer: unknown, language: Language): string {
  // Diagnostics are made in English.
  if (language === 'en') return JSON.stringify(answer);
  return JSON.stringify(answer, (_key, value) => (isOurs(value) ? translateDiagnostic(value, language) : value));
}

/** `diagnostic` with its cause and advice in `language`, as far as they are ours. Sass speaks English only. */
export function translateDiagnostic(diagnostic: Diagnostic, language: Language): Diagnostic {
  const { advice, params } = diagnostic;
  const cause = diagnostic.cause && translateDiagnostic(diagnostic.cause, language);
  const whole = cause ? { ...diagnostic, cause, params: { ...params, cause: cause.message } } : diagnostic;
  return { ...translate(whole, language), ...(advice && { advice: translate(advice, language) }) };
}

function translate<Text extends Pick<Diagnostic, 'code' | 'message' | 'params'>>(text: Text, language: Language): Text {
  const { code, params } = text;
  return params && isCode(code) ? { ...text, message: message(code, params, language) } : text;
}

/** A user's variables may well be named `code` and `message`, but none has an object as its value. */
function isOurs(value: Partial<Diagnostic> | null | undefined): value is Diagnostic {
  return typeof value?.code === 'string' && value.params instanceof Object;
}
