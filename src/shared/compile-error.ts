import { type Advice, type Diagnostic, NOWHERE, type Place } from './diagnostic.ts';
import { type Code, message, type Params } from './messages.ts';

/** One of our own messages as a diagnostic. */
export function diagnose(code: Code, params: Params = {}, place: Partial<Place> = {}): Diagnostic {
  return { code, message: message(code, params), ...NOWHERE, ...place, params };
}

/** `diagnostic` with one of our own messages as its cure. */
export function advise(diagnostic: Diagnostic, code: Code, params: Params = {}): Diagnostic {
  return { ...diagnostic, advice: { code, message: message(code, params), params } };
}

/** A diagnostic that can be thrown. */
export class CompileError extends Error implements Diagnostic {
  override readonly name = 'CompileError';
  readonly code: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  readonly frame: string | null;
  readonly advice: Advice | undefined;
  readonly #diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.code = diagnostic.code;
    this.file = diagnostic.file;
    this.line = diagnostic.line;
    this.column = diagnostic.column;
    this.frame = diagnostic.frame;
    this.advice = diagnostic.advice;
    this.#diagnostic = diagnostic;
  }

  /** The diagnostic as plain data. */
  toJSON(): Diagnostic {
    return this.#diagnostic;
  }
}

/** One of our own messages, ready to throw. */
export function failure(code: Code, params?: Params, place?: Partial<Place>): CompileError {
  return new CompileError(diagnose(code, params, place));
}
