import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Assets, Wanted } from './assets.ts';
import type { Answer } from './content.ts';

type Strategy = Parameters<FastifyInstance['addConstraintStrategy']>[0];

let routes = 0;

/**
 * Serves `assets` under `publicPath`. The route matches only requests for files that we have, so the host can serve
 * its own files under the same path, even with a route of the same pattern.
 */
export function assetRoute(app: FastifyInstance, assets: Assets, publicPath: string): void {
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

  app.get(`${publicPath}/*`, { constraints: { [name]: 'ours' } }, (request, reply) => {
    const wanted = assets.parse(request.url) as Wanted;
    const now = assets.answerNow(wanted, request.headers);
    if (now && !(now instanceof Promise)) return void send(reply, now);
    return (now ?? assets.answer(wanted, request.headers)).then((answer) => {
      if (answer) send(reply, answer);
      else reply.callNotFound();
      return reply;
    });
  });
}

/** Sends `answer` as it is. */
export function send(reply: FastifyReply, { status, headers, body }: Answer): FastifyReply {
  // A hook of the host, such as one for CORS, may have named a header already.
  const vary = headers.vary && reply.getHeader('vary');
  if (vary) headers.vary = `${vary}, ${headers.vary}`;
  return reply.code(status).headers(headers).send(body);
}
