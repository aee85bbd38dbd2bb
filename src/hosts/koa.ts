// The entry point of `theme-scss/koa`, for Koa 2 and 3.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { streamOf } from '../http/pages/body-rewriter.ts';
import { type Rewrite, rewritePage } from '../http/pages/rewrite.ts';
import { headOf } from './express/arguments.ts';
import { createGuest, type Guest, type GuestOptions, type Handle, type Visit } from './guest.ts';

/** As much of Koa's `ctx` as we use. */
export interface KoaContext {
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly request: object;
  readonly ip: string;
  status: number;
  body: unknown;
  respond?: boolean | undefined;
}

/** The plugin's options, and `log`. `authorize` and `requestHeaders` get Koa's `ctx`. */
export interface KoaOptions<Context = KoaContext> extends GuestOptions<[ctx: Context]> {}

/** A handler for `app.use`. */
export interface KoaMiddleware<Context = KoaContext> extends Handle {
  (ctx: Context, next: () => Promise<unknown>): Promise<void>;
}

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createKoaMiddleware<Context extends KoaContext = KoaContext>(
  options: KoaOptions<Context> = {},
): Promise<KoaMiddleware<Context>> {
  const guest = await createGuest(options);
  const middleware = async (ctx: Context, next: () => Promise<unknown>): Promise<void> => {
    const { method = 'GET', url = '/', headers, socket } = ctx.req;
    const visit: Visit<[Context]> = { args: [ctx], headers, ip: ctx.ip };
    if (guest.isOurs(url) && (await answer(guest, ctx, visit))) return;

    const request = { method, url, headers, socket };
    guest.pages.hideConditions(request);
    await next();
    if (ctx.respond === false || ctx.res.headersSent) return;
    const rewrite = await rewritePage(guest.pages, request, headOf(ctx.res), () => guest.isAdmin(visit));
    if (rewrite !== 'keep') await replaceBody(ctx, rewrite);
  };
  return Object.assign(middleware, guest.handle);
}

/** Lets our routes answer. Resolves when they have, or to false if the request is the host's after all. */
function answer<Context extends KoaContext>(
  guest: Guest<[Context]>,
  ctx: Context,
  visit: Visit<[Context]>,
): Promise<boolean> {
  const { req, res } = ctx;
  const { statusCode } = res;
  // Koa starts every response as a 404, and its body parsers keep their result on its own request object.
  res.statusCode = 200;
  Object.assign(req, { body: (ctx.request as { body?: unknown }).body });
  return new Promise((resolve) => {
    const answered = (): void => {
      ctx.respond = false;
      resolve(true);
    };
    guest.expect(req, visit, () => {
      res.off('close', answered).statusCode = statusCode;
      resolve(false);
    });
    res.once('close', answered);
    guest.app.routing(req, res);
  });
}

async function replaceBody(ctx: KoaContext, rewrite: Exclude<Rewrite, 'keep'>): Promise<void> {
  const { body, status, res } = ctx;
  const inner = body instanceof Blob ? body.stream() : body instanceof Response ? body.body : body;
  const source = typeof inner === 'string' || Buffer.isBuffer(inner) ? inner : streamOf(inner);
  if (source === undefined) return;
  const type = res.getHeader('content-type');
  if (rewrite === 'drop') ctx.body = '';
  else ctx.body = await rewrite.rewrite(source);
  // Setting the body sets the status, and can guess another type.
  ctx.status = status;
  if (type) res.setHeader('content-type', type);
}
