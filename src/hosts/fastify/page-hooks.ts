import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Access } from '../../http/admin/access.ts';
import { streamOf } from '../../http/pages/body-rewriter.ts';
import type { Pages, Rewrite } from '../../http/pages/pages.ts';
import { HOP_BY_HOP } from '../../http/request.ts';

/** Hands the host's responses to `pages`. That happens in `onSend`, after all of the host's auth hooks have run. */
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
    const visitor = access.visitorOf(request);
    let payload = sent;
    if (isResponse(sent)) {
      const getHeader = (name: string): unknown => sent.headers.get(name) ?? reply.getHeader(name);
      if (!pages.concerns(request, { statusCode: sent.status, getHeader }, visitor) || sent.bodyUsed)
        return done(null, sent);
      payload = unpack(sent, reply);
    }
    const finish = (rewrite: Rewrite): unknown => rewritten(request, payload, rewrite);
    const rewrite = pages.rewrite(request, reply, visitor);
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

/** Fastify unpacks a `Response` only after the hooks. This does so now, and returns the body. */
function unpack({ status, headers, body }: Response, reply: FastifyReply): unknown {
  reply.code(status);
  for (const [name, value] of headers) if (!HOP_BY_HOP.test(name)) reply.header(name, value);
  return body ?? drop(reply.request, null);
}

/** Checks the string tag, as Fastify does, so that a `Response` from the undici package counts too. */
function isResponse(payload: unknown): payload is Response {
  return typeof payload === 'object' && Object.prototype.toString.call(payload) === '[object Response]';
}
