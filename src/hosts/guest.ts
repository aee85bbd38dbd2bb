// What all hosts other than Fastify share: our routes run on a Fastify app of our own, beside the host.

import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import type { FastifyInstance, InjectOptions, LightMyRequestResponse } from 'fastify';
import { z } from 'zod';
import { SHARE_PATH } from '../design/looks/looks.ts';
import type { Visitor } from '../http/message.ts';
import { type AuthRequest, type PluginOptions, resolvePluginOptions } from '../http/options.ts';
import { isBelow, type Pages } from '../http/pages/pages.ts';
import type { ThemeScss } from '../service.ts';
import { decodePath } from '../shared/paths.ts';
import { complain, validate } from '../shared/validation.ts';
import { mount } from './fastify/plugin.ts';
import { createInnerApp } from './inner-app.ts';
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

/** One request of the host. */
export interface Visit<Args> {
  /** What the host's `authorize` takes. */
  readonly args: Args;
  readonly headers: IncomingHttpHeaders;
  readonly ip: string | undefined;
  /** The nonce of a policy that the host adds to every response after us. */
  readonly nonce?: string | undefined;
  /** Whether the host has read the body, and has kept no copy. */
  readonly isBodyLost?: boolean;
  /** The connection, if the host exposes it. */
  readonly socket?: Socket;
}

/** The response of one of our routes, for the host to send. */
export interface Answer {
  readonly status: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** Null if the response has none. */
  readonly body: Readable | null;
}

/** What an adapter uses to hand its host's requests and pages to us. */
export interface Guest<Args> {
  readonly app: FastifyInstance;
  readonly pages: Pages;
  readonly handle: Handle;
  /** Whether `url` may be for one of our routes. */
  isOurs(url: string): boolean;
  /** Ties `request` to the host's own, before it is handed to `app`. `giveBack` is called if none of our routes matches. */
  expect(request: IncomingMessage, visit: Visit<Args>, giveBack: () => void): void;
  /** Whether `url` is for a file that any cache may keep, as opposed to the admin page and its API. */
  isFile(url: string): boolean;
  /** What our routes answer, or undefined if the request is the host's after all. */
  answer(
    method: string,
    url: string,
    visit: Visit<Args>,
    body: Buffer | Readable | undefined,
  ): Promise<Answer | undefined>;
  /** What the host can tell about a request for one of its pages. */
  visitorOf(visit: Visit<Args>): Visitor;
}

const logSchema = z.object({
  log: z.custom<Log>().superRefine((log, context) => {
    const complete = typeof log?.warn === 'function' && typeof log.error === 'function';
    if (!complete) complain(context, 'WRONG_TYPE', { expected: '{ info, warn, error }' });
  }),
});

/** The header that tells the inner app which of our calls an injected request belongs to. */
const CALL_HEADER = 'x-theme-scss-call';
const HOP_BY_HOP = /^(connection|keep-alive|transfer-encoding)$/;
/** The statuses of responses that must not have a body. */
export const NO_BODY = [204, 205, 304];

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createGuest<Args extends unknown[]>({
  log = { warn: (line) => console.warn(line), error: (line) => console.error(line) },
  ...options
}: GuestOptions<Args>): Promise<Guest<Args>> {
  validate(logSchema, { log }, 'INVALID_OPTIONS');
  const { http, theme: themeOptions } = resolvePluginOptions(options as PluginOptions<never, never>, process.env);
  const visits = new WeakMap<object, Visit<Args> & { giveBack?: () => void }>();
  const calls = new Map<unknown, (request: IncomingMessage) => void>();
  const argsOf = ({ raw }: AuthRequest): Args => (visits.get(raw) as Visit<Args>).args;
  const app = createInnerApp(log, (request) => {
    calls.get(request.headers[CALL_HEADER])?.(request);
    return visits.get(request);
  });
  const callbacks = CALLBACKS.map((name) => {
    const callback = options[name];
    return [name, callback && ((request: AuthRequest) => callback(...argsOf(request)))];
  });
  const { theme, pages, access, assets } = await mount(app, {
    http: {
      ...http,
      hostNonce: ({ raw }) => visits.get(raw)?.nonce,
      ...Object.fromEntries(callbacks),
    },
    theme: themeOptions,
  });
  await app.ready();
  return {
    app,
    pages,
    handle: { themeScss: theme, close: () => app.close() },
    isOurs: (url) =>
      (isBelow(http.pagePath, url) || isBelow(http.publicPath + SHARE_PATH, url) || assets.claim(url) !== undefined) &&
      isWellFormed(url),
    expect: (request, visit, giveBack) => void visits.set(request, { ...visit, giveBack }),
    isFile: (url) => !isBelow(http.pagePath, url) || isBelow(`${http.pagePath}/assets`, url),
    async answer(method, url, visit, payload) {
      const id = randomUUID();
      const givenBack = new Promise<undefined>((resolve) =>
        calls.set(id, (raw) => {
          visits.set(raw, { ...visit, giveBack: () => resolve(undefined) });
          // Our routes ask the connection whether it is encrypted, and whether its server still listens.
          const { encrypted, server } = Object(visit.socket) as { encrypted?: boolean; server?: object };
          Object.assign(raw.socket, { encrypted, server });
        }),
      );
      const { 'content-length': _, 'transfer-encoding': __, ...given } = visit.headers;
      const headers = {
        ...given,
        ...(payload instanceof Readable && { 'transfer-encoding': 'chunked' }),
        [CALL_HEADER]: id,
      };
      const injected = app.inject({
        method: method as InjectOptions['method'],
        url,
        headers,
        payload,
        payloadAsStream: true,
      });
      const response = await Promise.race([injected, givenBack]).finally(() => calls.delete(id));
      return response && answerOf(response, method);
    },
    visitorOf(visit) {
      const raw = {} as IncomingMessage;
      visits.set(raw, visit);
      return access.visitorOf({ raw, headers: visit.headers, ip: visit.ip ?? '', log: app.log });
    },
  };
}

function answerOf(response: LightMyRequestResponse, method: string): Answer {
  const headers = Object.entries(response.headers)
    .filter(([name]) => !HOP_BY_HOP.test(name))
    .flatMap(([name, value]) => [value ?? []].flat().map((one) => [name, String(one)] as const));
  // A reader that goes away, as from the event stream, ends our response too.
  const stream = response.stream().once('close', () => response.raw.res.emit('close'));
  const isEmpty = NO_BODY.includes(response.statusCode) || method === 'HEAD';
  if (isEmpty) stream.resume();
  return { status: response.statusCode, headers, body: isEmpty ? null : stream };
}

/** Fastify would answer a path with a broken escape itself, and that is the host's to answer. */
function isWellFormed(url: string): boolean {
  const [path = ''] = url.split('?');
  return !path.includes('%') || decodePath(path) !== path;
}
