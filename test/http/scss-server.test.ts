import fastify from 'fastify';
import { expect, onTestFinished, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { scssServer } from '../../src/index.ts';
import { launchBrowser } from '../support/browser.ts';
import { countRuns, createSite, page, SIMPLE } from '../support/site.ts';

async function serve(site, options = {}) {
  const app = fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  app.get('/', (_, reply) => reply.type('text/html').send(page('<link rel="stylesheet" href="/styles/main.css">')));
  await app.register(scssServer, { root: site.at('scss'), prefix: '/styles', outputStyle: 'compressed', ...options });
  return app;
}

test.each(['/styles/main.scss', '/styles/main.css', '/styles?p=main.scss', '/styles/?p=/main.css'])(
  '%s is the CSS',
  async (url) => {
    expect(await (await serve(createSite())).inject(url)).toMatchObject({
      statusCode: 200,
      body: 'a{color:red}\n',
      headers: { 'content-type': 'text/css; charset=utf-8', 'cache-control': 'no-cache' },
    });
  },
);

test('simultaneous requests share one compile, and a validator holds until a source changes', async () => {
  const site = createSite();
  const app = await serve(site);
  const runs = countRuns();
  const [{ headers }] = await Promise.all(Array.from({ length: 8 }, () => app.inject('/styles/main.scss')));
  const conditions = [{ 'if-none-match': headers.etag }, { 'if-modified-since': headers['last-modified'] }];
  const statuses = () =>
    Promise.all(conditions.map(async (headers) => (await app.inject({ url: '/styles/main.css', headers })).statusCode));
  expect([await statuses(), runs()]).toEqual([[304, 304], 1]);
  site.paint('blue');
  expect([await statuses(), runs()]).toEqual([[200, 200], 2]);
});

test('partials, unknown names and paths outside the root get 404 with a comment', async () => {
  const site = createSite({ ...SIMPLE, 'out.scss': 'a{b:c}', 'scss/.hidden.scss': 'a{b:c}' });
  site.link('scss/link.scss', 'out.scss');
  const app = await serve(site);
  for (const name of [
    '_part.scss',
    'part.css',
    'nope.scss',
    '../out.scss',
    'link.scss',
    '.hidden.scss',
    '*/x.scss',
    'a\0.scss',
    '',
  ]) {
    for (const url of [`/styles/${encodeURIComponent(name)}`, `/styles?p=${encodeURIComponent(name)}`]) {
      expect(await app.inject(url), url).toMatchObject({
        statusCode: 404,
        body: '/* There is no such stylesheet. */\n',
      });
    }
  }
});

test('an error gets 500, with details only under showErrors, and is not compiled again', async () => {
  const site = createSite();
  site.paint('$nope');
  const [quiet, open] = [await serve(site), await serve(site, { showErrors: true })];
  expect(await quiet.inject('/styles/main.css')).toMatchObject({
    statusCode: 500,
    body: expect.not.stringContaining('part'),
  });
  const runs = countRuns();
  expect([(await quiet.inject('/styles/main.css')).statusCode, runs()]).toEqual([500, 0]);
  expect(await open.inject('/styles/main.css')).toMatchObject({
    statusCode: 500,
    body: expect.stringContaining('_part.scss:1:12: Undefined variable.'),
  });
});

test("with showErrors: 'page', a browser shows the error as text", async () => {
  const site = createSite({ 'scss/main.scss': '@error "*/ p { display: none } \\" ä";' });
  const origin = await (await serve(site, { showErrors: 'page' })).listen({ host: '127.0.0.1', port: 0 });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const tab = await browser.newPage();
  await tab.goto(origin);
  expect(await tab.evaluate("getComputedStyle(document.body, '::before').content")).toMatch(
    /main.scss:1:1: .*display: none.* ä/,
  );
  expect(await tab.locator('p').isVisible()).toBe(true);
});

test('the map and the assets that the CSS refers to are served', async () => {
  const site = createSite({
    'scss/main.scss': 'a { b: url(x.png); c: asset-url("y.png") }',
    'scss/x.png': 'x',
    'scss/y.png': 'y',
  });
  const app = await serve(site, { sourceMap: 'file', plugins: [fileLoader({ limit: 0 })] });
  const { body } = await app.inject('/styles/main.scss');
  const urls = [...body.matchAll(/url\("(.*?)"\)|URL=(\S+)/g)].map((match) => `/styles/${match[1] ?? match[2]}`);
  const bodies = await Promise.all(urls.map(async (url) => (await app.inject(url)).body));
  expect(bodies).toEqual(['x', 'y', expect.stringContaining('"sources":["main.scss"]')]);
});
