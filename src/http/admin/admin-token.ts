import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { ThemeScssError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import type { AuthRequest } from '../options.ts';
import { isSecure } from '../origin.ts';

/** Every session cookie's name starts with this. Version 0.1 used it as the whole name. */
const COOKIE = 'theme_scss_session';
const SESSION_SECONDS = 12 * 60 * 60;
const MAX_ATTEMPTS = 10;
const ATTEMPT_WINDOW_MS = 5 * 60 * 1000;

/** The built-in sign-in. A session is a signed expiry time, so every process that knows the token accepts it. */
export class AdminToken {
  readonly #token: string;
  readonly #failures = new LRUCache<string, { count: number; readonly until: number }>({ max: 10_000 });
  /** For each IP address, the hashes of the unknown tokens that it sent with requests for the host's pages. */
  readonly #otherTokens = new LRUCache<string, Set<string>>({ max: 10_000, ttl: ATTEMPT_WINDOW_MS });
  readonly #cookieName: string;

  /** `adminPath` is where the admin area is, as a browser sees it. */
  constructor(token: string, adminPath: string) {
    this.#token = token;
    // Themes on one host share their cookies, even across ports. They differ in the path or in the token.
    this.#cookieName = `${COOKIE}_${shortHash(this.#sign(`cookie ${adminPath}`).toString('hex'))}`;
  }

  /** Whether `given` is the token. After too many failures from one address, it throws even for the right token. */
  matches(given: string, { ip }: AuthRequest): boolean {
    const now = Date.now();
    const known = this.#failures.get(ip);
    const failures = known && known.until > now ? known : { count: 0, until: now + ATTEMPT_WINDOW_MS };
    if (failures.count >= MAX_ATTEMPTS) {
      throw new ThemeScssError('TOO_MANY_ATTEMPTS', { seconds: Math.ceil((failures.until - now) / 1000) });
    }
    if (isSame(given.trim(), this.#token)) return true;
    failures.count++;
    this.#failures.set(ip, failures);
    return false;
  }

  /**
   * As `matches`, but another token is no wrong attempt, and locks nobody out. So that the host's pages cannot be
   * used for guessing, they stop recognising the token from an address that has sent too many different ones.
   */
  matchesOnHostPage(given: string, { ip }: AuthRequest): boolean {
    const others = this.#otherTokens.get(ip) ?? new Set();
    if (others.size >= MAX_ATTEMPTS) return false;
    if (isSame(given.trim(), this.#token)) return true;
    this.#otherTokens.set(ip, others.add(hashOf(given)));
    return false;
  }

  /** Whether `request` carries a session that has not expired. */
  hasSession(request: AuthRequest): boolean {
    return this.#sessionCookies(request).length > 0;
  }

  /** The `Set-Cookie` value that starts a session. */
  startSession(request: FastifyRequest): string {
    return setCookie(request, this.#cookieName, this.#session(Date.now() + SESSION_SECONDS * 1000), SESSION_SECONDS);
  }

  /** The `Set-Cookie` values that end a session. A stranger gets none: the name would help to guess the token. */
  endSession(request: FastifyRequest): string[] {
    return this.#sessionCookies(request).map((name) => setCookie(request, name, '', 0));
  }

  /** The names of the request's cookies that hold a valid session. */
  #sessionCookies({ headers: { cookie } }: AuthRequest): string[] {
    if (!cookie?.includes(COOKIE)) return [];
    const cookies = parse(cookie);
    return [this.#cookieName, COOKIE].filter((name) => {
      const session = cookies[name] ?? '';
      const expiry = Number.parseInt(session, 10);
      return expiry > Date.now() && isSame(session, this.#session(expiry));
    });
  }

  #session(expiry: number): string {
    return `${expiry}.${this.#sign(`session ${expiry}`).toString('base64url')}`;
  }

  #sign(text: string): Buffer {
    return createHmac('sha256', this.#token).update(text).digest();
  }
}

function setCookie(request: FastifyRequest, name: string, value: string, maxAge: number): string {
  // The path is the whole site, because the host's pages must know an admin too.
  return serialize(name, value, { path: '/', httpOnly: true, sameSite: 'lax', secure: isSecure(request), maxAge });
}

/** Compares in constant time, whatever the lengths are, so that timing does not reveal the secret. */
function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
