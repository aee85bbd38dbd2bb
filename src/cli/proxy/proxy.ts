// `serve --proxy`: whatever no route of ours takes goes to the site. The plugin's hooks see the answers as a host's own.
import { type IncomingHttpHeaders, type IncomingMessage, METHODS } from 'node:http';
import httpProxy from '@fastify/http-proxy';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Assets } from '../../http/assets/assets.ts';
import { pathOf } from '../../http/pages/conditions.ts';
import { Answers } from './answer.ts';
import { headersForSite, headersForVisitor, publicHost } from './headers.ts';
import { relay, type Upstream } from './relay.ts';
import { isWebSocket, routeUpgrades, tunnel } from './upgrades.ts';

/** As long as nginx waits. */
const TIMEOUT_MS = 60_000;
/** What the library refuses in a path, or changes as a URL parser does: dot segments, `//` in front, and rare characters. */
const ODD_PATH = /^[^/]|^\/\/|\/\.\.|\/\.(\/|$)|\.\.\/|%(2e|2f|5c)|[^\w.~!$&'()*+,;=:@%/-]/i;

/** The site's origin, and the token that it must not see. */
export interface ProxyOptions {
  readonly origin: string;
  readonly adminToken: string | undefined;
  readonly timeoutMs?: number;
}

/** Fastify's `rewriteUrl`. The router refuses a malformed escape or target, which is for the site to judge. */
export function routableUrl({ url = '/' }: IncomingMessage): string {
  const target = url.startsWith('/') ? url : url.replace(/^(\w+:\/\/[^/?]*)?\/?/, '/');
  try {
    if (target.includes('%')) decodeURI(pathOf(target));
    return target;
  } catch {
    return target.replaceAll('%', '%25');
  }
}

/** Makes `app`, which has our own routes and `routableUrl`, a reverse proxy for one site. */
export function proxyTo(
  app: FastifyInstance,
  assets: Assets,
  { origin, adminToken, timeoutMs = TIMEOUT_MS }: ProxyOptions,
): void {
  const upstream: Upstream = { origin, timeoutMs };
  const answers = new Answers(origin, assets);
  const viaLibrary: Parameters<FastifyReply['from']>[1] = {
    rewriteRequestHeaders: (request) => headersForSite(request as FastifyRequest, adminToken),
    rewriteHeaders: (headers, request) =>
      headersForVisitor(headers as IncomingHttpHeaders, request as FastifyRequest, origin),
    // By default a GET that the site answers with 503 is repeated ten times.
    retryDelay: () => null,
    onResponse: (_request, reply, { stream }) => answers.pass(reply as FastifyReply, stream),
    onError: (reply, { error }) => answers.fail(reply as FastifyReply, error),
  };

  const viaRelay = (request: FastifyRequest, reply: FastifyReply): void => {
    const visitorLeft = new AbortController();
    reply.raw.on('close', () => reply.raw.writableFinished || visitorLeft.abort());
    const passOn = async (): Promise<void> => {
      const answer = await relay(upstream, request, headersForSite(request, adminToken), visitorLeft.signal);
      if (answer.statusCode === 101) return tunnel(reply.hijack().request.socket, answer);
      reply.code(answer.statusCode as number).headers(headersForVisitor(answer.headers, request, origin));
      if (!request.raw.complete) reply.header('connection', 'close');
      answers.pass(reply, answer);
    };
    passOn().catch((error: Error) => answers.fail(reply, error));
  };

  const forward = (request: FastifyRequest, reply: FastifyReply): void => {
    const { raw, headers, method, url, originalUrl } = request;
    // Looks are chosen by this header too.
    if (headers['x-forwarded-host']) headers.host = publicHost(headers);
    const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
    const isOdd = url !== originalUrl || ODD_PATH.test(pathOf(url)) || (hasBody && /^(GET|HEAD)$/.test(method));
    if (isOdd || isWebSocket(raw) || origin.startsWith('https:')) {
      viaRelay(request, reply);
    } else {
      if (hasBody) request.body = raw;
      reply.from(undefined, viaLibrary);
    }
  };

  for (const method of METHODS) if (!app.supportedMethods.includes(method)) app.addHttpMethod(method);
  routeUpgrades(app);
  assets.shareRoot();
  // The asset route ends here when a URL only looked like one of ours.
  app.setNotFoundHandler((request, reply) => viaRelay(request, reply.removeHeader('access-control-allow-origin')));
  app.register(async (site) => {
    site.setErrorHandler<Error>((error, _request, reply) => answers.fail(reply, error));
    // This hook answers, so Fastify never gets to judge a body by its type or size.
    site.addHook('onRequest', (request, reply, _done) => forward(request, reply));
    await site.register(httpProxy, {
      upstream: origin,
      httpMethods: METHODS,
      disableRequestLogging: true,
      // An event stream may be silent for hours, and must not use up a limited number of connections.
      undici: { headersTimeout: timeoutMs, bodyTimeout: 0, connections: null },
      destroyAgent: true,
    });
  });
}
