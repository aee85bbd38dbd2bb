import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import csrfProtection from '@fastify/csrf-protection';
import cookieParser from 'cookie-parser';
import { doubleCsrf } from 'csrf-csrf';
import express, { type Request, type Response } from 'express';
import type { FastifyInstance } from 'fastify';
import type { Page } from 'playwright-core';
import type { PluginOptions } from 'theme-scss';
import { createMiddleware } from 'theme-scss/middleware';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createSite, MAIN } from '../support/site.ts';
import { en } from '../support/texts.ts';
import { announced, button, goTo, newPage, preview, publish, style, unfold, variable } from './page.ts';
import { openPage, startHost, THEME } from './session-host.ts';
import { TOKEN } from './site.ts';

type Setup = Pick<PluginOptions, 'adminToken'> & { authorize?: undefined; requestHeaders?: undefined };
type Host = { origin: string; pageUrl: string };

async function startExpress(setup: Setup = {}): Promise<Host> {
  const { themeDir, dataDir } = createSite(THEME);
  const { doubleCsrfProtection, generateCsrfToken } = doubleCsrf({
    getSecret: () => 'a-secret-for-the-tests',
    getSessionIdentifier: ({ cookies }) => cookies.session ?? '',
    cookieName: '_csrf',
  });
  const styles = await createMiddleware<Request, Response>({
    themeDir,
    dataDir,
    authorize: ({ cookies }) => 'session' in cookies,
    requestHeaders: (request, response) => ({ 'x-csrf-token': generateCsrfToken(request, response) }),
    ...setup,
  });
  await styles.themeScss.setPairs([MAIN]);
  const server = express()
    .use(cookieParser(), doubleCsrfProtection, styles)
    .get('/', (_, response) => response.send('<!doctype html><html><head></head><body><h1>Welcome</h1></body></html>'))
    .get('/session', (_, response) => response.cookie('session', 'admin').end())
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    return styles.close();
  });
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { origin, pageUrl: `${origin}/admin/scss` };
}

function startFastify(setup: Setup = {}): Promise<Host> {
  async function before(app: FastifyInstance): Promise<void> {
    await app.register(csrfProtection);
    app.addHook('onRequest', (request, reply, done) =>
      ['GET', 'HEAD'].includes(request.method) ? done() : app.csrfProtection(request, reply, done),
    );
  }
  return startHost({ before, requestHeaders: (_, reply) => ({ 'x-csrf-token': reply.generateCsrf() }), ...setup });
}

/** The paths of the requests that are refused from now on. */
function refusals(page: Page): string[] {
  const paths: string[] = [];
  page.on('response', (response) => response.status() === 403 && paths.push(new URL(response.url()).pathname));
  return paths;
}

describe.each([
  ['csrf-csrf on Express', startExpress],
  ['@fastify/csrf-protection', startFastify],
])('%s', (_name, start) => {
  test('writes pass at the first try, and a token that has expired is renewed', async () => {
    const page = await openPage(await start());
    const refused = refusals(page);
    await unfold(page);
    await page.getByRole('switch', { name: 'Raise versions' }).uncheck();
    await announced(page, 'status', 'Saved: Raise versions.');
    await goTo(page, 'Design');
    await variable(page, '$brand').fill('#8a2846');
    await expect.poll(() => style(preview(page), 'h1', 'color')).toBe('rgb(138, 40, 70)');
    await publish(page);
    await goTo(page, 'Overview');
    expect(refused).toEqual([]);

    await page.context().clearCookies({ name: '_csrf' });
    await button(page, 'Compile now').click();
    await announced(page, 'status', 'Compiled:');
    expect(refused).toEqual(['/admin/scss/api/compile']);
  });

  test('without requestHeaders the page names the cure, and does not take the admin for signed out', async () => {
    const page = await openPage(await start({ requestHeaders: undefined }));
    await button(page, 'Compile now').click();
    await announced(page, 'alert', en.page['request.refused']);
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(en.page.title);
  });

  test('the built-in sign-in passes too, even when its form has outlived the token', async () => {
    const host = await start({ authorize: undefined, adminToken: TOKEN });
    const page = await newPage(host);
    await page.goto(host.pageUrl);
    await page.getByLabel('Admin token').fill(TOKEN);
    await page.context().clearCookies();
    await button(page, 'Sign in').click();
    await button(page, 'Compile now').click();
    await announced(page, 'status', 'Compiled:');
    await button(page, 'Sign out').click();
    await expect.poll(() => page.getByLabel('Admin token').count()).toBe(1);
  });
});
