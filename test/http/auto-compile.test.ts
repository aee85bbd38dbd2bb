import { expect, test } from 'vitest';
import { ADMIN, countRuns, createGate, createSite, hrefsIn, MAIN, page } from '../support/site.ts';

const ADMIN_PAIR = { ...MAIN, context: 'admin' };

test('missing CSS is built at start-up, unless autoCompile is off', async () => {
  const site = createSite();
  await site.host({ autoCompile: false });
  expect(site.exists(MAIN.cssPath)).toBe(false);
  await site.host();
  expect(site.read()).toBe('a{color:red}\n');
});

test.each(['/admin', '/admin/posts?page=2', '/admin/scss'])(
  '%s triggers a compile, and carries the new URL',
  async (url) => {
    const site = createSite();
    const app = await site.host({ stored: [ADMIN_PAIR] });
    site.paint('blue');
    const response = await app.inject({ url, headers: ADMIN });
    expect(site.read()).toBe('a{color:blue}\n');
    expect(hrefsIn(response.body).at(-1)).toMatch(/main\.css\?ver=1\.0\.1&/);
  },
);

test("a route's own auth hook counts, and a link that its template wrote before the compile is updated", async () => {
  const site = createSite();
  const preHandler = async (request) => void Object.assign(request, { isAdmin: true });
  const app = await site.host({
    autoEnqueue: false,
    authorize: (request) => request.isAdmin,
    before: (host) =>
      // It neither returns nor awaits the reply, which Fastify allows.
      host.get(
        '/admin/own',
        { preHandler },
        async (_, reply) => void reply.type('text/html').send(page(host.themeScss.linkTags())),
      ),
  });
  site.paint('blue');
  expect(hrefsIn((await app.inject('/admin/own')).body)).toEqual([expect.stringContaining('ver=1.0.1&')]);
});

test.each([
  ['a visitor on an admin page', '/admin/posts', {}],
  ['an admin on the site', '/', ADMIN],
  ['a path that only starts alike', '/administrators', ADMIN],
  ['XHR', '/admin/posts', { ...ADMIN, 'x-requested-with': 'XMLHttpRequest' }],
  ['fetch', '/admin/posts', { ...ADMIN, 'sec-fetch-dest': 'empty' }],
  ["the host's API", '/admin/data', ADMIN],
  ['our API', '/admin/scss/api/state', ADMIN],
  ['the CSS', '/theme/css/main.css', ADMIN],
])('%s triggers nothing', async (_, url, headers) => {
  const site = createSite();
  const app = await site.host({
    after(host) {
      host.get('/administrators', (_, reply) => reply.type('text/html').send(page()));
      host.get('/admin/data', async () => ({}));
    },
  });
  site.paint('blue');
  const runs = countRuns();
  expect((await app.inject({ url, headers })).statusCode).toBe(200);
  expect(runs()).toBe(0);
});

test('a page does not wait for a slow compile, which goes on', async () => {
  const site = createSite();
  const gate = createGate();
  const app = await site.host({ stored: [ADMIN_PAIR], functions: gate.functions });
  const before = app.themeScss.styleUrl(MAIN.cssPath);
  site.write('scss/_part.scss', 'a { top: wait() }');
  expect(hrefsIn((await app.inject({ url: '/admin', headers: ADMIN })).body)).toEqual([before]);
  gate.open();
  await expect.poll(() => app.themeScss.styleUrl(MAIN.cssPath)).toContain('ver=1.0.1&');
});

test.each([
  ['a syntax error', (site) => site.write('scss/main.scss', 'a {')],
  ['no theme folder', (site) => site.remove('.')],
])('the host starts with %s, and logs it', async (_, damage) => {
  const site = createSite();
  damage(site);
  const lines = [];
  const app = await site.host({
    server: { logger: { level: 'error', stream: { write: (line) => lines.push(line) } } },
  });
  expect((await app.inject('/')).body).toBe(page());
  expect(lines).toEqual([expect.stringContaining('theme-scss: ')]);
});
