import type { FastifyBaseLogger } from 'fastify';
import { ThemeScssError } from '../shared/error.ts';

/** The host's logger. Each method gets one line of text, which `console`, pino and winston all take. */
export interface Log {
  info?(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** Wraps `log` in the interface of pino, which Fastify expects. */
export function fastifyLogger(log: Log): FastifyBaseLogger {
  const ignore = (): void => undefined;
  const to =
    (level: keyof Log) =>
    (details: unknown, message = String(details)): void => {
      const { err } = Object(details) as { err?: unknown };
      const cause = err instanceof ThemeScssError ? err.message : err instanceof Error ? err.stack : undefined;
      log[level]?.(cause && !message.includes(cause) ? `${message}: ${cause}` : message);
    };
  const logger: FastifyBaseLogger = {
    level: 'info',
    silent: ignore,
    trace: ignore,
    debug: ignore,
    // Fastify's own lines about each request are left out, since the host logs those.
    info: (details: unknown, message?: string) => message?.startsWith('theme-scss') && to('info')(details, message),
    warn: to('warn'),
    error: to('error'),
    fatal: to('error'),
    child: () => logger,
  };
  return logger;
}
