import fastify from 'fastify';
import { expect, onTestFinished, test } from 'vitest';
import themeScss from '../../src/index.ts';
import { ADMIN, createSite, hrefsIn, MAIN, page } from '../support/site.ts';

const sendPage = (_, reply) => reply.type('text/html').send(page());

const WAYS = {
  'as an option of register': async (app, options) => {
    await app.register(themeScss, { ...options, prefix: '/cms' });
    for (const url of ['/cms/', '/cms/admin']) app.get(url, sendPage);
  },
  'of the scope around it': (app, options) =>
    app.register(
      async (scope) => {
        await scope.register(themeScss, options);
        for (const url of ['/', '/admin']) scope.get(url, sendPage);
      },
      { prefix: '/cms' },
    ),
};

test.each(Object.entries(WAYS))('it works under a prefix %s', async (_, register) => {
  const { themeDir, dataDir, paint } = createSite();
  const app = fastify();
  onTestFinished(() => app.close());
  await register(app, { themeDir, dataDir, pairs: [MAIN], authorize: ({ headers }) => headers['x-user'] === 'admin' });
  const statusOf = async (url) => (await app.inject({ url, headers: ADMIN })).statusCode;
  expect([await statusOf('/cms/admin/scss'), await statusOf('/admin/scss')]).toEqual([200, 404]);
  expect((await app.inject({ url: '/cms/admin/scss/api/state', headers: ADMIN })).json().siteUrl).toBe('/cms/');

  paint('blue');
  await statusOf('/cms/admin');
  const [link] = hrefsIn((await app.inject('/cms/')).body);
  expect(link).toMatch(/^\/cms\/theme\/css\/main\.css\?/);
  expect((await app.inject(link)).body).toBe('a{color:blue}\n');
  expect(await statusOf(link.replace('/cms', ''))).toBe(404);
});

test("it logs what it publishes and what fails through the host's logger", async () => {
  const site = createSite();
  const lines = [];
  const stream = { write: (line) => lines.push(JSON.parse(line)) };
  const app = await site.host({ server: { logger: { stream } } });
  site.paint('$missing');
  await app.inject({ url: '/admin', headers: ADMIN });
  expect(lines.filter(({ cssPath }) => cssPath)).toMatchObject([
    { level: 30, msg: 'theme-scss: published css/main.css 1.0.0' },
    { level: 50, code: 'SASS_ERROR', msg: expect.stringContaining('scss/_part.scss:1:12') },
  ]);
});
