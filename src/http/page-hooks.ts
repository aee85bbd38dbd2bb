import { pipeline, Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Access } from './access.ts';
import { type Decoration, LinkInjector } from './link-injector.ts';
import { isPage, LARGEST_BUFFERED, reviseHead } from './page-head.ts';
import type { Pages } from './pages.ts';

/**
 * Hooks into the host's HTML responses. The check runs in `onSend`, where all of the host's auth hooks have run and
 * we know that the response is a page; links that its template wrote before the check are then brought up to date.
 */
export function pageHooks(app: FastifyInstance, pages: Pages, access: Access): void {
  const waiting = new WeakSet<FastifyRequest>();

  app.addHook('onRequest', (request, _reply, done) => {
    pages.dropValidators(request);
    done();
  });

  // With a callback, a visitor's page goes out in the same tick.
  app.addHook('onSend', (request, reply, payload, done) => {
    // When an async handler sends without returning the reply, Fastify sends again, empty, while we are waiting.
    if (waiting.has(request)) return;
    const status = reply.statusCode;
    if (!isPage(status, (name) => reply.getHeader(name))) return done(null, payload);
    const finish = (extra = ''): unknown => decorate(pages, request, reply, payload, extra);
    const result = pages.forAdmin(request, status, () => access.allows(request))?.then(finish) ?? finish();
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
  extra: string,
): unknown {
  const length = Number(reply.getHeader('content-length'));
  const fate = reviseHead(pages, request, reply, (name, value) => reply.header(name, value), extra);
  if (fate === 'keep') return payload;
  const stream =
    payload instanceof ReadableStream ? Readable.fromWeb(payload) : isStream(payload) ? payload : undefined;
  if (fate === 'drop') {
    stream?.destroy();
    return null;
  }

  const page = pages.decoration(request, extra);
  if (typeof payload === 'string') return pages.injected.text(page, payload);
  if (Buffer.isBuffer(payload)) return injectBytes(page, payload);
  if (!stream || request.method === 'HEAD') return stream ?? payload;
  if (length <= LARGEST_BUFFERED) return buffer(stream).then((bytes) => injectBytes(page, bytes));
  // An error destroys the last stream too, and Fastify reports it from there.
  return pipeline(stream, injectStream(page), () => undefined);
}

function isStream(payload: unknown): payload is Readable {
  return typeof (payload as Readable | null)?.pipe === 'function';
}

function injectBytes(page: Decoration, bytes: Buffer): Buffer {
  return Buffer.from(new LinkInjector(page, true).end(bytes.toString('latin1')), 'latin1');
}

function injectStream(page: Decoration): Transform {
  const injector = new LinkInjector(page, true);
  return new Transform({
    transform: (chunk: Buffer, _encoding, done) =>
      done(null, Buffer.from(injector.write(chunk.toString('latin1')), 'latin1')),
    flush: (done) => done(null, Buffer.from(injector.end(), 'latin1')),
  });
}
