import { pipeline, Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Access } from '../../http/admin/access.ts';
import { type InjectOptions, LinkInjector } from '../../http/pages/link-injector.ts';
import type { Pages } from '../../http/pages/pages.ts';
import { isPage, LARGEST_BUFFERED, reviseHead, reviseOtherHead } from '../../http/pages/rewrite.ts';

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
    if (isResponse(payload)) return done(null, payload);
    const status = reply.statusCode;
    if (!isPage(status, (name) => reply.getHeader(name)))
      return done(null, reviseOtherHead(pages, request, reply) === 'keep' ? payload : drop(request, payload));
    const finish = (script = ''): unknown => decorate(pages, request, reply, payload, script);
    const result = pages.forAdmin(request, status, () => access.allowsOnHostPage(request))?.then(finish) ?? finish();
    if (!(result instanceof Promise)) return done(null, result);
    waiting.add(request);
    result.finally(() => waiting.delete(request)).then((body) => done(null, body), done);
  });
}

/** The payload with its links, or a promise of it. */
function decorate(
  pages: Pages,
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  script: string,
): unknown {
  const length = Number(reply.getHeader('content-length'));
  const page = reviseHead(pages, request, reply, (name, value) => reply.header(name, value), script);
  if (page === 'keep') return payload;
  if (page === 'drop') return drop(request, payload);

  const stream = streamOf(payload);
  if (typeof payload === 'string') return pages.cache.text(page, payload);
  if (Buffer.isBuffer(payload)) return injectBytes(page, payload);
  if (!stream || request.method === 'HEAD') return stream ?? payload;
  if (length <= LARGEST_BUFFERED) return buffer(stream).then((bytes) => injectBytes(page, bytes));
  // An error destroys the last stream too, and Fastify reports it from there.
  return pipeline(stream, injectStream(page), () => undefined);
}

/** Lets go of `payload`, and returns the payload of a response that has no body. */
function drop(request: FastifyRequest, payload: unknown): unknown {
  streamOf(payload)?.destroy();
  // Fastify's own hook for HEAD throws on null, and would give an empty string a Content-Length.
  return request.method === 'HEAD' ? Readable.from([]) : null;
}

/** Fastify reads a `Response` only after the hooks. Where it concerns us, this does so now and returns its body. */
function unwrap(pages: Pages, request: FastifyRequest, reply: FastifyReply, response: Response): unknown {
  const { status, headers, body } = response;
  const concernsUs =
    pages.conditions.areHidden(request) || isPage(status, (name) => headers.get(name) ?? reply.getHeader(name));
  if (!concernsUs || response.bodyUsed || headers.has('content-encoding')) return response;
  reply.code(status);
  for (const [name, value] of headers) if (!HOP_BY_HOP.test(name)) reply.header(name, value);
  return body ?? drop(request, null);
}

/** By its tag, as Fastify does, so that a `Response` of the undici package counts too. */
function isResponse(payload: unknown): payload is Response {
  return typeof payload === 'object' && Object.prototype.toString.call(payload) === '[object Response]';
}

function streamOf(payload: unknown): Readable | undefined {
  if (payload instanceof ReadableStream) return Readable.fromWeb(payload);
  return typeof (payload as Readable | null)?.pipe === 'function' ? (payload as Readable) : undefined;
}

function injectBytes(page: InjectOptions, bytes: Buffer): Buffer {
  return Buffer.from(new LinkInjector(page, true).end(bytes.toString('latin1')), 'latin1');
}

function injectStream(page: InjectOptions): Transform {
  const injector = new LinkInjector(page, true);
  return new Transform({
    transform: (chunk: Buffer, _encoding, done) =>
      done(null, Buffer.from(injector.write(chunk.toString('latin1')), 'latin1')),
    flush: (done) => done(null, Buffer.from(injector.end(), 'latin1')),
  });
}
