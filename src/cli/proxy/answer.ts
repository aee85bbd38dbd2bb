// What a visitor gets once the site has answered, or has failed to.
import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { send } from '../../http/assets/asset-route.ts';
import type { Assets } from '../../http/assets/assets.ts';
import { languageOf } from '../../http/language.ts';
import { causeOf } from '../../shared/error.ts';
import { message } from '../../shared/messages.ts';

/** While the site is down every request fails, so the failure is logged at most this often. */
const LOG_INTERVAL_MS = 10_000;

/** Sends the site's answers. If the site lacks a file that the theme has, such as an image in our CSS, it sends the theme's. */
export class Answers {
  readonly #origin: string;
  readonly #assets: Assets;
  #lastLogged = Number.NEGATIVE_INFINITY;

  constructor(origin: string, assets: Assets) {
    this.#origin = origin;
    this.#assets = assets;
  }

  /** Sends `body`. The site's status and headers are in `reply` already. */
  pass(reply: FastifyReply, body: Readable): void {
    // An error before anything reads the body would crash the process. The later reader still sees it.
    body.on('error', () => undefined);
    const type = String(reply.getHeader('content-type'));
    const sendBody = (): void => {
      reply.send(body);
      // Node would hold the head back until the first event.
      if (type.startsWith('text/event-stream')) reply.raw.flushHeaders();
    };
    if (mayLackFile(reply.statusCode, type)) this.#themeFileOr(reply, sendBody, body);
    else sendBody();
  }

  /** Answers in place of a site that is down or slow. Only the log learns the site's address and the cause. */
  fail(reply: FastifyReply, error: Error & { statusCode?: number }): void {
    const { request } = reply;
    if (reply.raw.destroyed) return;
    if (performance.now() - this.#lastLogged >= LOG_INTERVAL_MS) {
      this.#lastLogged = performance.now();
      const text = message('PROXY_FAILED', { origin: this.#origin, cause: causeOf(error.cause ?? error) });
      request.log.error(`theme-scss: ${text}`);
    }
    const isSlow = error.statusCode === 504 || /timeout/i.test(error.message);
    this.#themeFileOr(reply, () => {
      removeHeaders(reply);
      if (!request.raw.complete) reply.header('connection', 'close');
      reply
        .code(isSlow ? 504 : 502)
        .headers({ 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' })
        .send(message(isSlow ? 'SITE_SLOW' : 'SITE_DOWN', {}, languageOf(request)));
    });
  }

  /** Sends the theme's file for this URL, and discards the site's `unwanted` body. If there is none, calls `otherwise`. */
  #themeFileOr(reply: FastifyReply, otherwise: () => void, unwanted?: Readable): void {
    const { method, url, headers } = reply.request;
    const asset = method === 'GET' || method === 'HEAD' ? this.#assets.find(url) : undefined;
    if (!asset) {
      otherwise();
      return;
    }
    this.#assets.respond(asset, headers).then((file) => {
      if (!file) return otherwise();
      unwanted?.destroy();
      removeHeaders(reply);
      send(reply.header('access-control-allow-origin', '*'), file);
    }, otherwise);
  }
}

/** Not every site says 404 for a file that it lacks. WordPress may redirect, or send its front page. */
function mayLackFile(status: number, type: string): boolean {
  if (status === 200) return type.startsWith('text/html');
  return status === 404 || status === 301 || status === 302 || status >= 500;
}

function removeHeaders(reply: FastifyReply): void {
  for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
}
