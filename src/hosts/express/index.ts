// The entry point of `theme-scss/middleware`: the plugin's routes and page handling, for Express.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import { type PluginOptions, resolvePluginOptions } from '../../http/options.ts';
import { isBelow } from '../../http/pages/pages.ts';
import { complain, validate } from '../../shared/validation.ts';
import type { ThemeScss } from '../../theme/service.ts';
import { mount } from '../fastify/plugin.ts';
import { createInnerApp, type HostRequest } from '../inner-app.ts';
import type { Log } from '../log.ts';
import { PageResponse } from './page-response.ts';

/** The plugin's options, and `log`. `authorize` gets the host's own request. */
export interface MiddlewareOptions<Request = IncomingMessage> extends PluginOptions<Request> {
  /** The host's logger. Default: warnings and errors go to the console. */
  readonly log?: Log;
}

/** A handler for `app.use`. */
export interface Middleware {
  (request: IncomingMessage, response: ServerResponse, next: () => void): void;
  /** The theme's service: pairs, settings, compiling, and links for templates. */
  readonly themeScss: ThemeScss;
  /** Ends the event streams and the compilers, and closes the database. */
  close(): Promise<void>;
}

const logSchema = z.object({
  log: z.custom<Log>().superRefine((log, context) => {
    const complete = typeof log?.warn === 'function' && typeof log.error === 'function';
    if (!complete) complain(context, 'WRONG_TYPE', { expected: '{ info, warn, error }' });
  }),
});

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createMiddleware<Request = IncomingMessage>({
  log = { warn: (line) => console.warn(line), error: (line) => console.error(line) },
  ...options
}: MiddlewareOptions<Request> = {}): Promise<Middleware> {
  validate(logSchema, { log }, 'INVALID_OPTIONS');
  const { http, theme: themeOptions } = resolvePluginOptions(options, process.env);
  const { authorize } = options;
  const onward = new WeakMap<IncomingMessage, () => void>();
  const app = createInnerApp(log, (request) => onward.get(request)?.());
  const { theme, pages, access, assets } = await mount(app, {
    http: { ...http, authorize: authorize && (({ raw }) => authorize(raw as Request)) },
    theme: themeOptions,
  });
  await app.ready();

  const handler = (raw: HostRequest, response: ServerResponse, next: () => void): void => {
    // Express changes the URL as the request goes through its routers.
    const { method = 'GET', url = '/', headers, socket } = raw;
    const request = { method, url, headers, socket };
    const toHost = (): void => {
      const isAdmin = (): Promise<boolean> =>
        access.allowsOnHostPage({ raw, headers, ip: raw.ip ?? socket.remoteAddress ?? '', log: app.log });
      pages.hideConditions(request);
      new PageResponse(pages, request, response, isAdmin);
      next();
    };
    if (isBelow(`${http.adminPrefix}/scss`, url) || assets.claim(url)) {
      onward.set(raw, toHost);
      app.routing(raw, response);
    } else toHost();
  };
  return Object.assign(handler, { themeScss: theme, close: () => app.close() });
}
