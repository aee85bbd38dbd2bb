// What all hosts other than Fastify share: our routes run on a Fastify app of our own, beside the host.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type AuthRequest, type PluginOptions, resolvePluginOptions } from '../http/options.ts';
import { isBelow, type Pages } from '../http/pages/pages.ts';
import { decodePath } from '../shared/paths.ts';
import { complain, validate } from '../shared/validation.ts';
import type { ThemeScss } from '../theme/service.ts';
import { mount } from './fastify/plugin.ts';
import { createInnerApp } from './inner-app.ts';
import type { Log } from './log.ts';

/** The plugin's options, and `log`. `authorize` and `requestHeaders` get the host's own objects. */
export interface GuestOptions<Args extends unknown[]> extends Omit<PluginOptions, 'authorize' | 'requestHeaders'> {
  readonly authorize?: (...args: Args) => boolean | Promise<boolean>;
  readonly requestHeaders?: (
    ...args: Args
  ) => Readonly<Record<string, string>> | Promise<Readonly<Record<string, string>>>;
  /** The host's logger. Default: warnings and errors go to the console. */
  readonly log?: Log;
}

/** What each host's handler has besides. */
export interface Handle {
  /** The theme's service: pairs, settings, compiling, and links for templates. */
  readonly themeScss: ThemeScss;
  /** Ends the event streams and the compilers, and closes the database. */
  close(): Promise<void>;
}

/** One request of the host. */
export interface Visit<Args> {
  /** What the host's `authorize` takes. */
  readonly args: Args;
  readonly headers: IncomingHttpHeaders;
  readonly ip: string | undefined;
}

/** Our half of a host. */
export interface Guest<Args> {
  readonly app: FastifyInstance;
  readonly pages: Pages;
  readonly handle: Handle;
  /** Whether `url` may be for one of our routes. */
  isOurs(url: string): boolean;
  /** Says whose `request` is, before it is handed to `app`. `giveBack` is called if no route of ours wants it after all. */
  expect(request: IncomingMessage, visit: Visit<Args>, giveBack: () => void): void;
  /** Whether a request for one of the host's pages is an admin's. */
  isAdmin(visit: Visit<Args>): Promise<boolean>;
}

const logSchema = z.object({
  log: z.custom<Log>().superRefine((log, context) => {
    const complete = typeof log?.warn === 'function' && typeof log.error === 'function';
    if (!complete) complain(context, 'WRONG_TYPE', { expected: '{ info, warn, error }' });
  }),
});

/**
 * Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged.
 * `onRequest` is told of each request that `app` gets, for a host that cannot call `expect` before.
 */
export async function createGuest<Args extends unknown[]>(
  {
    log = { warn: (line) => console.warn(line), error: (line) => console.error(line) },
    ...options
  }: GuestOptions<Args>,
  onRequest?: (request: IncomingMessage) => void,
): Promise<Guest<Args>> {
  validate(logSchema, { log }, 'INVALID_OPTIONS');
  const { http, theme: themeOptions } = resolvePluginOptions(options as PluginOptions<never, never>, process.env);
  const visits = new WeakMap<object, Visit<Args> & { giveBack?: () => void }>();
  const argsOf = ({ raw }: AuthRequest): Args => (visits.get(raw) as Visit<Args>).args;
  const app = createInnerApp(log, (request) => {
    onRequest?.(request);
    return visits.get(request);
  });
  const { authorize, requestHeaders } = options;
  const { theme, pages, access, assets } = await mount(app, {
    http: {
      ...http,
      authorize: authorize && ((request) => authorize(...argsOf(request))),
      requestHeaders: requestHeaders && ((request) => requestHeaders(...argsOf(request))),
    },
    theme: themeOptions,
  });
  await app.ready();
  return {
    app,
    pages,
    handle: { themeScss: theme, close: () => app.close() },
    isOurs: (url) => (isBelow(http.pagePath, url) || assets.claim(url) !== undefined) && isWellFormed(url),
    expect: (request, visit, giveBack) => void visits.set(request, { ...visit, giveBack }),
    isAdmin(visit) {
      const raw = {} as IncomingMessage;
      visits.set(raw, visit);
      return access.allowsOnHostPage({ raw, headers: visit.headers, ip: visit.ip ?? '', log: app.log });
    },
  };
}

/** Fastify would answer a path with a broken escape itself, and that is the host's to answer. */
function isWellFormed(url: string): boolean {
  const [path = ''] = url.split('?');
  return !path.includes('%') || decodePath(path) !== path;
}
