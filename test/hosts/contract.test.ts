// What every host must do, whichever framework it runs on.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import zlib from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { ADMIN, countRuns, hrefsIn, MAIN, page, SIMPLE } from '../support/site.ts';
import { COOKIE, FRAMEWORKS, startSite } from './frameworks.ts';

const JSON_TYPE = { 'content-type': 'application/json' };
const FETCH = { ...ADMIN, 'sec-fetch-dest': 'empty' };
const LONG = page('', 'Grüße '.repeat(2000));
const DECODERS = { gzip: zlib.gunzipSync, br: zlib.brotliDecompressSync, deflate: zlib.inflateSync };
const linkTag = (url) => `<link rel="stylesheet" href="${url.replaceAll('&', '&amp;')}">`;
const linked = (html, url) => html.replace('</head>', `${linkTag(url)}</head>`);

/** A response that is still arriving. `text` grows. */
async function open(url, headers) {
  const [response] = await once(http.get(url, { agent: false, headers }), 'response');
  const body = response.headers['content-encoding'] === 'gzip' ? response.pipe(zlib.createGunzip()) : response;
  const reading = { response, text: '', ended: new Promise((resolve) => body.once('end', resolve)) };
  body.setEncoding('utf8').on('data', (chunk) => (reading.text += chunk));
  return reading;
}

describe.each(FRAMEWORKS)('%s', (framework) => {
  const start = (options) => startSite(framework, options);

  test("an admin's page load publishes an edit, and a visitor's does not", async () => {
    const { site, ask } = await start();
    const css = async () => (await ask(hrefsIn((await ask('/')).text)[0])).text;
    const runs = countRuns();
    site.paint('blue');
    await ask('/admin/posts');
    await ask('/', { headers: ADMIN });
    expect([await css(), runs()]).toEqual(['a{color:red}\n', 0]);
    await ask('/admin/posts', { headers: ADMIN });
    expect(await css()).toBe('a{color:blue}\n');
  });

  test("a template's own link gets our URL, under an unusual prefix once the host has sent the file", async () => {
    const file = () => {
      const { size, mtime } = fs.statSync(site.at(MAIN.cssPath));
      const headers = { 'content-type': 'text/css', 'content-length': `${size}`, 'last-modified': mtime.toUTCString() };
      return { headers, body: site.read() };
    };
    const routes = {
      '/blog/post': () => ({ body: page(linkTag('../css/main.css?v=2') + linkTag('/shop.css')) }),
      '/mounted': () => ({ body: page(linkTag('/files/css/main.css')) }),
      '/files/css/main.css': file,
    };
    const { site, ask, link } = await start({ routes });
    expect(hrefsIn((await ask('/blog/post')).text)).toEqual([link(), '/shop.css']);
    expect(hrefsIn((await ask('/mounted')).text)).toEqual(['/files/css/main.css', link()]);
    await ask('/files/css/main.css');
    expect(hrefsIn((await ask('/mounted')).text)).toEqual([link()]);
  });

  test('with any-page, a public page checks, and a client-side navigation does so once a second', async () => {
    const routes = { '/data': () => ({ headers: JSON_TYPE, body: '{}' }) };
    const { site, theme, ask, link } = await start({ checkOn: 'any-page', routes });
    const check = vi.spyOn(theme, 'check');
    site.paint('blue');
    await ask('/');
    await ask('/data', { headers: { 'sec-fetch-dest': 'empty' } });
    expect(check).not.toHaveBeenCalled();
    expect(hrefsIn((await ask('/', { headers: ADMIN })).text)).toEqual([link()]);
    expect(link()).toContain('ver=1.0.1');

    check.mockClear();
    site.paint('green');
    const before = performance.now();
    for (let i = 0; i < 10; i++) await ask('/data', { headers: FETCH });
    expect(check.mock.calls.length).toBeLessThanOrEqual(1 + (performance.now() - before) / 1000);
    await expect.poll(link).toContain('ver=1.0.2');
  });

  test('the page and the API are for admins, wherever they are', async () => {
    const { theme, ask } = await start({ pagePath: '/styles', loginUrl: '/login', adminToken: 'a-long-enough-token' });
    const status = async (url, headers) => (await ask(url, { headers })).status;
    expect(await status('/styles', ADMIN)).toBe(200);
    expect((await ask('/styles', { headers: { accept: 'text/html' } })).headers.location).toMatch(/^\/login/);
    expect(await status('/styles/api/state')).toBe(403);
    expect(await status('/styles/api/state', { 'x-theme-scss-token': 'a-long-enough-token' })).toBe(200);
    expect(await status('/styles/api/state', { 'x-theme-scss-token': 'another-long-token' })).toBe(403);
    expect((await ask('/admin/scss', { headers: ADMIN })).text).toBe(page());

    const write = (headers) =>
      ask('/styles/api/settings', {
        method: 'PATCH',
        headers: { ...JSON_TYPE, ...headers },
        body: '{"outputStyle":"expanded"}',
      });
    expect((await write()).status).toBe(403);
    expect((await write({ ...ADMIN, origin: 'http://other.invalid' })).status).toBe(403);
    expect(theme.snapshot.settings.outputStyle).toBe('compressed');
    expect(JSON.parse((await write(ADMIN)).text).settings.outputStyle).toBe('expanded');
  });

  test('the health route answers anyone, is never cached, and compiles nothing, even for an admin', async () => {
    const { site, theme, ask } = await start({ pagePath: '/styles', loginUrl: '/login', checkOn: 'any-page' });
    const expectHealth = async (code, status, headers) => {
      for (const method of ['GET', 'HEAD']) {
        const response = await ask('/styles/health', { method, headers });
        expect([response.status, response.text]).toEqual([code, method === 'GET' ? `{"status":"${status}"}` : '']);
        expect(response.headers['cache-control']).toBe('no-store');
      }
    };
    const runs = countRuns();
    await expectHealth(200, 'ok');
    site.paint('blue');
    await expectHealth(200, 'degraded', { ...ADMIN, accept: 'text/html' });
    expect(runs()).toBe(0);
    await theme.setPairs([]);
    await expectHealth(503, 'down');
  });

  test("what is not ours stays the host's, with its body", async () => {
    const echo = (sent) => ({ status: 201, headers: JSON_TYPE, body: JSON.stringify(sent) });
    const own = () => ({ headers: { 'content-type': 'text/css' }, body: 'b{}' });
    const { ask } = await start({ routes: { '/admin/scss/own': echo, '/theme/own.css': own } });
    const posted = await ask('/admin/scss/own', { method: 'POST', headers: JSON_TYPE, body: '{"a":1}' });
    expect([posted.status, posted.text]).toEqual([201, '{"a":1}']);
    expect(await ask('/theme/own.css')).toMatchObject({ text: 'b{}', headers: { 'set-cookie': [COOKIE] } });
  });

  test("pages get their area's links, once, in any form of body and with any status", async () => {
    const files = { ...SIMPLE, 'scss/admin.scss': 'b { c: d }' };
    const pairs = [MAIN, { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' }];
    const routes = {
      '/text': () => ({ body: LONG }),
      '/bytes': () => ({ body: Buffer.from(LONG) }),
      '/stream': () => ({ body: Readable.from([LONG.slice(0, 40), LONG.slice(40)].map((part) => Buffer.from(part))) }),
      '/missing': () => ({ status: 404, body: LONG }),
      '/template': () => ({ body: linked(LONG, '/theme/css/main.css') }),
      '/fragment': () => ({ body: '<p>Hello</p>' }),
    };
    const { theme, ask, link } = await start({ files, pairs, routes });
    for (const url of ['/text', '/bytes', '/stream', '/missing', '/template']) {
      const { status, headers, text, bytes } = await ask(url);
      expect([url, status, text]).toEqual([url, url === '/missing' ? 404 : 200, linked(LONG, link())]);
      expect(headers).toMatchObject({ 'content-type': 'text/html; charset=utf-8', 'set-cookie': [COOKIE] });
      expect(Number(headers['content-length'] ?? bytes.length)).toBe(bytes.length);
    }
    expect(hrefsIn((await ask('/admin')).text)).toEqual([theme.styleUrl('css/admin.css')]);
    expect((await ask('/fragment')).text).toBe('<p>Hello</p>');
  });

  test('CSS is immutable and sets no cookie, and a page is never revalidated past new CSS', async () => {
    const { site, theme, ask, link } = await start({ routes: { '/': () => ({ headers: { etag: '"one"' } }) } });
    const { headers } = await ask(link());
    expect([headers['cache-control'], headers['set-cookie']]).toEqual([
      expect.stringContaining('immutable'),
      undefined,
    ]);
    const again = await ask(link(), { headers: { 'if-none-match': headers.etag } });
    expect([again.status, again.headers['set-cookie']]).toEqual([304, undefined]);

    const { etag } = (await ask('/')).headers;
    const revalidate = () => ask('/', { headers: { accept: 'text/html', 'if-none-match': etag } });
    expect(await revalidate()).toMatchObject({ status: 304, text: '' });
    site.paint('blue');
    await theme.compile();
    expect(await revalidate()).toMatchObject({ status: 200, text: linked(page(), link()) });
  });

  test("cdnUrl is put before our links, and a template's link through it is ours", async () => {
    const cdnUrl = 'https://cdn.invalid/site';
    const routes = { '/template': () => ({ body: linked(page(), `${cdnUrl}/theme/css/main.css`) }) };
    const { ask, link } = await start({ cdnUrl, routes });
    expect(link()).toMatch(/^https:\/\/cdn\.invalid\/site\/theme\/css\/main\.css\?ver=/);
    for (const url of ['/', '/template']) expect(hrefsIn((await ask(url)).text)).toEqual([link()]);
    expect((await ask(link().slice(cdnUrl.length))).text).toBe('a{color:red}\n');
  });

  test.each(['before', 'after'])('with compression %s us, pages get their links', async (compress) => {
    const files = { 'scss/main.scss': '@for $i from 1 through 500 { .a#{$i} { b: $i } }' };
    const routes = { '/': () => ({ body: LONG }), '/stream': () => ({ body: Readable.from([Buffer.from(LONG)]) }) };
    const { site, ask, link, logged } = await start({ compress, files, routes });
    const decoded = async (url, accepted) => {
      const { headers, bytes } = await ask(url, { headers: { 'accept-encoding': accepted } });
      return String(DECODERS[headers['content-encoding']](bytes));
    };
    for (const accepted of ['gzip', 'br, gzip;q=0.5']) {
      for (const url of ['/', '/stream']) expect(await decoded(url, accepted)).toBe(linked(LONG, link()));
      expect(await decoded(link(), accepted)).toBe(site.read());
    }
    expect(logged).toEqual([]);
  });

  test('a page that the host has compressed gets its links, and one that we cannot read is logged once', async () => {
    const routes = {
      '/': () => ({ headers: { 'content-encoding': 'gzip' }, body: zlib.gzipSync(LONG) }),
      '/odd': () => ({ headers: { 'content-encoding': 'odd' }, body: Buffer.from('???') }),
    };
    const { ask, link, logged } = await start({ routes });
    expect(String(zlib.gunzipSync((await ask('/')).bytes))).toBe(linked(LONG, link()));
    for (let i = 0; i < 2; i++) expect((await ask('/odd')).text).toBe('???');
    expect(logged).toEqual([expect.stringMatching(/\/odd.*odd/s)]);
  });

  test('a streamed page arrives part by part', async () => {
    const body = new PassThrough();
    const { origin, link } = await start({ routes: { '/': () => ({ body }) } });
    body.write('<!doctype html><head></head><body>first ');
    const reading = await open(origin);
    await expect.poll(() => reading.text).toBe(`<!doctype html><head>${linkTag(link())}</head><body>first `);
    body.end('last');
    await reading.ended;
    expect(reading.text).toMatch(/first last$/);
  });

  test('the event stream stays open, and reports a new build', async () => {
    const { site, theme, origin } = await start();
    const reading = await open(`${origin}/admin/scss/api/events`, ADMIN);
    site.paint('blue');
    await theme.compile();
    await expect.poll(() => reading.text).toContain('ver=1.0.1');
    reading.response.destroy();
  });

  test('HEAD has no body, and no length other than that of GET', async () => {
    const { ask, link } = await start();
    for (const url of ['/', link(), '/admin/scss']) {
      const [get, head] = [await ask(url, { headers: ADMIN }), await ask(url, { method: 'HEAD', headers: ADMIN })];
      expect([head.status, head.text, head.headers['content-type']]).toEqual([200, '', get.headers['content-type']]);
      expect(Number(head.headers['content-length'] ?? get.bytes.length)).toBe(get.bytes.length);
    }
  });
});
