// What the host's own middleware does before and after us.
import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { NONCE, secureHeaders } from 'hono/secure-headers';
import Koa from 'koa';
import session from 'koa-session';
import { expect, onTestFinished, test } from 'vitest';
import { createFetchHandler } from '../../src/hosts/fetch.ts';
import { createKoaMiddleware } from '../../src/hosts/koa.ts';
import { createGate, createSite, MAIN, page } from '../support/site.ts';

async function originOf(server) {
  onTestFinished(() => void server.close().closeAllConnections());
  if (!server.listening) await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function startHono(before, after) {
  const { themeDir, dataDir } = createSite();
  const styles = await createFetchHandler({ themeDir, dataDir, pairs: [MAIN], authorize: () => true });
  onTestFinished(() => styles.close());
  const app = new Hono();
  if (before) app.use(before);
  app.use(async (c, next) => {
    c.res = await styles(c.req.raw, () => next().then(() => c.res), c);
  });
  after?.(app);
  return originOf(serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false }));
}

test.each(['identity', 'gzip'])(
  'Hono: a page from fetch() arrives whole, if its origin sent it as %s',
  async (encoding) => {
    const body = encoding === 'gzip' ? gzipSync(page()) : Buffer.from(page());
    const headers = { 'content-type': 'text/html', 'content-length': body.length, 'content-encoding': encoding };
    const upstream = await originOf(
      http.createServer((_, response) => response.writeHead(200, headers).end(body)).listen(0, '127.0.0.1'),
    );
    const origin = await startHono(undefined, (app) => app.get('/', () => fetch(upstream)));
    expect(await (await fetch(origin)).text()).toMatch(/main\.css.*<\/html>$/);
  },
);

test.each(['before', 'after'])('Hono: the nonce is seen if secureHeaders comes %s us', async (place) => {
  const policy = secureHeaders({ contentSecurityPolicy: { styleSrc: [NONCE], scriptSrc: [NONCE] } });
  const origin = await startHono(place === 'before' && policy, (app) => {
    if (place === 'after') app.use(policy);
    app.get('/', (c) => c.html(page()));
  });
  for (const url of ['/', '/admin/scss']) {
    const response = await fetch(origin + url);
    const [, nonce] = /'nonce-([^']+)'/.exec(response.headers.get('content-security-policy'));
    expect((await response.text()).match(/<link[^>]*stylesheet[^>]*>/)[0]).toContain(`nonce="${nonce}"`);
  }
});

test.each([
  ['Hono', (c) => c.req.json(), { settings: { watch: true } }],
  ['the raw request', (c) => c.req.raw.text(), { code: 'BODY_ALREADY_READ' }],
])('Hono: a body that was read through %s is not taken for an empty one', async (_, read, expected) => {
  const origin = await startHono((c, next) => read(c).then(next));
  const init = { method: 'PATCH', headers: { 'content-type': 'application/json' }, body: '{"watch":true}' };
  expect(await (await fetch(`${origin}/admin/scss/api/settings`, init)).json()).toMatchObject(expected);
});

test('Koa: what our callbacks put into the session is saved', async () => {
  const { themeDir, dataDir } = createSite();
  const requestHeaders = (ctx) => {
    ctx.session.visits = (ctx.session.visits ?? 0) + 1;
    return { visits: `${ctx.session.visits}` };
  };
  const styles = await createKoaMiddleware({ themeDir, dataDir, authorize: () => true, requestHeaders });
  onTestFinished(() => styles.close());
  const app = new Koa({ keys: ['a-key'] });
  const url = `${await originOf(app.use(session(app)).use(styles).listen(0, '127.0.0.1'))}/admin/scss/api/host`;
  const cookie = (await fetch(url)).headers
    .getSetCookie()
    .map((one) => one.split(';')[0])
    .join('; ');
  expect(await (await fetch(url, { headers: { cookie } })).json()).toEqual({ requestHeaders: { visits: '2' } });
});

test('Fastify: the host starts within its own timeout, and the compile goes on behind it', async () => {
  const gate = createGate();
  const site = createSite({ 'scss/main.scss': 'a { order: wait() }' });
  await site.host({ functions: gate.functions, server: { pluginTimeout: 2000 } });
  gate.open();
  await expect.poll(() => site.exists(MAIN.cssPath)).toBe(true);
});
