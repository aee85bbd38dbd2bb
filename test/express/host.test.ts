import { once } from 'node:events';
import zlib from 'node:zlib';
import compression from 'compression';
import express5 from 'express';
import express4 from 'express4';
import { describe, expect, test, vi } from 'vitest';
import { createMiddleware } from '../../src/hosts/express/index.ts';
import { openStream } from '../support/events.ts';
import { expressHost } from '../support/express.ts';
import { ADMIN, countRuns, createSite, hrefsIn, MAIN, page } from '../support/site.ts';

const JSON_BY_ADMIN = { ...ADMIN, 'content-type': 'application/json' };
const GZIP = { 'accept-encoding': 'gzip' };
const textOf = ({ headers, bytes }) => String(headers['content-encoding'] ? zlib.gunzipSync(bytes) : bytes);

describe.each([
  [4, express4],
  [5, express5],
])('Express %i', (_, express) => {
  describe.each(['before', 'after'])('with json, static and compression %s us', (side) => {
    async function start(options = {}) {
      const site = createSite();
      site.write('../public/about.html', page());
      site.write('../public/theme/app.js', 'host');
      site.write('../public/theme/own.css', 'host');
      const usual = (app) => {
        app.use(compression({ threshold: 0 }), express.json({ limit: '2mb' }), express.urlencoded({ extended: false }));
        app.use(express.static(site.at('../public')));
        app.post(['/echo', '/admin/scss/echo'], (request, response) => response.json(request.body));
      };
      return { site, ...(await expressHost(express, site, { [side]: usual, ...options })) };
    }

    test('an admin page compiles and carries the new URL, and a visitor causes nothing', async () => {
      const { site, ask, theme, link } = await start();
      await theme.setPairs([MAIN, { ...MAIN, cssPath: 'css/admin.css', context: 'admin' }]);
      await theme.compile();
      site.paint('blue');
      const runs = countRuns();
      for (const url of ['/', '/admin']) expect(textOf(await ask(url, { headers: GZIP }))).toContain('ver=1.0.0');
      await ask('/admin', { headers: { ...ADMIN, 'x-requested-with': 'XMLHttpRequest' } });
      expect(runs()).toBe(0);

      const answer = await ask('/admin/posts', { headers: { ...ADMIN, ...GZIP } });
      expect(answer.headers['content-encoding']).toBe('gzip');
      expect(hrefsIn(textOf(answer))).toEqual([expect.stringMatching(/^\/theme\/css\/admin\.css\?ver=1\.0\.1&/)]);
      const plain = await ask('/');
      expect(hrefsIn(plain.text)).toEqual([link()]);
      expect(Number(plain.headers['content-length'])).toBe(plain.bytes.length);
    });

    test('the CSS is served, compressed once, and other files under our path stay the host’s', async () => {
      const { ask, link } = await start();
      const css = await ask(link(), { headers: GZIP });
      expect([textOf(css), css.headers['cache-control']]).toEqual([
        'a{color:red}\n',
        expect.stringContaining('immutable'),
      ]);
      expect((await ask(link(), { headers: { 'if-none-match': css.headers.etag } })).status).toBe(304);
      for (const url of ['/theme/app.js', '/theme/own.css?h=0123456789ab']) expect((await ask(url)).text).toBe('host');
      expect((await ask('/theme/scss/main.scss')).status).toBe(404);
    });

    test('the page and the API work, and refuse as the plugin does', async () => {
      const { ask } = await start();
      const html = (await ask('/admin/scss', { headers: ADMIN })).text;
      const script = /src="(scss\/assets\/[^"]+)"/.exec(html)[1];
      expect((await ask(`/admin/${script}`)).headers['content-type']).toContain('javascript');

      const send = async (method, route, body, headers = JSON_BY_ADMIN) => {
        const { status, text } = await ask(`/admin/scss/api/${route}`, { method, headers, body });
        return { status, ...JSON.parse(text) };
      };
      const variables = { gruß: '"ü"' };
      expect(await send('PATCH', 'settings', JSON.stringify({ variables }, null, 8))).toMatchObject({
        settings: { variables },
      });
      expect(await send('POST', 'compile')).toMatchObject({ results: [{ outcome: 'unchanged' }] });
      expect(await send('PUT', 'pairs', '{"pairs":[{}]}')).toMatchObject({ status: 400, code: 'INVALID_INPUT' });
      expect(await send('PUT', 'pairs', `{"pairs":[]}${' '.repeat(1 << 20)}`)).toMatchObject({ status: 413 });
      expect(await send('GET', 'state', undefined, {})).toMatchObject({ status: 403, code: 'FORBIDDEN' });
      const form = { ...ADMIN, 'content-type': 'application/x-www-form-urlencoded' };
      expect(await send('POST', 'compile', 'force=true', form)).toMatchObject({ status: 400, code: 'INVALID_JSON' });
      const foreign = { ...JSON_BY_ADMIN, origin: 'https://other.example' };
      expect(await send('POST', 'compile', '{}', foreign)).toMatchObject({ status: 403, code: 'CROSS_SITE' });
    });

    test("the host's own routes keep their bodies and headers, also below our path", async () => {
      const { ask } = await start();
      for (const url of ['/echo', '/admin/scss/echo']) {
        const { text, headers } = await ask(url, { method: 'POST', headers: JSON_BY_ADMIN, body: '{"a":1}' });
        expect([text, headers['cache-control']]).toEqual(['{"a":1}', undefined]);
      }
      for (const url of ['/admin/scss/unknown', '/admin/scss/assets/none.js', '/admin/scss/%E0']) {
        expect((await ask(url)).headers['content-type']).toContain('text/html');
      }
    });

    test('static HTML has links if it is served after us', async () => {
      const { ask, link } = await start();
      expect(hrefsIn(textOf(await ask('/about.html', { headers: GZIP })))).toEqual(side === 'after' ? [link()] : []);
    });

    test('events flow, and do not keep the server from closing', async () => {
      const { site, origin, theme, server } = await start();
      const { pulses, ended } = await openStream(origin);
      site.paint('blue');
      await theme.compile();
      await expect.poll(() => pulses.at(-1)?.pairs[0].url).toContain('ver=1.0.1');
      await Promise.all([once(server.close(), 'close'), ended]);
    });
  });

  test('authorize gets the request that Express made', async () => {
    const authorize = vi.fn((request) => request.get('x-user') === 'admin' && request.session.user === 'admin');
    const { ask } = await expressHost(express, createSite(), { authorize });
    expect((await ask('/admin/scss/api/state', { headers: ADMIN })).status).toBe(200);
    await ask('/admin', { headers: ADMIN });
    expect(authorize.mock.results.map(({ value }) => value)).toEqual([true, true]);
  });

  test("the sign-in counts attempts by the address that the host's proxy setting gives", async () => {
    const before = (app) => app.set('trust proxy', true);
    const { ask } = await expressHost(express, createSite(), { adminToken: 'secret', before });
    const signIn = (token, address) =>
      ask('/admin/scss/sign-in', {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'x-forwarded-for': address },
        body: JSON.stringify({ token }),
      });
    for (let count = 0; count < 10; count++) await signIn('wrong', '192.0.2.1');
    expect((await signIn('secret', '192.0.2.1')).status).toBe(429);
    const [cookie] = (await signIn('secret', '192.0.2.2')).headers['set-cookie'];
    expect((await ask('/admin/scss/api/state', { headers: { cookie } })).status).toBe(200);
  });

  test('it can be mounted on a path, which basePath then names', async () => {
    const after = (app) => app.get('/cms', (_, response) => response.send(page()));
    const { ask } = await expressHost(express, createSite(), { mountAt: '/cms', basePath: '/cms', after });
    const [link] = hrefsIn((await ask('/cms')).text);
    expect([link.split('?')[0], (await ask(link)).text]).toEqual(['/cms/theme/css/main.css', 'a{color:red}\n']);
    expect((await ask('/cms/admin/scss', { headers: ADMIN })).status).toBe(200);
  });
});

test("it logs through the host's logger, and not every request", async () => {
  const lines = [];
  const log = Object.fromEntries(
    ['info', 'warn', 'error'].map((level) => [level, (line) => lines.push(`${level} ${line}`)]),
  );
  const site = createSite();
  const { ask } = await expressHost(express5, site, { log });
  site.paint('$nothing');
  await ask('/admin/scss', { headers: ADMIN });
  expect(lines).toEqual([
    'info theme-scss: published css/main.css 1.0.0',
    'error theme-scss: css/main.css failed: scss/_part.scss:1:12: Undefined variable.',
  ]);
});

test.each([
  [{}, 'NO_ACCESS_CHECK'],
  [{ adminToken: 'a', log: console.log }, 'INVALID_OPTIONS'],
  [{ adminToken: 'a', themDir: '.' }, 'INVALID_OPTIONS'],
])('the options %o are refused', async (options, code) => {
  await expect(createMiddleware({ themeDir: '.', ...options })).rejects.toMatchObject({ code });
});
