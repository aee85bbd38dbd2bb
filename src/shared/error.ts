import { type Code, type Language, message, type Params } from './messages.ts';

/** A message that is not yet in any language. */
export interface Problem {
  readonly code: Code;
  readonly params?: Params;
}

/** A refusal, or a fault that is not in a stylesheet. Its message names the cause and the cure. */
export class ThemeScssError extends Error {
  override readonly name = 'ThemeScssError';
  readonly code: Code;
  readonly params: Params;
  /** What is wrong with each field, by its dotted path: `pairs.0.cssPath`. */
  readonly fields: Readonly<Record<string, string>> | undefined;
  readonly #problems: Readonly<Record<string, Problem>> | undefined;

  constructor(code: Code, params: Params = {}, more: { fields?: Record<string, Problem>; cause?: unknown } = {}) {
    super('', more.cause === undefined ? undefined : { cause: more.cause });
    this.code = code;
    this.params = params;
    this.#problems = more.fields;
    const english = this.translate('en');
    this.message = english.message;
    this.fields = english.fields;
  }

  /** The error as the HTTP API sends it. */
  translate(language: Language): { code: Code; message: string; fields?: Record<string, string> } {
    const { code } = this;
    if (!this.#problems) return { code, message: message(code, this.params, language) };
    const fields = Object.entries(this.#problems).map(
      ([field, problem]) => [field, message(problem.code, problem.params, language)] as const,
    );
    const details = fields.map(([field, text]) => (field ? `${field}: ${text}` : text)).join(' ');
    return { code, message: message(code, { ...this.params, details }, language), fields: Object.fromEntries(fields) };
  }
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
