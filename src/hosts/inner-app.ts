import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest, type InjectOptions } from 'fastify';
import type { AuthRequest } from '../http/options.ts';
import { HOP_BY_HOP } from '../http/request.ts';
import { ThemeScssError } from '../shared/error.ts';
import { fastifyLogger, type Log } from './log.ts';

/** One request of the host. */
export interface Visit<Args> {
  /** What the host's `authorize` takes. */
  readonly args: Args;
  readonly headers: IncomingHttpHeaders;
  /** The client's address according to the host, which knows which proxies to trust. */
  readonly ip: string | undefined;
  /** The nonce of a Content Security Policy that the host adds to every response after us. */
  readonly nonce?: string | undefined;
  /** Whether the host has read the body, and has kept no copy. */
  readonly isBodyLost?: boolean;
  /** The connection, if the host exposes it. */
  readonly socket?: Socket;
}

/** The response of one of our routes, for the host to send. */
interface Answer {
  readonly status: number;
  readonly headers: [name: string, value: string][];
  readonly body: Readable | null;
}

/** `giveBack` is called if none of our routes matches, so that the host can handle the request after all. */
type RoutedVisit<Args> = Visit<Args> & { readonly giveBack?: () => void };

/** The statuses of responses that must not have a body. */
export const NO_BODY = [204, 205, 304];

/** `inject` makes its own request object, and this header lets us find the visit that it belongs to. */
const VISIT_HEADER = 'x-theme-scss-call';

/** The Fastify app that runs our routes beside a host of another kind. It never listens, and is handed the host's requests. */
export class InnerApp<Args> {
  readonly fastify: FastifyInstance;
  readonly #visits = new WeakMap<object, RoutedVisit<Args>>();
  /** The visits that are being injected, by the value of `VISIT_HEADER`. */
  readonly #injected = new Map<unknown, RoutedVisit<Args>>();

  constructor(log: Log) {
    this.fastify = fastify({ loggerInstance: fastifyLogger(log), pluginTimeout: 0 });
    const giveBack = (request: FastifyRequest, reply: FastifyReply): void => {
      reply.hijack();
      this.#visits.get(request.raw)?.giveBack?.();
    };
    this.fastify.setNotFoundHandler(giveBack);

    this.fastify.addHook('onRequest', (request, reply, done) => {
      this.#adoptInjected(request.raw);
      // Give the request back before its body is read, since the host may need it.
      if (request.is404) return giveBack(request, reply);
      const { ip } = this.visitOf(request);
      if (ip) Object.defineProperty(request, 'ip', { value: ip });
      done();
    });

    this.fastify.addHook('preParsing', (request, _reply, payload, done) => {
      if (this.visitOf(request).isBodyLost) done(new ThemeScssError('BODY_ALREADY_READ'));
      else done(null, request.raw.readableEnded ? replay(request.raw) : payload);
    });
  }

  /** The host's request behind one of ours. */
  visitOf({ raw }: AuthRequest): Visit<Args> {
    return this.#visits.get(raw) as Visit<Args>;
  }

  /** A request for our access check that stands for `visit`, which is for one of the host's own pages. */
  requestFor(visit: Visit<Args>): AuthRequest {
    const raw = {} as IncomingMessage;
    this.#visits.set(raw, visit);
    return { raw, headers: visit.headers, ip: visit.ip ?? '', log: this.fastify.log };
  }

  /** Lets our routes write straight to Node's `response`. `giveBack` is called if none of them matches. */
  route(request: IncomingMessage, response: ServerResponse, visit: Visit<Args>, giveBack: () => void): void {
    this.#visits.set(request, { ...visit, giveBack });
    this.fastify.routing(request, response);
  }

  /** What our routes answer, for a host that sends responses itself. Undefined if none of them matches. */
  async answer(method: string, url: string, visit: Visit<Args>, body?: Buffer | Readable): Promise<Answer | undefined> {
    const id = randomUUID();
    const givenBack = new Promise<void>((giveBack) => this.#injected.set(id, { ...visit, giveBack }));
    const { 'content-length': _, 'transfer-encoding': __, ...headers } = visit.headers;
    const injected = this.fastify.inject({
      method: method as InjectOptions['method'],
      url,
      headers: { ...headers, ...(body instanceof Readable && { 'transfer-encoding': 'chunked' }), [VISIT_HEADER]: id },
      payload: body,
      payloadAsStream: true,
    });
    const response = await Promise.race([injected, givenBack]).finally(() => this.#injected.delete(id));
    if (!response) return undefined;

    // A reader that goes away, as from the event stream, ends our response too.
    const stream = response.stream().once('close', () => response.raw.res.emit('close'));
    const isEmpty = NO_BODY.includes(response.statusCode) || method === 'HEAD';
    if (isEmpty) stream.resume();
    return {
      status: response.statusCode,
      headers: Object.entries(response.headers)
        .filter(([name]) => !HOP_BY_HOP.test(name))
        .flatMap(([name, value = []]) => [value].flat().map((one): [string, string] => [name, String(one)])),
      body: isEmpty ? null : stream,
    };
  }

  #adoptInjected(request: IncomingMessage): void {
    const visit = this.#injected.get(request.headers[VISIT_HEADER]);
    if (!visit) return;
    this.#visits.set(request, visit);
    // Our routes ask the connection whether it is encrypted, and whether its server still listens.
    const { encrypted, server } = Object(visit.socket) as { encrypted?: boolean; server?: object };
    Object.assign(request.socket, { encrypted, server });
  }
}

/** Turns a body that the host has parsed back into a stream, so that it passes the same checks as any other. */
export function replay({ body, headers }: { body?: unknown; headers: IncomingHttpHeaders }): Readable {
  const text = (): string => (typeof body === 'string' ? body : (JSON.stringify(body) ?? ''));
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(text());
  const sent = Number(headers['content-length'] ?? bytes.length);
  // A parser makes `{}` of an empty body. Fastify compares the length that was sent with the Content-Length.
  const stream = Readable.from(sent === 0 ? [] : [bytes], { objectMode: false });
  return Object.assign(stream, { receivedEncodedLength: sent });
}
