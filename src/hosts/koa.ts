// The entry point of `theme-scss/koa`, for Koa 2 and 3.
import '../files/not-bundled.ts';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { streamOf } from '../http/pages/body-rewriter.ts';
import { type Rewrite, rewritePage } from '../http/pages/rewrite.ts';
import { headOf } from './arguments.ts';
import { createGuest, type Guest, type GuestOptions, type Handle, type Visit } from './guest.ts';
import { replay } from './inner-app.ts';

/** As much of Koa's `ctx` as we use. */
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
    if (guest.isOurs(url) && (await (guest.isFile(url) ? sendFile : answer)(guest, ctx, visit))) return;

    const request = { method, url, headers, socket, hostname: ctx.hostname };
    guest.pages.hideConditions(request);
    await next();
    if (ctx.respond === false || ctx.res.headersSent) return;
    const rewrite = await rewritePage(guest.pages, request, headOf(ctx.res), guest.visitorOf(visit));
    if (rewrite !== 'keep') await replaceBody(ctx, rewrite);
  };
  return Object.assign(middleware, guest.handle);
}

/**
 * Gives the response of an admin route to Koa, which sends it after the earlier middleware has finished. A session
 * that `authorize` has changed is thus still saved. Resolves to false if the request is the host's after all.
 */
async function answer<Context extends KoaContext>(
  guest: Guest<[Context]>,
  ctx: Context,
  visit: Visit<[Context]>,
): Promise<boolean> {
  const { req, res } = ctx;
  const { method = 'GET', url = '/', headers } = req;
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  // Koa's body parsers keep their result on its own request object.
  const parsed = (ctx.request as { body?: unknown }).body;
  const body = hasBody ? (req.readableEnded ? replay({ body: parsed, headers }) : req) : undefined;
  const own = await guest.answer(method, url, visit, body);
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

/** Sends a file past Koa, so that no session's cookie can get into a response that caches share. */
function sendFile<Context extends KoaContext>(
  guest: Guest<[Context]>,
  ctx: Context,
  visit: Visit<[Context]>,
): Promise<boolean> {
  const { req, res } = ctx;
  const { statusCode } = res;
  // Koa starts every response as a 404.
  res.statusCode = 200;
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
