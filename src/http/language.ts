import type { FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { isCode, LANGUAGES, type Language, message } from '../shared/messages.ts';
import type { Diagnostic, PairStatus } from '../shared/types/index.ts';

/** The language that `request` asks for, of those that we have. */
export function languageOf(request: Pick<FastifyRequest, 'headers'>): Language {
  return (new Negotiator(request).language([...LANGUAGES]) ?? 'en') as Language;
}

/** `diagnostic` in `language`, if it is one of ours. Sass speaks English only. */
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

/** `pairs` with their errors and warnings in the language of `request`. */
export function translatePairs<Status extends PairStatus>(pairs: readonly Status[], request: FastifyRequest): Status[] {
  const language = languageOf(request);
  return pairs.map((pair) => ({
    ...pair,
    error: pair.error && translateDiagnostic(pair.error, language),
    warnings: pair.warnings.map((warning) => translateDiagnostic(warning, language)),
  }));
}
