import type { FastifyRequest } from 'fastify';
import { ThemeScssError } from '../../shared/error.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { Theme } from '../../theme/theme.ts';
import type { AuthRequest, HttpOptions } from '../options.ts';
import { AdminToken } from './admin-token.ts';

/** How long a session waits for the store to say whether it has ended. After that, the last answer counts. */
const STORE_WAIT_MS = 2000;

/** Decides who is an admin. Any error during the check denies access. */
export class Access {
  /** The built-in sign-in. It is off, and no cookie is set, where the host has its own check. */
  readonly signIn: AdminToken | undefined;
  readonly #theme: Theme;
  readonly #token: AdminToken | undefined;
  readonly #authorize: HttpOptions['authorize'];

  constructor({ authorize, adminToken, basePath, pagePath }: HttpOptions, theme: Theme) {
    this.#theme = theme;
    this.#authorize = authorize;
    this.#token = adminToken ? new AdminToken(adminToken, basePath + pagePath) : undefined;
    this.signIn = authorize ? undefined : this.#token;
  }

  /** Throws `UNAUTHORIZED` or `FORBIDDEN` unless `request` comes from an admin. */
  async require(request: AuthRequest): Promise<void> {
    if ((await this.#hasSession(request)) || (await this.#hostGrants(request))) return;
    const token = tokenOf(request);
    if (token && this.#token?.matches(token, request)) return;
    throw new ThemeScssError(this.signIn ? 'UNAUTHORIZED' : 'FORBIDDEN');
  }

  /** Whether `request` is an admin's. */
  allows(request: AuthRequest): Promise<boolean> {
    return this.require(request).then(
      () => true,
      () => false,
    );
  }

  /** As `allows`, for the host's pages. An unknown Bearer token may be the host's own, so it is no failed sign-in. */
  async allowsOnHostPage(request: AuthRequest): Promise<boolean> {
    if ((await this.#hasSession(request)) || (await this.#hostGrants(request))) return true;
    const token = tokenOf(request);
    return token !== undefined && this.#token?.matchesOnHostPage(token, request) === true;
  }

  /** Whether `request` got in by a session, and that session has been ended since. */
  isSignedOut(request: AuthRequest): boolean {
    const sessions = this.signIn?.sessionsOf(request) ?? [];
    return sessions.length > 0 && sessions.every(({ id }) => this.#theme.snapshot.stored.endedSessions.has(id));
  }

  /** Ends the request's sessions on every server, and returns the `Set-Cookie` values that clear them. */
  async signOut(request: FastifyRequest): Promise<string[]> {
    const { signIn } = this;
    if (!signIn) return [];
    // A stranger gets no cookie: its name would help to guess the token.
    const sessions = signIn.sessionsOf(request);
    for (const { id, expiresAt } of sessions) await this.#theme.store.endSession(id, expiresAt);
    if (sessions.length > 0) await this.#theme.refresh();
    return sessions.map((session) => signIn.clearCookie(request, session));
  }

  async #hasSession(request: AuthRequest): Promise<boolean> {
    if (!this.signIn?.sessionsOf(request).length) return false;
    // Another server may have ended it a moment ago. If the store is down, the admin must still get in to learn that.
    await withTimeout(STORE_WAIT_MS, this.#theme.refresh()).catch(() => undefined);
    return !this.isSignedOut(request);
  }

  async #hostGrants(request: AuthRequest): Promise<boolean> {
    try {
      return (await this.#authorize?.(request)) === true;
    } catch (error) {
      request.log.warn({ err: error }, 'theme-scss: authorize() threw, so access is refused');
      return false;
    }
  }
}

/** Rejects cross-site writes (CSRF). A client that sends neither header is no browser, and has no cookie to abuse. */
export function refuseCrossSite({ method, headers, host }: FastifyRequest): void {
  if (method === 'GET' || method === 'HEAD') return;
  const site = headers['sec-fetch-site'];
  const { origin } = headers;
  const hosts = [host, headers['x-forwarded-host']];
  const own = site
    ? site === 'same-origin' || site === 'none'
    : origin === undefined || (URL.canParse(origin) && hosts.some((name) => isHost(new URL(origin), name)));
  if (!own) throw new ThemeScssError('CROSS_SITE');
}

function tokenOf({ headers }: AuthRequest): string | undefined {
  // Some hosts take every Bearer token for one of their own, and refuse ours before we see it.
  const own = headers['x-theme-scss-token'];
  return typeof own === 'string' ? own : /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
}

function isHost(origin: URL, name: unknown): boolean {
  const url = `${origin.protocol}//${name}`;
  return typeof name === 'string' && URL.canParse(url) && new URL(url).host === origin.host;
}
