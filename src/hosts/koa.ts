// The entry point of `theme-scss/koa`, for Koa 2 and 3.
import '../files/not-bundled.ts';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { streamOf } from '../http/pages/body-rewriter.ts';
import type { Rewrite } from '../http/pages/pages.ts';
import { hasBody } from '../http/request.ts';
import { createGuest, type GuestOptions, type Handle } from './guest.ts';
import { type InnerApp, replay, type Visit } from './inner-app.ts';
import { headOf } from './response-head.ts';

/** The parts of Koa's `ctx` that we use. */
export interface KoaContext {
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly request: object;
  readonly ip: string;
  readonly hostname?: string;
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
    const visit: Visit<[Context]> = { args: [ctx], headers, ip: ctx.ip, socket };
    if (guest.isOurs(url)) {
      const send = guest.isFile(url) ? sendPastKoa : sendThroughKoa;
      if (await send(guest.app, ctx, visit)) return;
    }

    const request = { method, url, headers, socket, hostname: ctx.hostname };
    guest.pages.hideConditions(request);
    await next();
    if (ctx.respond === false || ctx.res.headersSent) return;
    const rewrite = await guest.pages.rewrite(request, headOf(ctx.res), guest.visitorOf(visit));
    if (rewrite !== 'keep') await replaceBody(ctx, rewrite);
  };
  return Object.assign(middleware, guest.handle);
}

/**
 * Gives the response of an admin route to Koa, which sends it after the earlier middleware has finished. A session
 * that `authorize` has changed is thus still saved. Resolves to false if the request is the host's after all.
 */
async function sendThroughKoa<Args>(app: InnerApp<Args>, ctx: KoaContext, visit: Visit<Args>): Promise<boolean> {
  const { req, res } = ctx;
  const { method = 'GET', url = '/', headers } = req;
  // Koa's body parsers keep their result on its own request object.
  const parsed = (ctx.request as { body?: unknown }).body;
  const body = hasBody(headers) ? (req.readableEnded ? replay({ body: parsed, headers }) : req) : undefined;
  const own = await app.answer(method, url, visit, body);
  if (!own) return false;
  ctx.body = own.body ?? '';
  ctx.status = own.status;
  for (const name of ['content-type', 'content-length']) res.removeHeader(name);
  for (const [name, value] of own.headers) {
    if (name === 'set-cookie') res.appendHeader(name, value);
    else res.setHeader(name, value);
  }
  return true;
}

/** As `sendThroughKoa`, for a file. Koa never sees it, so no session's cookie gets into a response that caches share. */
function sendPastKoa<Args>(app: InnerApp<Args>, ctx: KoaContext, visit: Visit<Args>): Promise<boolean> {
  const { req, res } = ctx;
  const { statusCode } = res;
  // Koa starts every response as a 404.
  res.statusCode = 200;
  return new Promise((resolve) => {
    const answered = (): void => {
      ctx.respond = false;
      resolve(true);
    };
    res.once('close', answered);
    app.route(req, res, visit, () => {
      res.off('close', answered).statusCode = statusCode;
      resolve(false);
    });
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
