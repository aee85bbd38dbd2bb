import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { ThemeScssError } from '../shared/error.ts';
import { fastifyLogger, type Log } from './log.ts';

/** A request, with what Express and its body parsers add. */
export type HostRequest = IncomingMessage & { readonly ip?: string | undefined; readonly body?: unknown };

/** What the host has told us about a request. `giveBack` takes one that none of our routes wants. */
interface Caller {
  /** Whether the host has read the body, and has kept no copy. */
  readonly isBodyLost?: boolean;
  readonly ip: string | undefined;
  readonly giveBack?: () => void;
}

/** A Fastify app that never listens, and is handed the host's requests.  */
export function createInnerApp(log: Log, callerOf: (request: IncomingMessage) => Caller | undefined): FastifyInstance {
  const app = fastify({ loggerInstance: fastifyLogger(log), pluginTimeout: 0 });
  const notOurs = (request: FastifyRequest, reply: FastifyReply): void => {
    reply.hijack();
    callerOf(request.raw)?.giveBack?.();
  };
  app.setNotFoundHandler(notOurs);

  app.addHook('onRequest', (request, reply, done) => {
    // Give the request back before its body is read, since the host may need it.
    if (request.is404) return notOurs(request, reply);
    // The host knows which proxies to trust.
    const ip = callerOf(request.raw)?.ip;
    if (ip) Object.defineProperty(request, 'ip', { value: ip });
    done();
  });

  app.addHook('preParsing', (request, _reply, payload, done) => {
    if (callerOf(request.raw)?.isBodyLost) done(new ThemeScssError('BODY_ALREADY_READ'));
    else done(null, request.raw.readableEnded ? replay(request.raw) : payload);
  });
  return app;
}

/** The body that a parser of the host has read already, so that it passes the same checks as any other. */
export function replay({ body, headers }: Pick<HostRequest, 'body' | 'headers'>): Readable {
  const text = (): string => (typeof body === 'string' ? body : (JSON.stringify(body) ?? ''));
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(text());
  const sent = Number(headers['content-length'] ?? bytes.length);
  // A parser makes `{}` of an empty body. Fastify compares the length that was sent with the Content-Length.
  const stream = Readable.from(sent === 0 ? [] : [bytes], { objectMode: false });
  return Object.assign(stream, { receivedEncodedLength: sent });
}
