import type { FastifyRequest } from 'fastify';
import type { Actor, Editor } from '../../journal/editor.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { Theme } from '../../theme.ts';
import { AdminToken } from '../admin-token.ts';
import type { AuthRequest, HttpOptions } from '../options.ts';
import type { Visitor } from '../pages/adapter.ts';
import { bearerTokenOf, cookieFor } from '../request.ts';

/** How long a session waits for the store to say whether it has ended. After that, the last answer counts. */
const STORE_WAIT_MS = 2000;

const MAX_NAME = 200;
/** The host's functions of a request, and what the log says when one of them throws. */
const CONSEQUENCES = {
  authorize: 'access is refused',
  authorizeDesigner: 'access is refused',
  userName: 'the change is recorded without a name',
  look: 'it names no look',
};

/** Decides who is an admin, and who a designer. Any error during the check denies access. */
export class Access {
  /** The built-in sign-in. It is off, and no cookie is set, where the host has its own check. */
  readonly signIn: AdminToken | undefined;
  readonly #theme: Theme;
  readonly #token: AdminToken | undefined;
  readonly #http: HttpOptions;
  readonly #roles = new WeakMap<AuthRequest, Actor['role']>();

  constructor(http: HttpOptions, theme: Theme) {
    const { authorize, adminToken, basePath, pagePath } = http;
    this.#theme = theme;
    this.#http = http;
    this.#token = adminToken ? new AdminToken(adminToken, basePath + pagePath) : undefined;
    this.signIn = authorize ? undefined : this.#token;
  }

  /** The options of a route that only admins may use. A route's own hook runs after all of the host's. */
  readonly forAdmins = {
    preHandler: async (request: AuthRequest): Promise<void> => {
      if ((await this.#require(request)) !== 'admin') throw new ThemeScssError('FORBIDDEN');
    },
  };

  /** The options of a route that designers may use too. What they may change is checked where it is stored. */
  readonly forDesigners = {
    preHandler: async (request: AuthRequest): Promise<void> => void (await this.#require(request)),
  };

  /** The role with which `request` has passed a route's guard. */
  roleOf(request: AuthRequest): Actor['role'] {
    return this.#roles.get(request) ?? 'designer';
  }

  /** Makes changes in the name of whoever has sent `request`. If `userName` fails, the change is made without one. */
  async editorOf(request: AuthRequest): Promise<Editor<Theme>> {
    const given = await this.#ask('userName', request);
    const name = typeof given === 'string' ? given.trim().slice(0, MAX_NAME) : '';
    return this.#theme.editorFor({ name: name || null, role: this.roleOf(request) });
  }

  /** Whether `request` is an admin's or a designer's. */
  allows(request: AuthRequest): Promise<boolean> {
    return this.#require(request).then(
      () => true,
      () => false,
    );
  }

  /** What page rewriting may ask about the sender of a request for one of the host's pages. */
  visitorOf(request: AuthRequest): Visitor {
    return {
      isAdmin: async () => (await this.#findRole(request, 'matchesOnHostPage')) !== undefined,
      look: this.#http.look && (() => this.#ask('look', request)),
    };
  }

  /** Whether `request` got in by a session, and that session has been ended since. */
  isSignedOut(request: AuthRequest): boolean {
    const sessions = this.signIn?.sessionsOf(request) ?? [];
    return sessions.length > 0 && sessions.every(({ id }) => this.#theme.snapshot.stored.endedSessions.has(id));
  }

  /** Ends the request's sessions on every server, and returns the `Set-Cookie` values that clear them. */
  async signOut(request: FastifyRequest): Promise<string[]> {
    // A stranger gets no cookie: its name would help to guess the token.
    const sessions = this.signIn?.sessionsOf(request) ?? [];
    for (const { id, expiresAt } of sessions) await this.#theme.store.endSession(id, expiresAt);
    if (sessions.length > 0) await this.#theme.refresh();
    return sessions.map(({ cookieName }) => cookieFor(request, cookieName, '', { maxAge: 0 }));
  }

  async #hasSession(request: AuthRequest): Promise<boolean> {
    if (!this.signIn?.sessionsOf(request).length) return false;
    // Another server may have ended it a moment ago. If the store is down, the admin must still get in to learn that.
    await withTimeout(STORE_WAIT_MS, this.#theme.refresh()).catch(() => undefined);
    return !this.isSignedOut(request);
  }

  /** Throws `UNAUTHORIZED` or `FORBIDDEN` if `request` has no role. */
  async #require(request: AuthRequest): Promise<Actor['role']> {
    const role = await this.#findRole(request, 'matches');
    if (!role) throw new ThemeScssError(this.signIn ? 'UNAUTHORIZED' : 'FORBIDDEN');
    this.#roles.set(request, role);
    return role;
  }

  async #findRole(request: AuthRequest, compare: 'matches' | 'matchesOnHostPage'): Promise<Actor['role'] | undefined> {
    if ((await this.#hasSession(request)) || (await this.#ask('authorize', request)) === true) return 'admin';
    const token = tokenOf(request);
    if (token && this.#token?.[compare](token, request)) return 'admin';
    return (await this.#ask('authorizeDesigner', request)) === true ? 'designer' : undefined;
  }

  /** Calls one of the host's functions, if it has given it. */
  async #ask(option: keyof typeof CONSEQUENCES, request: AuthRequest): Promise<unknown> {
    try {
      return await this.#http[option]?.(request);
    } catch (error) {
      request.log.warn({ err: error }, `theme-scss: ${option}() threw, so ${CONSEQUENCES[option]}`);
      return undefined;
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
  return typeof own === 'string' ? own : bearerTokenOf(headers);
}

function isHost(origin: URL, name: unknown): boolean {
  const url = `${origin.protocol}//${name}`;
  return typeof name === 'string' && URL.parse(url)?.host === origin.host;
}
