import type { PairStatus } from '../../../src/shared/types/index.ts';
import type { DesignForm } from '../design/form.ts';

/** What is wrong with a pair's custom SCSS. Its line and column are counted from 1. */
export interface Problem {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** The error in a pair's draft. Without a draft it is the error in the saved text, which a theme update may have broken. */
export function problemOf(form: DesignForm, { cssPath, error }: PairStatus): Problem | undefined {
  const field = `customScss.${cssPath}`;
  const message = form.errors[field];
  if (message) return { message, ...form.positions[field] };
  if (error?.code !== 'CUSTOM_SCSS_FAILED' || form.changes.customScss?.[cssPath] !== undefined) return undefined;
  return { message: error.message, line: error.line ?? undefined, column: error.column ?? undefined };
}
