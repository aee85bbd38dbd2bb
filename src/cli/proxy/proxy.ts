// `serve --proxy`: whatever no route of ours takes goes to the site. The plugin's hooks see the answers as a host's own.
import { type IncomingHttpHeaders, type IncomingMessage, METHODS } from 'node:http';
import httpProxy from '@fastify/http-proxy';
import fastify, {
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type FastifyServerOptions,
} from 'fastify';
import { mount } from '../../hosts/fastify/plugin.ts';
import type { ResolvedPluginOptions } from '../../http/options.ts';
import { hasBody, pathOf } from '../../http/request.ts';
import type { Theme } from '../../theme.ts';
import { Answers } from './answer.ts';
import { headersForSite, headersForVisitor, publicHost } from './headers.ts';
import { needsRelay, relay, type Upstream } from './relay.ts';
import { SiteSignIn } from './site-sign-in.ts';
import { followThemeUploads } from './theme-upload.ts';
import { routeUpgrades } from './upgrades.ts';

/** As long as nginx waits. */
const TIMEOUT_MS = 60_000;

interface ProxyOptions {
  readonly origin: string;
  readonly authPath?: string | undefined;
  readonly timeoutMs?: number;
}

/** A server with our own routes, which is a reverse proxy for the site at `origin` otherwise. */
export async function createProxy(
  server: FastifyServerOptions,
  options: ResolvedPluginOptions,
  { origin, authPath, timeoutMs = TIMEOUT_MS }: ProxyOptions,
): Promise<{ app: FastifyInstance; theme: Theme }> {
  const app = fastify({ ...server, rewriteUrl: routableUrl });
  const signIn = authPath === undefined ? undefined : new SiteSignIn(origin, authPath);
  const http = { ...(signIn?.applyTo(options.http) ?? options.http), isProxy: true };
  const { theme, assets } = await mount(app, { ...options, http });
  signIn?.addHooks(app);
  assets.shareRoot();
  followThemeUploads(app, theme);
  routeUpgrades(app);
  forwardTo(app, { origin, timeoutMs, adminToken: options.http.adminToken, answers: new Answers(origin, assets) });
  return { app, theme };
}

function forwardTo(app: FastifyInstance, upstream: Upstream): void {
  const { origin, timeoutMs, adminToken, answers } = upstream;
  const replyOptions: Parameters<FastifyReply['from']>[1] = {
    rewriteRequestHeaders: (request) => headersForSite(request as FastifyRequest, adminToken),
    rewriteHeaders: (headers, request) =>
      headersForVisitor(headers as IncomingHttpHeaders, request as FastifyRequest, origin),
    // By default a GET that the site answers with 503 is repeated ten times.
    retryDelay: () => null,
    onResponse: (_request, reply, { stream }) => answers.pass(reply as FastifyReply, stream),
    onError: (reply, { error }) => answers.fail(reply as FastifyReply, error),
  };

  for (const method of METHODS) if (!app.supportedMethods.includes(method)) app.addHttpMethod(method);
  // The asset route ends here when a URL only looked like one of ours. The library is out of reach in this scope.
  app.setNotFoundHandler((_request, reply) => relay(upstream, reply.removeHeader('access-control-allow-origin')));
  app.register(async (site) => {
    site.setErrorHandler<Error>((error, _request, reply) => answers.fail(reply, error));
    // This hook answers, so Fastify never gets to judge a body by its type or size.
    site.addHook('onRequest', (request, reply, _done) => {
      const { headers, raw } = request;
      // Looks are chosen by `Host`, so we correct it for ourselves as well as for the site.
      if (headers['x-forwarded-host']) headers.host = publicHost(headers);
      if (needsRelay(request, origin)) return relay(upstream, reply);
      if (hasBody(headers)) request.body = raw;
      reply.from(undefined, replyOptions);
    });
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

/** Fastify's router refuses a malformed escape or an absolute URL, which are for the site to judge. So it gets a stand-in. */
function routableUrl({ url = '/' }: IncomingMessage): string {
  const target = url.startsWith('/') ? url : url.replace(/^(\w+:\/\/[^/?]*)?\/?/, '/');
  try {
    if (target.includes('%')) decodeURI(pathOf(target));
    return target;
  } catch {
    return target.replaceAll('%', '%25');
  }
}
