import type { FastifyInstance, FastifyReply, RouteShorthandOptions } from 'fastify';
import type { HttpOptions } from '../options.ts';
import type { AssetRequest, Assets } from './assets.ts';
import type { HttpResponse } from './content.ts';

type Strategy = Parameters<FastifyInstance['addConstraintStrategy']>[0];

/** Each theme on one app needs a route constraint with a name of its own. */
let routes = 0;

/**
 * Options for a route whose responses any cache may keep, so that they must not carry a visitor's cookie. A route's own
 * hook runs after the host's. Express's session middleware sets its cookie later still, as the head is written.
 */
export const WITHOUT_COOKIES: RouteShorthandOptions = {
  onSend(_request, reply, payload, done) {
    reply.removeHeader('set-cookie');
    const { raw } = reply;
    const wrapped = Object.hasOwn(raw, 'writeHead') ? (['setHeader', 'appendHeader'] as const) : [];
    for (const method of wrapped) {
      const set = raw[method];
      raw[method] = (name: string, value: string) =>
        name.toLowerCase() === 'set-cookie' ? raw : set.call(raw, name, value);
    }
    done(null, payload);
  },
};

/**
 * Serves `assets` under `publicPath`. A constraint makes the route match only requests for files that we have, so the
 * host can serve its own files under the same path, even with a route of the same pattern.
 */
export function assetRoute(app: FastifyInstance, assets: Assets, { publicPath, cdnUrl }: HttpOptions): void {
  const name = `themeScssFile${++routes}`;
  app.addConstraintStrategy({
    name,
    storage: () => {
      const handlers = new Map();
      return {
        get: (value) => handlers.get(value) ?? null,
        set: (value, handler) => void handlers.set(value, handler),
      };
    },
    deriveConstraint: (request) => (assets.claim(request.url ?? '') ? 'ours' : undefined) as string,
    validate: () => undefined,
  } satisfies Strategy);

  app.get(`${publicPath}/*`, { ...WITHOUT_COOKIES, constraints: { [name]: 'ours' } }, (request, reply) => {
    // Through a CDN, fonts and links with an integrity value need CORS. A template may name a CDN that we know nothing
    // of, so the header is always sent. Without `cdnUrl`, the host's own CORS policy comes first.
    if (cdnUrl || !reply.hasHeader('access-control-allow-origin')) reply.header('access-control-allow-origin', '*');
    const asset = assets.parse(request.url) as AssetRequest;
    const now = assets.respondNow(asset, request.headers);
    if (now && !(now instanceof Promise)) return void send(reply, now);
    return (now ?? assets.respond(asset, request.headers)).then((response) => {
      if (response) send(reply, response);
      else reply.callNotFound();
      return reply;
    });
  });
}

/** Sends `response` as it is. */
export function send(reply: FastifyReply, { status, headers, body }: HttpResponse): FastifyReply {
  // A hook of the host, such as one for CORS, may have set `Vary` already.
  const vary = headers.vary && reply.getHeader('vary');
  if (vary) headers.vary = `${vary}, ${headers.vary}`;
  return reply.code(status).headers(headers).send(body);
}
