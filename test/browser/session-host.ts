import cookie from '@fastify/cookie';
import fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { BrowserContextOptions, Page } from 'playwright-core';
import themeScss, { type PluginOptions } from 'theme-scss';
import { onTestFinished } from 'vitest';
import { createSite, MAIN } from '../support/site.ts';
import { newPage } from './page.ts';

/** A theme with one design value. */
export const THEME = { 'scss/main.scss': '$brand: teal !default;\nh1 { color: $brand; }\n' };

const html = (body: string): string =>
  `<!doctype html><html lang="en"><head><title>CMS</title></head><body style="margin: 0">${body}</body></html>`;

const LOGIN = html('<h1>Log in</h1><form action="/session"><button>Log in</button></form>');

/** The ways in which a host's own guard answers someone who is signed out. */
export const GUARDS = {
  'no guard': undefined,
  '401': (reply) => reply.code(401).send(),
  '401 with a code like ours': (reply) => reply.code(401).send({ code: 'UNAUTHORIZED', message: 'Log in first.' }),
  '403': (reply) => reply.send(Object.assign(new Error('Admins only.'), { statusCode: 403 })),
  'a redirect to its login page': (reply) => reply.redirect('/login'),
  'its login page with 200': (reply) => reply.type('text/html').send(LOGIN),
} satisfies Record<string, ((reply: FastifyReply) => FastifyReply) | undefined>;

/** A host with a login of its own. `/admin/framed` shows our page in a frame. */
export interface SessionHost {
  readonly origin: string;
  readonly pageUrl: string;
  readonly theme: FastifyInstance['themeScss'];
  write(path: string, text: string): void;
}

interface HostSetup extends Partial<PluginOptions> {
  readonly guard?: keyof typeof GUARDS;
  /** Adds to the host, ahead of the plugin. */
  readonly before?: (app: FastifyInstance) => Promise<void>;
}

/** Starts the host on a free port. Its login leads to the dashboard, which knows nothing of where the admin was. */
export async function startHost({ guard = 'no guard', before, ...options }: HostSetup = {}): Promise<SessionHost> {
  const { themeDir, dataDir, write } = createSite(THEME);
  const pagePath = options.pagePath ?? '/admin/scss';
  const app = fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  await app.register(cookie);
  app.addHook('onRequest', async ({ url, cookies }, reply) => {
    if (url.startsWith('/admin') && !cookies.session) return GUARDS[guard]?.(reply);
  });
  await before?.(app);
  await app.register(themeScss, { themeDir, dataDir, authorize: ({ cookies }) => 'session' in cookies, ...options });
  await app.themeScss.setPairs([MAIN]);

  const pages = {
    '/': html('<h1>Welcome</h1>'),
    '/admin': html(`<h1>Dashboard</h1><a href="${pagePath}">Styles</a>`),
    '/admin/framed': html(
      `<h1>CMS</h1><iframe name="styles" title="Styles" src="${pagePath}" style="width: 100%; height: 85vh; border: 0"></iframe>`,
    ),
  };
  for (const [url, page] of Object.entries(pages)) app.get(url, (_, reply) => reply.type('text/html').send(page));
  app.get('/login', (_, reply) => reply.header('x-frame-options', 'DENY').type('text/html').send(LOGIN));
  app.get('/session', (_, reply) => reply.setCookie('session', 'admin', { path: '/' }).redirect('/admin'));
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  return { origin, pageUrl: origin + pagePath, theme: app.themeScss, write };
}

/** Our page, entered through the host's login and fully loaded. */
export async function openPage(
  host: { origin: string; pageUrl: string },
  options?: BrowserContextOptions,
): Promise<Page> {
  const page = await newPage(host, options);
  await logIn(page, host);
  await page.goto(host.pageUrl);
  await page.getByRole('heading', { name: 'Stylesheets' }).waitFor();
  return page;
}

/** Starts a session without leaving the page, as a login in another tab does. */
export async function logIn(page: Page, { origin }: { origin: string }): Promise<void> {
  await page.request.get(`${origin}/session`, { maxRedirects: 0 });
}

/** Ends the session as the page next saves. Any earlier, and a read in the background might notice before the click. */
export async function endSessionAtNextWrite(page: Page): Promise<void> {
  let ended: Promise<void> | undefined;
  await page.route('**/api/**', async (route) => {
    if (route.request().method() !== 'GET') ended ??= page.context().clearCookies();
    await ended;
    await route.fallback();
  });
}

/** Ends the session, and lets the page find out as it does when the admin comes back to the window. */
export async function returnSignedOut(page: Page): Promise<void> {
  await page.context().clearCookies();
  // A request in the background may find out first, and the page is then on its way to the login.
  await page.evaluate(() => window.dispatchEvent(new Event('focus'))).catch(() => page.waitForURL('**/login'));
}

/** Makes the browser refuse to store anything for the tab, as it does when its storage is full. */
export async function fillStorage(page: Page): Promise<void> {
  await page.evaluate(() => {
    for (let size = 2 ** 23, key = 0; size >= 1; ) {
      try {
        sessionStorage.setItem(String(key++), 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
}
