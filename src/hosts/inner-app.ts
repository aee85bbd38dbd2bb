import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest, LogController } from 'fastify';
import { fastifyLogger, type Log } from './log.ts';

/** A request, with what Express and its body parsers add. */
export type HostRequest = IncomingMessage & { readonly ip?: string | undefined; readonly body?: unknown };

/** A Fastify app that never listens, and is handed the host's requests. Those without a route go to `giveBack`. */
export function createInnerApp(log: Log, giveBack: (request: IncomingMessage) => void): FastifyInstance {
  const app = fastify({
    loggerInstance: fastifyLogger(log),
    logController: new LogController({ disableRequestLogging: true }),
    routerOptions: { onBadUrl: (_path, request) => giveBack(request) },
  });
  const notOurs = (request: FastifyRequest, reply: FastifyReply): void => {
    reply.hijack();
    giveBack(request.raw);
  };
  app.setNotFoundHandler(notOurs);

  app.addHook('onRequest', (request, reply, done) => {
    // Give the request back before its body is read, since the host may need it.
    if (request.is404) return notOurs(request, reply);
    // The host knows which proxies to trust.
    const { ip } = request.raw as HostRequest;
    if (ip) Object.defineProperty(request, 'ip', { value: ip });
    done();
  });

  app.addHook('preParsing', (request, _reply, payload, done) =>
    done(null, request.raw.readableEnded ? replay(request.raw) : payload),
  );
  return app;
}

/** The body that a parser of the host has read already, so that it passes the same checks as any other. */
function replay({ body, headers }: HostRequest): Readable {
  const text = (): string => (typeof body === 'string' ? body : (JSON.stringify(body) ?? ''));
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(text());
  const sent = Number(headers['content-length'] ?? bytes.length);
  // A parser makes `{}` of an empty body. Fastify compares the length that was sent with the Content-Length.
  const stream = Readable.from(sent === 0 ? [] : [bytes], { objectMode: false });
  return Object.assign(stream, { receivedEncodedLength: sent });
}
