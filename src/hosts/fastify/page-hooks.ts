import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Access } from '../../http/admin/access.ts';
import { streamOf } from '../../http/pages/body-rewriter.ts';
import type { Pages } from '../../http/pages/pages.ts';
import { isPage, type Rewrite, rewritePage } from '../../http/pages/rewrite.ts';

/** These describe the connection that a `Response` came by, and not ours. */
const HOP_BY_HOP = /^(connection|keep-alive|proxy-connection|te|trailer|transfer-encoding|upgrade)$/;

/**
 * Hooks into the host's HTML responses. The check runs in `onSend`, where all of the host's auth hooks have run and
 * we know that the response is a page; links that its template wrote before the check are then brought up to date.
 */
export function pageHooks(app: FastifyInstance, pages: Pages, access: Access): void {
  const waiting = new WeakSet<FastifyRequest>();

  app.addHook('onRequest', (request, _reply, done) => {
    pages.hideConditions(request);
    done();
  });

  // With a callback, a visitor's page goes out in the same tick.
  app.addHook('onSend', (request, reply, sent, done) => {
    // When an async handler sends without returning the reply, Fastify sends again, empty, while we are waiting.
    if (waiting.has(request)) return;
    const payload = isResponse(sent) ? unwrap(pages, request, reply, sent) : sent;
    const visitor = access.visitorOf(request);
    if (isResponse(payload)) {
      pages.noticeFetch(request, payload.headers.get('content-type'), visitor);
      return done(null, payload);
    }
    const finish = (rewrite: Rewrite): unknown => rewritten(request, payload, rewrite);
    const rewrite = rewritePage(pages, request, reply, visitor);
    const result = rewrite instanceof Promise ? rewrite.then(finish) : finish(rewrite);
    if (!(result instanceof Promise)) return done(null, result);
    waiting.add(request);
    result.finally(() => waiting.delete(request)).then((body) => done(null, body), done);
  });
}

/** The payload with its links, or a promise of it. */
function rewritten(request: FastifyRequest, payload: unknown, rewrite: Rewrite): unknown {
  if (rewrite === 'keep') return payload;
  if (rewrite === 'drop') return drop(request, payload);
  if (typeof payload === 'string' || Buffer.isBuffer(payload))
    return payload.length === 0 ? payload : rewrite.rewrite(payload);
  const stream = streamOf(payload);
  return !stream || request.method === 'HEAD' ? (stream ?? payload) : rewrite.rewrite(stream);
}

/** Destroys `payload` if it is a stream, and returns the payload for a response without a body. */
function drop(request: FastifyRequest, payload: unknown): unknown {
  streamOf(payload)?.destroy();
  // Fastify's own hook for HEAD throws on null, and would give an empty string a Content-Length.
  return request.method === 'HEAD' ? Readable.from([]) : null;
}

/** Fastify unpacks a `Response` only after the hooks. For one that we have to handle, do so now and return its body. */
function unwrap(pages: Pages, request: FastifyRequest, reply: FastifyReply, response: Response): unknown {
  const { status, headers, body } = response;
  const concernsUs =
    pages.conditions.areHidden(request) || isPage(status, (name) => headers.get(name) ?? reply.getHeader(name));
  if (!concernsUs || response.bodyUsed) return response;
  reply.code(status);
  for (const [name, value] of headers) if (!HOP_BY_HOP.test(name)) reply.header(name, value);
  return body ?? drop(request, null);
}

/** Checks the string tag, as Fastify does, so that a `Response` from the undici package counts too. */
function isResponse(payload: unknown): payload is Response {
  return typeof payload === 'object' && Object.prototype.toString.call(payload) === '[object Response]';
}
