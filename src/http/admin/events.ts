import type { Server, ServerResponse } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { extrasOf } from '../../design/stored.ts';
import { own } from '../../shared/keyed.ts';
import { inLook } from '../../shared/look-path.ts';
import type { StatusEvent } from '../../shared/types/index.ts';
import type { Link } from '../../site/links/catalog.ts';
import { errorOf } from '../../site/status/status.ts';
import type { Theme } from '../../theme.ts';
import { languageOf, translateDiagnostic } from '../language.ts';
import type { Views } from '../pages/views.ts';
import type { Access } from './access.ts';

/** Proxies close a stream that stays silent. */
const HEARTBEAT_MS = 25_000;
/** A stream ends after this long. The browser then reconnects, and its access is checked again. */
const LIFETIME_MS = 5 * 60_000;
const CLOSING_MS = 500;

/** The open streams of server-sent events. Each gets a status event when it opens, and after every change. */
export class Events {
  readonly #theme: Theme;
  readonly #views: Views;
  readonly #basePath: string;
  readonly #streams = new Map<ServerResponse, FastifyRequest>();
  #closed = false;

  constructor(theme: Theme, access: Access, views: Views, basePath: string) {
    this.#theme = theme;
    this.#views = views;
    this.#basePath = basePath;
    theme.on('change', () => {
      for (const [stream, request] of this.#streams) {
        if (access.isSignedOut(request)) this.#end(stream);
        else this.#sendStatus(stream, request);
      }
    });
  }

  open(request: FastifyRequest, reply: FastifyReply): void {
    const stream = reply.hijack().raw;
    reply.headers({
      'content-type': 'text/event-stream',
      // Compression and nginx's buffer would hold events back.
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
      ...(request.raw.httpVersionMajor === 1 && { connection: 'close' }),
    });
    for (const [name, value] of Object.entries(reply.getHeaders())) if (value) stream.setHeader(name, value);
    stream.write('retry: 1000\n\n');
    if (this.#closed || stream.destroyed) return void stream.end();

    const heartbeat = setInterval(() => this.#streams.has(stream) && stream.write(':\n\n'), HEARTBEAT_MS).unref();
    const expiry = setTimeout(() => this.#end(stream), LIFETIME_MS).unref();
    // Express has no close hook, and an open stream would block its shutdown. So we poll whether it still listens.
    const { server } = request.raw.socket as { server?: Server };
    const closing = server?.listening
      ? setInterval(() => server.listening || this.#end(stream), CLOSING_MS).unref()
      : undefined;
    stream.on('close', () => {
      clearInterval(closing);
      this.#streams.delete(stream);
      clearInterval(heartbeat);
      clearTimeout(expiry);
    });
    this.#streams.set(stream, request);
    this.#sendStatus(stream, request);
  }

  /** Ends the streams, which would keep the server from closing. */
  close(): void {
    this.#closed = true;
    for (const stream of this.#streams.keys()) this.#end(stream);
  }

  #end(stream: ServerResponse): void {
    this.#streams.delete(stream);
    stream.end();
  }

  #sendStatus(stream: ServerResponse, request: FastifyRequest): void {
    const { snapshot, catalog } = this.#theme;
    const pairs: StatusEvent['pairs'] = snapshot.records.map((record) => {
      const [{ cssPath }, error] = [record.pair, errorOf(record)];
      const { url } = catalog.links.get(cssPath) as Link;
      return { cssPath, url, error: error && translateDiagnostic(error, languageOf(request)) };
    });
    // The live reload script names its page, and is also told which links that page should have.
    const { page, look } = request.query as { page?: unknown; look?: unknown };
    const live = typeof page === 'string' ? this.#liveAt(page, typeof look === 'string' ? look : undefined) : undefined;
    stream.write(`data: ${JSON.stringify({ pairs, live })}\n\n`);
  }

  #liveAt(page: string, look: string | undefined): StatusEvent['live'] {
    const { snapshot, catalog } = this.#theme;
    const wanted = this.#views.wantedAt(page.slice(this.#basePath.length));
    const id = own(extrasOf(snapshot.stored).looks, look ?? '')?.id;
    const links = [...catalog.linksIn(look).values()].map(
      ({ cssPath, url, paths, media, direction, mirrors, sibling }) => ({
        url,
        paths: id ? [...paths, ...paths.map((path) => inLook(path, id))] : paths,
        media,
        // Which of two mirrors, or of a sheet and its `.min` sibling, a page wants is decided when it is sent.
        isWanted: !direction && !mirrors?.length && !sibling && wanted.some((link) => link.cssPath === cssPath),
      }),
    );
    return snapshot.settings.watch ? { links } : undefined;
  }
}
