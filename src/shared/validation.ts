import type { z } from 'zod';
import { fieldError, type Problem } from './error.ts';
import { type Code, isCode, type Params } from './messages.ts';

/** Reports one of our own messages from inside a schema. */
export function complain(context: z.RefinementCtx, code: Code, params: Params = {}, path: PropertyKey[] = []): void {
  context.addIssue({ code: 'custom', message: code, params, path });
}

/** `input` as `schema` reads it. Otherwise throws `code`, with a message for each field, named by `label`. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  code: Code = 'INVALID_INPUT',
  label: (path: string[]) => string = (path) => path.join('.'),
): z.output<Schema> {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue): [string, Problem][] => {
    const path = issue.path.map(String);
    if (issue.code !== 'unrecognized_keys') return [[label(path), problemOf(issue)]];
    return issue.keys.map((key) => [label([...path, key]), { code: 'UNKNOWN_FIELD' }]);
  });
  const firsts = new Map<string, Problem>();
  for (const [field, problem] of problems) if (!firsts.has(field)) firsts.set(field, problem);
  throw fieldError([...firsts], code);
}

/** The message for `issue`. A schema names one of our messages by using its code as the error text. */
export function problemOf(issue: z.core.$ZodIssue): Problem {
  if (isCode(issue.message)) return { code: issue.message, params: issue.code === 'custom' ? issue.params : {} };
  if (issue.code === 'invalid_value') return { code: 'NOT_ALLOWED', params: { allowed: issue.values.join(', ') } };
  if (issue.code !== 'invalid_type' || issue.input === undefined) return { code: 'REQUIRED' };
  return { code: 'WRONG_TYPE', params: { expected: issue.expected } };
}

/** A check that a list or a record has no more than `limit` entries, or a text no more characters. */
export function atMost(limit: number, code?: Code): (value: object | string | null, context: z.RefinementCtx) => void {
  return (value, context) => {
    const isText = typeof value === 'string';
    const size = isText ? value.length : Object.keys(value ?? {}).length;
    if (size > limit) complain(context, code ?? (isText ? 'TOO_LONG' : 'TOO_MANY_ENTRIES_GIVEN'), { limit });
  };
}
