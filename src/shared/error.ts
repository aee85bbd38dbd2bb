import { diagnose, type Position } from './diagnostic.ts';
import { type Code, isCode, type Language, message, type Params } from './messages.ts';
import type { Diagnostic } from './types/index.ts';

/** A message as its code and parameters, before it is translated. */
export interface Problem {
  readonly code: Code;
  readonly params?: Params;
  /** Where in the field's text it is, counted from 1. */
  readonly position?: { readonly line: number; readonly column: number } | undefined;
}

/** Our only error class. With a `diagnostic` it is a compile error. Its message names the cause and the fix. */
export class ThemeScssError extends Error {
  override readonly name: string = 'ThemeScssError';
  readonly code: string;
  readonly params: Params;
  /** What is wrong with each field, by its dotted path: `pairs.0.cssPath`. */
  readonly fields: Readonly<Record<string, string>> | undefined;
  readonly #problems: Readonly<Record<string, Problem>> | undefined;
  readonly #diagnostic: Diagnostic | undefined;

  constructor(
    what: Code | Diagnostic,
    params: Params = {},
    more: { fields?: Record<string, Problem>; cause?: unknown } = {},
  ) {
    super('', more.cause === undefined ? undefined : { cause: more.cause });
    this.code = typeof what === 'string' ? what : what.code;
    this.params = params;
    this.#problems = more.fields;
    this.#diagnostic = typeof what === 'string' ? undefined : what;
    if (this.#diagnostic) Object.assign(this, this.#diagnostic, { name: 'CompileError' });
    else ({ message: this.message, fields: this.fields } = this.translate('en'));
  }

  /** A compile error as plain data. */
  get diagnostic(): Diagnostic | undefined {
    return this.#diagnostic;
  }

  toJSON(): object {
    return this.#diagnostic ?? { ...this };
  }

  /** The error as the HTTP API sends it. */
  translate(language: Language): { code: string; message: string; fields?: Record<string, string>; places?: object } {
    const { code } = this;
    if (!isCode(code)) return { code, message: this.message };
    if (!this.#problems) return { code, message: message(code, this.params, language) };
    const fields = Object.entries(this.#problems).map(
      ([field, problem]) => [field, message(problem.code, problem.params, language)] as const,
    );
    const details = fields.map(([field, text]) => (field ? `${field}: ${text}` : text)).join(' ');
    const positions = Object.entries(this.#problems).flatMap(([field, { position }]) =>
      position ? [[field, position]] : [],
    );
    return {
      code,
      message: message(code, { ...this.params, details }, language),
      fields: Object.fromEntries(fields),
      ...(positions.length > 0 && { places: Object.fromEntries(positions) }),
    };
  }
}

/** What is wrong with each field, by its dotted path, as a record or as entries. A field that is fine has no problem. */
type FieldProblems = Readonly<Record<string, FieldProblem>> | readonly (readonly [string, FieldProblem])[];
type FieldProblem = Problem | Code | undefined | false;

/** The error `code`, with a message for each field that has a problem. */
export function fieldError(problems: FieldProblems, code: Code = 'INVALID_INPUT'): ThemeScssError {
  const entries: (readonly [string, FieldProblem])[] = Array.isArray(problems) ? problems : Object.entries(problems);
  const fields = entries.flatMap(([field, problem]) =>
    problem ? [[field, typeof problem === 'string' ? { code: problem } : problem]] : [],
  );
  return new ThemeScssError(code, {}, { fields: Object.fromEntries(fields) });
}

/** Throws a `fieldError` if any field has a problem. */
export function refuseFields(problems: Readonly<Record<string, FieldProblem>>, code?: Code): void {
  if (Object.values(problems).some(Boolean)) throw fieldError(problems, code);
}

/** An error that has a diagnostic's fields. It is a compile's result, and is stored and shown with its position. */
export type CompileError = ThemeScssError & Diagnostic & { readonly diagnostic: Diagnostic };

/** Whether `error` is a compile error, as opposed to a rejected call or a bug. */
export function isCompileError(error: unknown): error is CompileError {
  return error instanceof ThemeScssError && error.diagnostic !== undefined;
}

/** A diagnostic, or one of our own messages, as an error to throw. */
export function compileError(what: Code | Diagnostic, params?: Params, position?: Partial<Position>): CompileError {
  return new ThemeScssError(typeof what === 'string' ? diagnose(what, params, position) : what) as CompileError;
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a system call failed, without the path that Node puts at the end: `ENOSPC: no space left on device`. */
export function causeOf(error: unknown): string {
  return error instanceof Error && 'syscall' in error ? (error.message.split(',')[0] as string) : messageOf(error);
}
