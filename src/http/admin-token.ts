import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { parse } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { ThemeScssError } from '../shared/error.ts';
import { hashOf, shortHash } from '../shared/hash.ts';
import type { AuthRequest } from './options.ts';
import { cookieFor } from './request.ts';

/** Every session cookie's name starts with this. Version 0.1 used it as the whole name. */
export const SESSION_COOKIE = 'theme_scss_session';
const SESSION_SECONDS = 12 * 60 * 60;
const MAX_ATTEMPTS = 10;
const ATTEMPT_WINDOW_MS = 5 * 60 * 1000;

/** A session that a request carries. It is signed and has not expired, but it may have been ended. */
interface AdminSession {
  /** Names the session in the store. It cannot be turned back into the cookie. */
  readonly id: string;
  readonly cookieName: string;
  readonly expiresAt: string;
}

/** Whether a request may carry a session. It does not verify the cookie, so it is cheap enough for every page. */
export function hasSessionCookie({ cookie }: AuthRequest['headers']): boolean {
  return cookie?.includes(SESSION_COOKIE) === true;
}

/** The built-in sign-in. A session is a signed expiry time, so every process that knows the token accepts it. */
export class AdminToken {
  readonly #token: string;
  readonly #failures = new LRUCache<string, { count: number; readonly until: number }>({ max: 10_000 });
  /** For each IP address, the hashes of the unknown tokens that it sent with requests for the host's pages. */
  readonly #otherTokens = new LRUCache<string, Set<string>>({ max: 10_000, ttl: ATTEMPT_WINDOW_MS });
  readonly #cookieName: string;
  #lastExpiry = 0;

  /** `adminPath` is where the admin area is, as a browser sees it. */
  constructor(token: string, adminPath: string) {
    this.#token = token;
    // Themes on one host share their cookies, even across ports. They differ in the path or in the token.
    this.#cookieName = `${SESSION_COOKIE}_${shortHash(this.#sign(`cookie ${adminPath}`).toString('hex'))}`;
  }

  /** Whether `given` is the token. After too many failures from one address, it throws even for the right token. */
  matches(given: string, { ip }: AuthRequest): boolean {
    const now = Date.now();
    const known = this.#failures.get(ip);
    const failures = known && known.until > now ? known : { count: 0, until: now + ATTEMPT_WINDOW_MS };
    if (failures.count >= MAX_ATTEMPTS) {
      throw new ThemeScssError('TOO_MANY_ATTEMPTS', { seconds: Math.ceil((failures.until - now) / 1000) });
    }
    if (isSameSecret(given.trim(), this.#token)) return true;
    failures.count++;
    this.#failures.set(ip, failures);
    return false;
  }

  /**
   * As `matches`, for the host's pages. An unknown Bearer token may be the host's own there, so it locks nobody out.
   * To prevent guessing, those pages stop recognising ours from an address that has sent too many different ones.
   */
  matchesOnHostPage(given: string, { ip }: AuthRequest): boolean {
    const others = this.#otherTokens.get(ip) ?? new Set();
    if (others.size >= MAX_ATTEMPTS) return false;
    if (isSameSecret(given.trim(), this.#token)) return true;
    this.#otherTokens.set(ip, others.add(hashOf(given)));
    return false;
  }

  /** The `Set-Cookie` value that starts a session. */
  startSession(request: FastifyRequest): string {
    // The expiry is all that tells sessions apart. If two shared one, signing out of either would end both.
    this.#lastExpiry = Math.max(Date.now() + SESSION_SECONDS * 1000, this.#lastExpiry + 1);
    return cookieFor(request, this.#cookieName, this.#session(this.#lastExpiry), { maxAge: SESSION_SECONDS });
  }

  /** The sessions in a request's cookies. */
  sessionsOf({ headers }: AuthRequest): AdminSession[] {
    if (!hasSessionCookie(headers)) return [];
    const cookies = parse(headers.cookie ?? '');
    return [this.#cookieName, SESSION_COOKIE].flatMap((cookieName) => {
      const value = cookies[cookieName] ?? '';
      const expiry = Number.parseInt(value, 10);
      const isValid = expiry > Date.now() && isSameSecret(value, this.#session(expiry));
      return isValid ? { id: hashOf(value), cookieName, expiresAt: new Date(expiry).toISOString() } : [];
    });
  }

  #session(expiry: number): string {
    return `${expiry}.${this.#sign(`session ${expiry}`).toString('base64url')}`;
  }

  #sign(text: string): Buffer {
    return createHmac('sha256', this.#token).update(text).digest();
  }
}

/** Compares in constant time, whatever the lengths are, so that timing does not reveal the secret. */
export function isSameSecret(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
