// `--auth-path`: the site's own sign-in decides who is an admin.
import { createHmac, randomBytes } from 'node:crypto';
import type { OutgoingHttpHeaders } from 'node:http';
import { parse } from 'cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { SESSION_COOKIE } from '../../http/admin-token.ts';
import type { AuthRequest, HttpOptions } from '../../http/options.ts';
import { cookieFor, isBelow } from '../../http/request.ts';
import { causeOf } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { message } from '../../shared/messages.ts';
import { headersForSite, publicHost } from './headers.ts';
import { requestTo } from './relay.ts';

const TIMEOUT_MS = 5000;
/** A problem that lasts is logged again after this long. */
const LOG_INTERVAL_MS = 60_000;
const REMEMBER_MS = 12 * 60 * 60 * 1000;
/** The headers to which a site may tie a session. `Origin` and `Referer` stay out, or Ghost refuses a visit by a link from elsewhere. */
const PASSED_ON = /^(user-agent|x-forwarded-(for|host|proto))$/;

/**
 * Asks the site who is an admin. No answer is kept, so signing out there ends access at once.
 *
 * A site's public pages must cost a visitor no request, and browsers often send the session cookie to the admin area
 * only. So we remember the cookies that got in there, and give that browser a marker cookie. On a public page, we ask
 * the site only for a browser that we remember. The marker never counts on our own routes.
 */
export class SiteSignIn {
  readonly #origin: string;
  readonly #authPath: string;
  readonly #markerName: string;
  readonly #secret = randomBytes(32);
  /** The cookies that the site has accepted, by their marker. */
  readonly #accepted = new LRUCache<string, string>({ max: 1000, ttl: REMEMBER_MS });
  /** The `Set-Cookie` values that responses still have to get. */
  readonly #newMarkers = new WeakMap<AuthRequest, string>();
  readonly #lackingRole = new WeakSet<AuthRequest>();
  readonly #logged = new LRUCache<string, true>({ max: 20, ttl: LOG_INTERVAL_MS });

  constructor(origin: string, authPath: string) {
    this.#origin = origin;
    this.#authPath = authPath;
    // Sites on one host share their cookies, even across ports.
    this.#markerName = `${SESSION_COOKIE}_${shortHash(hashOf(origin))}`;
  }

  /** `options` with the site's check, and with its admin area as the place to sign in if `authPath` lies there. */
  applyTo(options: HttpOptions): HttpOptions {
    const { adminPrefix, basePath, pagePath, loginUrl } = options;
    const hasAdminArea = isBelow(adminPrefix, this.#authPath) && adminPrefix !== pagePath;
    return {
      ...options,
      loginUrl: loginUrl ?? (hasAdminArea ? `${basePath}${adminPrefix}/` : undefined),
      authorize: (given) => {
        const request = given as FastifyRequest;
        const isAdminArea = isBelow(adminPrefix, request.url) || isBelow(pagePath, request.routeOptions.url ?? '');
        return this.#isAdmin(request, isAdminArea);
      },
      lacksRole: (request) => this.#lackingRole.has(request),
    };
  }

  /** Call this after `mount`. Its `onSend` hook for pages may ask who is an admin, so it must run before ours. */
  addHooks(app: FastifyInstance): void {
    app.addHook('onSend', (request, reply, payload, done) => {
      const cookie = this.#newMarkers.get(request);
      if (cookie) reply.header('set-cookie', cookie);
      done(null, payload);
    });
    // This only warns early if the path is open to strangers. It may well fail, since the site can start after us.
    app.addHook('onListen', async () => void this.#refusesStrangers({}).catch(() => undefined));
  }

  async #isAdmin(request: FastifyRequest, isAdminArea: boolean): Promise<boolean> {
    if (request.headers.cookie === undefined) return false;
    const { cookie: sent = '', ...others } = headersForSite(request, undefined);
    const carried = parse(request.headers.cookie)[this.#markerName] ?? '';
    // On a public page we ask only about cookies that have got in before, so a visitor costs the site no request.
    const cookie = isAdminArea ? sent : (this.#accepted.get(carried) ?? this.#accepted.get(this.#markerOf(sent)) ?? '');
    const headers = {
      ...Object.fromEntries(Object.entries(others).filter(([name]) => PASSED_ON.test(name))),
      host: publicHost(request.headers),
    };
    try {
      const status = cookie ? await this.#statusFor({ ...headers, cookie }) : 401;
      // A site answers someone who is signed out with a redirect or 401, and a lower role with 403 or 404.
      if (status > 401) this.#lackingRole.add(request);
      if (status !== 200) {
        this.#accepted.delete(carried);
        return false;
      }
      if (!(await this.#refusesStrangers(headers))) return false;
    } catch (error) {
      this.#log(message('AUTH_PATH_FAILED', { path: this.#authPath, cause: causeOf((error as Error).cause ?? error) }));
      return false;
    }
    const marker = this.#markerOf(cookie);
    this.#accepted.set(marker, cookie);
    if (isAdminArea && marker !== carried) this.#newMarkers.set(request, cookieFor(request, this.#markerName, marker));
    return true;
  }

  /** Whether the path is closed without cookies. We ask before every grant, since a maintenance page can open it at any time. */
  async #refusesStrangers(headers: OutgoingHttpHeaders): Promise<boolean> {
    const isOpen = (await this.#statusFor(headers)) === 200;
    if (isOpen) this.#log(message('AUTH_PATH_OPEN', { path: this.#authPath }));
    return !isOpen;
  }

  /** The status of the site's answer. Rejects if the site is down, slow, failing or too busy to judge. */
  #statusFor(headers: OutgoingHttpHeaders): Promise<number> {
    const options = {
      path: this.#authPath,
      headers: { ...headers, accept: '*/*', 'cache-control': 'no-cache' },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    return new Promise((resolve, reject) => {
      const outgoing = requestTo(this.#origin, options).on('response', (answer) => {
        const status = answer.statusCode as number;
        answer.destroy();
        if (status >= 500 || status === 429) reject(new Error(`status ${status}`));
        else resolve(status);
      });
      outgoing.on('error', reject).on('close', () => reject(new Error('no answer')));
      outgoing.end();
    });
  }

  #markerOf(cookie: string): string {
    return createHmac('sha256', this.#secret).update(cookie).digest('base64url');
  }

  #log(text: string): void {
    if (this.#logged.has(text)) return;
    this.#logged.set(text, true);
    console.error(`warning: ${text}`);
  }
}
