import type { Server, ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { extrasOf } from '../../../design/stored.ts';
import { own } from '../../../shared/keyed.ts';
import { inLook } from '../../../shared/look-path.ts';
import type { StatusEvent } from '../../../shared/types/index.ts';
import type { Link } from '../../../site/links/catalog.ts';
import { errorOf } from '../../../site/status/status.ts';
import { languageOf, translatedJson } from '../../language.ts';
import type { AdminParts } from '../parts.ts';

/** Proxies close a stream that stays silent. */
const HEARTBEAT_MS = 25_000;
/** A stream ends after this long. The browser then reconnects, and its access is checked again. */
const LIFETIME_MS = 5 * 60_000;
/** Express has no close hook, and an open stream would block its shutdown. So we poll whether its server still listens. */
const SHUTDOWN_POLL_MS = 500;

/** The stream of server-sent events. It gets a status event when it opens, and after every change. */
export function eventRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const streams = new Map<ServerResponse, FastifyRequest>();
  let isClosing = false;

  const sendStatus = (stream: ServerResponse, request: FastifyRequest): void => {
    stream.write(`data: ${translatedJson(statusFor(parts, request), languageOf(request))}\n\n`);
  };
  const end = (stream: ServerResponse): void => {
    streams.delete(stream);
    stream.end();
  };

  theme.on('change', () => {
    for (const [stream, request] of streams) {
      if (access.isSignedOut(request)) end(stream);
      else sendStatus(stream, request);
    }
  });

  app.addHook('preClose', async () => {
    isClosing = true;
    for (const stream of streams.keys()) end(stream);
  });

  app.get('/api/events', { ...access.forDesigners, exposeHeadRoute: false }, (request, reply) => {
    const stream = openStream(reply);
    if (isClosing || stream.destroyed) return void stream.end();
    const { server } = request.raw.socket as { server?: Server };
    const timers = [
      setInterval(() => streams.has(stream) && stream.write(':\n\n'), HEARTBEAT_MS).unref(),
      setTimeout(() => end(stream), LIFETIME_MS).unref(),
    ];
    if (server?.listening) timers.push(setInterval(() => server.listening || end(stream), SHUTDOWN_POLL_MS).unref());
    stream.on('close', () => {
      streams.delete(stream);
      timers.forEach(clearTimeout);
    });
    streams.set(stream, request);
    sendStatus(stream, request);
  });
}

function openStream(reply: FastifyReply): ServerResponse {
  const stream = reply.hijack().raw;
  reply.headers({
    'content-type': 'text/event-stream',
    // Compression and nginx's buffer would hold events back.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
    ...(reply.request.raw.httpVersionMajor === 1 && { connection: 'close' }),
  });
  for (const [name, value] of Object.entries(reply.getHeaders())) if (value) stream.setHeader(name, value);
  stream.write('retry: 1000\n\n');
  return stream;
}

function statusFor({ theme, views, http }: AdminParts, request: FastifyRequest): StatusEvent {
  const { snapshot, catalog } = theme;
  const pairs = snapshot.targets.map((target) => {
    const { cssPath, url } = catalog.links.get(target.pair.cssPath) as Link;
    return { cssPath, url, error: errorOf(target) };
  });
  // The live reload script names its page and look, and is also told which links that page should have.
  const { page, look } = request.query as { page?: unknown; look?: unknown };
  if (typeof page !== 'string' || !snapshot.settings.watch) return { pairs };
  const name = typeof look === 'string' ? look : undefined;
  const id = own(extrasOf(snapshot.stored).looks, name ?? '')?.id;
  const wanted = views.wantedAt(page.slice(http.basePath.length));
  const links = [...catalog.linksIn(name).values()].map(({ cssPath, url, paths, media, ...link }) => ({
    url,
    paths: id ? [...paths, ...paths.map((path) => inLook(path, id))] : paths,
    media,
    // Whether a page wants a sheet or its mirror or `.min` sibling depends on its markup, which we do not have here.
    isWanted:
      !link.direction && !link.mirrors?.length && !link.sibling && wanted.some((one) => one.cssPath === cssPath),
  }));
  return { pairs, live: { links } };
}
