// What all hosts other than Fastify share: our routes run on a Fastify app of our own, beside the host.
import { z } from 'zod';
import { SHARE_PATH } from '../design/looks/looks.ts';
import { type AuthRequest, type PluginOptions, resolvePluginOptions } from '../http/options.ts';
import type { Visitor } from '../http/pages/adapter.ts';
import type { Pages } from '../http/pages/pages.ts';
import { isBelow, pathOf } from '../http/request.ts';
import type { ThemeScss } from '../service.ts';
import { decodePath } from '../shared/paths.ts';
import { complain, validate } from '../shared/validation.ts';
import { mount } from './fastify/plugin.ts';
import { InnerApp, type Visit } from './inner-app.ts';
import type { Log } from './log.ts';

/** The options that are functions of a request. */
const CALLBACKS = ['authorize', 'authorizeDesigner', 'userName', 'look', 'requestHeaders'] as const;

type Callbacks<Args extends unknown[]> = {
  readonly [Name in (typeof CALLBACKS)[number]]?: (...args: Args) => ReturnType<NonNullable<PluginOptions[Name]>>;
};

/** The plugin's options, and `log`. Those that are functions of a request get the host's own objects. */
export interface GuestOptions<Args extends unknown[]>
  extends Omit<PluginOptions, keyof Callbacks<Args>>,
    Callbacks<Args> {
  /** The host's logger. Default: warnings and errors go to the console. */
  readonly log?: Log;
}

/** The members that every host's handler has, besides being a function. */
export interface Handle {
  /** The theme's service: pairs, settings, compiling, and links for templates. */
  readonly themeScss: ThemeScss;
  /** Ends the event streams and the compilers, and closes the database. */
  close(): Promise<void>;
}

/** What an adapter uses to hand its host's requests and pages to us. */
export interface Guest<Args> {
  readonly app: InnerApp<Args>;
  readonly pages: Pages;
  readonly handle: Handle;
  /** Whether `url` may be for one of our routes. */
  isOurs(url: string): boolean;
  /** Whether one of our URLs is for a file that any cache may keep, as opposed to the admin page and its API. */
  isFile(url: string): boolean;
  /** What the host can tell about a request for one of its pages. */
  visitorOf(visit: Visit<Args>): Visitor;
}

const logSchema = z.object({
  log: z.custom<Log>().superRefine((log, context) => {
    const complete = typeof log?.warn === 'function' && typeof log.error === 'function';
    if (!complete) complain(context, 'WRONG_TYPE', { expected: '{ info, warn, error }' });
  }),
});

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createGuest<Args extends unknown[]>({
  log = { warn: (line) => console.warn(line), error: (line) => console.error(line) },
  ...options
}: GuestOptions<Args>): Promise<Guest<Args>> {
  validate(logSchema, { log }, 'INVALID_OPTIONS');
  const { http, theme: themeOptions } = resolvePluginOptions(options as PluginOptions<never, never>, process.env);
  const app = new InnerApp<Args>(log);
  const callbacks = CALLBACKS.map((name) => {
    const callback = options[name];
    return [name, callback && ((request: AuthRequest) => callback(...app.visitOf(request).args))];
  });
  const { theme, pages, access, assets } = await mount(app.fastify, {
    http: { ...http, ...Object.fromEntries(callbacks), hostNonce: (request) => app.visitOf(request).nonce },
    theme: themeOptions,
  });
  await app.fastify.ready();
  return {
    app,
    pages,
    handle: { themeScss: theme, close: () => app.fastify.close() },
    isOurs: (url) =>
      (isBelow(http.pagePath, url) || isBelow(http.publicPath + SHARE_PATH, url) || assets.claim(url) !== undefined) &&
      isWellFormed(pathOf(url)),
    isFile: (url) => !isBelow(http.pagePath, url) || isBelow(`${http.pagePath}/assets`, url),
    visitorOf: (visit) => access.visitorOf(app.requestFor(visit)),
  };
}

/** Fastify would refuse a path with a malformed escape, but such a request is the host's to answer. */
function isWellFormed(path: string): boolean {
  return !path.includes('%') || decodePath(path) !== path;
}
