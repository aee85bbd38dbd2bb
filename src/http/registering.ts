// What our Fastify plugins share.
import type { FastifyBaseLogger } from 'fastify';
import { z } from 'zod';
import { formatBriefly } from '../shared/diagnostic.ts';
import type { Diagnostic } from '../shared/types/index.ts';

/** An option that is a path in URLs. It comes out with a slash in front and none behind, and empty for the root. */
export const urlPath = z
  .string()
  .transform((typed) => `/${typed.trim()}/`.replace(/\/+/g, '/').slice(0, -1))
  .refine((path) => /^(\/(?!\.\.?(\/|$))[\w.~-]+)*$/.test(path), 'NOT_A_URL_PATH');

/** `options` without those that Fastify's `register` takes for any plugin, and without `more`. */
export function withoutRegisterOptions(options: object, more: readonly string[] = []): object {
  const dropped = ['prefix', 'logLevel', 'logSerializers', ...more];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !dropped.includes(name)));
}

/** Writes a compile error to the host's log, on one line. */
export function logDiagnostic(log: FastifyBaseLogger, error: Diagnostic): void {
  log.error({ code: error.code }, `theme-scss: ${formatBriefly(error)}`);
}
