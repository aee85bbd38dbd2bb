import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { ThemeScssError } from '../error.ts';
import type { Asker } from './options.ts';

const COOKIE = 'theme_scss_session';
const SESSION_SECONDS = 12 * 60 * 60;
const MAX_ATTEMPTS = 10;
const ATTEMPT_WINDOW_MS = 5 * 60 * 1000;

/** The built-in sign-in. A session is a signed expiry time, so every process that knows the token accepts it. */
export class AdminToken {
  readonly #token: string;
  readonly #failures = new LRUCache<string, { count: number; readonly until: number }>({ max: 10_000 });

  constructor(token: string) {
    this.#token = token;
  }

  /** Whether `given` is the token. Throws, right or wrong, while the sender's address has used up its attempts. */
  matches(given: string, { ip }: Asker): boolean {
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

  /** Whether `request` carries a session that has not expired. */
  hasSession({ headers: { cookie } }: Asker): boolean {
    if (!cookie?.includes(COOKIE)) return false;
    const session = parse(cookie)[COOKIE] ?? '';
    const expiry = Number.parseInt(session, 10);
    return expiry > Date.now() && isSame(session, this.#session(expiry));
  }

  /** The `Set-Cookie` value that starts a session, or ends it. */
  cookie({ protocol, headers }: FastifyRequest, signedIn: boolean): string {
    return serialize(COOKIE, signedIn ? this.#session(Date.now() + SESSION_SECONDS * 1000) : '', {
      // The whole site: the host's pages must know an admin too.
      path: '/',
      httpOnly: true,
      sameSite: 'lax',
      secure: protocol === 'https' || headers['x-forwarded-proto'] === 'https',
      maxAge: signedIn ? SESSION_SECONDS : 0,
    });
  }

  #session(expiry: number): string {
    return `${expiry}.${createHmac('sha256', this.#token).update(`session ${expiry}`).digest('base64url')}`;
  }
}

/** Takes the same time wherever the texts differ, and whatever their lengths are. */
function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
