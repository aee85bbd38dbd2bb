import fastifyStatic from '@fastify/static';
import { describe, expect, test } from 'vitest';
import { createSite, hrefsIn, MAIN, SIMPLE } from '../support/site.ts';

const FOREVER = 'public, max-age=31536000, immutable';

test('only a URL whose h names the bytes served is immutable', async () => {
  const app = await createSite().host();
  const url = app.themeScss.styleUrl(MAIN.cssPath);
  expect(await app.inject(url)).toMatchObject({
    body: 'a{color:red}\n',
    headers: { 'cache-control': FOREVER, 'content-type': 'text/css; charset=utf-8' },
  });
  for (const query of ['', '?ver=1.0.0', '?ver=1.0.0&h=0123456789ab']) {
    const { headers, body } = await app.inject(`/theme/css/main.css${query}`);
    expect([body, headers['cache-control']]).toEqual(['a{color:red}\n', 'no-cache']);
    const again = await app.inject({ url: `/theme/css/main.css${query}`, headers: { 'if-none-match': headers.etag } });
    expect([again.statusCode, again.body]).toEqual([304, '']);
  }
});

test('one URL never stands for two contents, with a pinned version and a new database', async () => {
  const site = createSite();
  const first = await site.host({ pairs: [MAIN], stored: null });
  const old = first.themeScss.styleUrl(MAIN.cssPath);
  await first.close();
  site.remove('../data');
  site.remove('css');
  site.paint('blue');
  const second = await site.host({ pairs: [MAIN], stored: null });
  expect(second.themeScss.styleUrl(MAIN.cssPath)).not.toBe(old);
  expect((await second.inject(old)).headers['cache-control']).toBe('no-cache');
});

test('visitors get the published CSS while the file is damaged', async () => {
  const site = createSite();
  const app = await site.host();
  site.write(MAIN.cssPath, 'a{col');
  expect((await app.inject('/theme/css/main.css')).body).toBe('a{color:red}\n');
});

test('CSS that came with the theme is linked and served before the first good build', async () => {
  const app = await createSite({ 'scss/main.scss': 'a {', 'css/main.css': 'old{}' }).host();
  const [href] = hrefsIn((await app.inject('/')).body);
  expect(await app.inject(href)).toMatchObject({ body: 'old{}', headers: { 'cache-control': FOREVER } });
});

test.each([
  ['img/my pic.png', 'image/png'],
  ['fonts/a.woff2', 'font/woff2'],
  ['fonts/a.eot', 'application/vnd.ms-fontobject'],
  ['img/logo.svg', 'image/svg+xml'],
  ['plain.css', 'text/css; charset=utf-8'],
])('%s is served, and an edit is seen', async (file, type) => {
  const site = createSite({ ...SIMPLE, [file]: 'one' });
  const app = await site.host();
  const { body, headers } = await app.inject(encodeURI(`/theme/${file}`));
  expect([body, headers['content-type']]).toEqual(['one', type]);
  const revalidate = () => app.inject({ url: encodeURI(`/theme/${file}`), headers: { 'if-none-match': headers.etag } });
  expect((await revalidate()).statusCode).toBe(304);
  site.write(file, 'two');
  expect((await revalidate()).body).toBe('two');
});

test('sources, code, dotfiles, the database and files outside the theme are never served', async () => {
  const hidden = ['server.js', 'package.json', '.env', '.git/a.png', '../outside.png', 'source.css'];
  const site = createSite({ ...SIMPLE, ...Object.fromEntries(hidden.map((file) => [file, '/* secret */'])) });
  site.link('out.png', '../outside.png');
  site.link('code.css', 'server.js');
  const app = await site.host({
    dataDir: site.at('data'),
    stored: [MAIN, { scssPath: 'source.css', cssPath: 'b.css' }],
  });
  const tricks = [
    'scss/main.scss',
    'data/theme-scss.db',
    'out.png',
    'code.css',
    '..%2Foutside.png',
    'css/..%5C..%5Coutside.png',
  ];
  for (const file of [
    ...hidden,
    ...tricks,
    'server.js%00.css',
    'css//..//source.css',
    '/source.css',
    'css',
    'no.css?h=0123456789ab',
  ]) {
    expect((await app.inject(`/theme/${file}`)).statusCode, file).toBe(404);
  }
});

describe.each(['before', 'after'])("with the host's own @fastify/static registered %s us", (when) => {
  test.each([
    ['/', '..'],
    ['/theme/', '.'],
  ])('at %s, both serve their files', async (prefix, root) => {
    const site = createSite({ ...SIMPLE, 'app.js': 'of the host' });
    const app = await site.host({ [when]: (host) => host.register(fastifyStatic, { root: site.at(root), prefix }) });
    expect((await app.inject('/theme/app.js')).body).toBe('of the host');
    expect((await app.inject(app.themeScss.styleUrl(MAIN.cssPath))).headers['cache-control']).toBe(FOREVER);
  });
});

test('odd names work, and are encoded in URLs', async () => {
  const site = createSite(SIMPLE, 'my thème #1 (50%)');
  const app = await site.host({ stored: [{ ...MAIN, cssPath: 'css/thème #1 (50%).css', version: '"><b> &1' }] });
  const { body } = await app.inject('/');
  const [href] = hrefsIn(body);
  expect(href).toMatch(/^\/theme\/css\/th%C3%A8me%20%231%20%2850%25%29\.css\?ver=%22%3E%3Cb%3E%20%261&h=\w{12}$/);
  expect((await app.inject(href)).body).toBe('a{color:red}\n');
});

test('the admin page’s script and style are immutable, and no other file is served beside them', async () => {
  const app = await createSite().host();
  const page = await app.inject({ url: '/admin/scss', headers: { accept: 'text/html' } });
  const urls = page.body.match(/scss\/assets\/[^"]+/g);
  const served = await Promise.all(urls.map((url) => app.inject(`/admin/${url}`)));
  expect(served.map(({ headers }) => [headers['content-type'], headers['cache-control']])).toEqual([
    ['text/javascript', FOREVER],
    ['text/css; charset=utf-8', FOREVER],
  ]);
  for (const name of ['none.js', '..%2Findex.html', '']) {
    expect((await app.inject(`/admin/scss/assets/${name}`)).statusCode).toBe(404);
  }
});
