// A template's own link to a pair's file, wherever the host serves that file.
import fastifyStatic from '@fastify/static';
import { expect, test } from 'vitest';
import { ADMIN, createSite, hrefsIn, MAIN, page, SIMPLE } from '../support/site.ts';

const link = (href, more = '') => `<link rel="stylesheet" href="${href}"${more}>`;
const DIST = { ...MAIN, cssPath: 'dist/css/main.css' };

/** A host for the theme "forty". `hrefs` sends a page with the given head, and returns what that page then links. */
async function start({ files = {}, serve, ...options } = {}) {
  const site = createSite({ ...SIMPLE, ...files }, 'forty');
  let html = '';
  const app = await site.host({
    async after(host) {
      host.get('/blog/*', (_, reply) => reply.type('text/html').send(html));
      for (const [prefix, folder] of Object.entries(serve ?? {}))
        await host.register(fastifyStatic, { root: site.at(folder), prefix, decorateReply: false });
    },
    ...options,
  });
  const theme = app.themeScss;
  const hrefs = async (head, dir = 'ltr') => {
    html = page(head).replace('<html>', `<html dir="${dir}">`);
    return hrefsIn((await app.inject('/blog/2024/post?secret=1')).body);
  };
  const doubled = async () =>
    (await theme.status()).flatMap(({ warnings }) => warnings).filter(({ code }) => code === 'LINK_DOUBLED');
  const answer = (name, payload, headers = ADMIN) =>
    app.inject({ method: 'POST', url: `/admin/scss/api/links/${name}`, headers, payload });
  return { site, app, theme, hrefs, doubled, answer, url: (pair = MAIN) => theme.styleUrl(pair.cssPath) };
}

test.each([
  [MAIN, ['/css/main.css', '../../css/main.css?v=3', '/css/main.min.css', '/wp-content/themes/forty/css/main.css']],
  [
    DIST,
    ['/css/main.css', '/dist/css/main.css', '/themes/forty/css/main.min.css', '/css/m%61in.css', '/css//main.css'],
  ],
])('the link to $cssPath gets our URL in its place', async (pair, own) => {
  const { hrefs, url, doubled } = await start({ stored: [pair] });
  for (const href of own)
    expect(await hrefs(link('/a.css') + link(href) + link('/z.css')), href).toEqual(['/a.css', url(pair), '/z.css']);
  expect(await hrefs(`<base href="/">${link('css/main.css')}`)).toEqual([url(pair)]);
  const preload = '<link rel="preload" as="style" href="/css/main.css">';
  expect(await hrefs(`${preload}<noscript>${link('/css/main.css')}</noscript>`)).toEqual([url(pair), url(pair)]);
  expect(await hrefs(link('/css/main.css') + link(url(pair)))).toEqual([url(pair)]);
  expect(await doubled()).toEqual([]);
});

test('a file that only has the same name is never taken, and is warned of only where we cannot tell', async () => {
  const files = { 'lib/slider/css/main.css': 'b{top:0}', 'css/main.min.css': 'b{top:0}'.repeat(5000) };
  const { hrefs, url, doubled } = await start({ files });
  for (const [href, warnings] of [
    ['/lib/slider/css/main.css', 0],
    ['/static/lib/slider/css/main.css', 0],
    ['/css/main.min.css', 0],
    ['/css/main-dark.css', 0],
    ['/lib/slider/css/main.3f2a9c1b.css', 0],
    ['/css/main.3f2a9c1b.css', 1],
    ['/assets/css/main-3f2a9c1b5d.css', 1],
    ['/plugins/gallery/css/main.css', 1],
    ['/plugins/forty/css/main.css', 1],
    ['/main.css', 1],
    ['css/main.css', 1],
    ['https://other.example/css/main.css', 1],
  ]) {
    expect([await hrefs(link(href)), (await doubled()).length], href).toEqual([[href, url()], warnings]);
  }
  expect(await hrefs(link('/x/css/main.css') + link('/css/main.css'))).toEqual(['/x/css/main.css', url()]);
  expect(await hrefs(link('/css/main.css', ' data-theme-scss="keep"'))).toEqual(['/css/main.css', url()]);
  expect(await hrefs(link('/theme/css/main.css', ' data-theme-scss="keep"'))).toEqual(['/theme/css/main.css']);
  expect(await doubled()).toEqual([]);
});

test("under any prefix, the host's answers tell which file is the theme's", async () => {
  const own = page(link('css/main.css'));
  const files = { 'index.html': own, '../shop/index.html': `${own}\n`, '../shop/css/main.css': 'b{top:0}' };
  const { app, hrefs, url, doubled } = await start({ files, serve: { '/site/': '.', '/shop/': '../shop' } });
  expect(hrefsIn((await app.inject('/site/')).body)).toEqual([url()]);

  const both = ['/shop/css/main.css', '/site/css/main.css'];
  expect(await hrefs(both.map((href) => link(href)).join(''))).toEqual([...both, url()]);
  for (const href of both) await app.inject(href);
  expect((await doubled()).map(({ params }) => params.url)).toEqual([both[0]]);
  expect(await hrefs(both.map((href) => link(href)).join(''))).toEqual([both[0], url()]);
  expect(hrefsIn((await app.inject('/shop/')).body)).toEqual(['css/main.css', url()]);
});

test("a page from another folder of the theme keeps that folder's file", async () => {
  const files = { 'demo/about.html': page(link('css/main.css')), 'demo/css/main.css': 'b{top:0}' };
  const { app, url, doubled } = await start({ files, serve: { '/': 'demo' } });
  expect(hrefsIn((await app.inject('/about.html')).body)).toEqual(['css/main.css', url()]);
  expect(await doubled()).toHaveLength(1);
});

test('a page that links the .min pair does not get the plain one too', async () => {
  const min = { ...MAIN, cssPath: 'css/main.min.css', context: 'none' };
  const { hrefs, url } = await start({ stored: [MAIN, min] });
  expect(await hrefs(link('/css/main.min.css'))).toEqual([url(min)]);
});

test('an own link follows a rename, a look and the direction of the page', async () => {
  const mirrored = { ...MAIN, cssPath: 'css/rtl.css', direction: 'rtl' };
  const { theme, hrefs, url } = await start({ stored: [MAIN, mirrored] });
  expect(await hrefs(link('/css/main.css'), 'rtl')).toEqual([url(mirrored)]);
  expect(await hrefs(link('/css/main.css') + link('/css/rtl.css'), 'rtl')).toEqual([url(mirrored)]);

  const renamed = { ...MAIN, cssPath: 'css/site.css', previousCssPath: MAIN.cssPath };
  await theme.setPairs([renamed, mirrored]);
  await theme.compile();
  expect(await hrefs(link('/css/main.css'))).toEqual([url(renamed)]);
  await theme.saveLook('all', { changes: { customScss: { 'css/site.css': 'b { top: 0 }' } }, hosts: ['localhost'] });
  expect(await hrefs(link('/css/main.css'))).toEqual([expect.stringContaining('css/site.look-')]);
});

test('LINK_DOUBLED names both URLs, and its cure is stored, exported and can be undone', async () => {
  const { site, app, theme, hrefs, url, doubled, answer } = await start();
  const href = '/static/main.css';
  expect((await theme.status())[0].seenOn).toBeUndefined();
  await hrefs(link(`${href}?v=2`));
  expect((await theme.status())[0].seenOn).toBe('/blog/2024/post');
  expect((await doubled())[0].message).toContain(`/blog/2024/post links ${href}, and got ${url()} too`);

  const cure = { url: href, cssPath: MAIN.cssPath };
  expect((await answer('adopt', cure, {})).statusCode).toBe(403);
  for (const _ of ['click', 'second click'])
    expect((await answer('adopt', cure)).json().pairs[0]).toMatchObject({ linkedAs: [href], warnings: [] });
  expect(await hrefs(link(href))).toEqual([url()]);
  await theme.setPairs([MAIN]);
  expect((await (await site.open()).status())[0].linkedAs).toEqual([href]);
  const exported = (await app.inject({ url: '/admin/scss/api/export', headers: ADMIN })).json().transfer;
  expect(exported).toMatchObject({ format: 4, pairs: [{ linkedAs: [href] }] });

  await theme.revert((await theme.activity())[0].id);
  expect(await hrefs(link(href))).toEqual([href, url()]);
  const load = (payload) => app.inject({ method: 'POST', url: '/admin/scss/api/import', headers: ADMIN, payload });
  await load(exported);
  await load({ format: 3, pairs: [MAIN] });
  expect(await hrefs(link(href))).toEqual([url()]);

  for (const pairs of [[{ ...MAIN, linkedAs: ['/styles'] }], [MAIN, DIST].map((one) => ({ ...one, linkedAs: [href] }))])
    await expect(theme.setPairs(pairs)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  const tooMany = Array.from({ length: 51 }, (_, at) => `/${at}.css`);
  await expect(theme.setPairs([{ ...MAIN, linkedAs: tooMany }])).rejects.toThrow('linked as 50 URLs');
});

test('with pairs from code, linkedAs is theirs to set, and a warning is dismissed for good', async () => {
  const options = { stored: null, pairs: [{ ...MAIN, linkedAs: ['https://cdn.example/a.css?v=1'] }] };
  const { site, hrefs, url, doubled, answer } = await start(options);
  expect(await hrefs(link('//cdn.example/a.css') + link('/a.css'))).toEqual([url(), '/a.css']);
  await hrefs(link('/x/main.css'));
  expect((await answer('adopt', { url: '/x/main.css', cssPath: MAIN.cssPath })).body).toContain('LOCKED_BY_CODE');
  expect(await doubled()).toHaveLength(1);
  await answer('dismiss', { url: '/x/main.css' });
  expect(await doubled()).toEqual([]);

  const again = await start({ ...options, themeDir: site.themeDir, dataDir: site.dataDir });
  await again.hrefs(link('/x/main.css'));
  expect(await again.doubled()).toEqual([]);
  await again.hrefs(Array.from({ length: 100 }, (_, at) => link(`/${at}/main.css`)).join(''));
  expect(await again.doubled()).toHaveLength(20);
});
