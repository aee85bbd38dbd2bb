import { once } from 'node:events';
import http from 'node:http';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { startProxy, TOKEN } from '../../support/proxy.ts';
import { request } from '../../support/servers.ts';
import { hrefsIn, page } from '../../support/site.ts';

const HTML = { 'content-type': 'text/html' };
const ADMIN = { authorization: `Bearer ${TOKEN}` };
const WEBSOCKET = { connection: 'Upgrade', upgrade: 'websocket', 'sec-websocket-key': 'dGhlIHNhbXBsZSBub25jZQ==' };

// An ordinary path goes through the library, and an odd one through Node's client.
describe.each(['/a', '//a'])('for %s', (path) => {
  test('status, headers and body are the site’s, after one request', async () => {
    let answer = [];
    const { origin, upstream } = await startProxy((_, response) =>
      response.writeHead(answer[0], answer[1]).end(answer[2]),
    );
    const cases = [
      [200, { 'set-cookie': ['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'b=2'] }, 'text'],
      [200, { 'content-encoding': 'gzip', 'content-type': 'text/javascript' }, gzipSync('a()')],
      [200, { 'content-disposition': 'attachment; filename="caf\xe9"', ...HTML }, page()],
      [206, { 'content-range': 'bytes 1-2/9', 'content-length': '2' }, 'bc'],
      [204, {}, ''],
      [304, { etag: '"a"' }, ''],
      [302, { location: '/b?c=/' }, ''],
      [301, { location: 'https://elsewhere.test/' }, ''],
      [401, { 'www-authenticate': 'Basic' }, 'no'],
      [503, { 'retry-after': '1' }, 'Maintenance'],
      [200, { 'content-length': '900' }, '', 'HEAD'],
    ];
    for (answer of cases) {
      const sent = { range: 'bytes=1-2', 'if-none-match': '"a"' };
      const { status, headers, bytes } = await request(origin, { path, method: answer[3], headers: sent });
      expect([status, headers, bytes]).toMatchObject([answer[0], answer[1], Buffer.from(answer[2])]);
      expect(headers['content-type']).toBe(answer[1]['content-type']);
      expect(upstream.seen.at(-1).headers).toMatchObject(sent);
    }
    expect(upstream.seen).toHaveLength(cases.length);

    answer = [302, { location: `${upstream.origin}/b` }];
    const { headers } = await request(origin, { path, headers: { host: 'a.test', 'x-forwarded-proto': 'https' } });
    expect(headers.location).toBe('https://a.test/b');
  });

  test('streams arrive part by part, outlast the timeout, and end when the visitor leaves', async () => {
    const { origin, upstream } = await startProxy(() => undefined, { timeoutMs: 1000 });
    const open = async (type, first) => {
      const asked = once(http.get(origin, { path, agent: false }), 'response');
      const [, source] = await once(upstream.server, 'request');
      source.writeHead(200, { 'content-type': type }).write(first);
      return { source, visitor: (await asked)[0].setEncoding('utf8') };
    };
    const events = await open('text/event-stream; charset=utf-8', '');
    const html = await open('text/html', '<!doctype html><head></head><body>');
    expect((await once(html.visitor, 'data'))[0]).toContain('/css/main.css?');

    expect(await request(origin, { path })).toMatchObject({ status: 504, text: expect.stringContaining('too long') });
    for (const { source, visitor } of [events, html]) {
      source.write('data: late\n\n');
      expect((await once(visitor, 'data'))[0]).toContain('late');
      visitor.destroy();
      await once(source, 'close');
    }
  });

  test('a site that breaks off or is down gets a plain 502, and our page and CSS stay', async () => {
    const { origin, upstream } = await startProxy((_, response) => {
      response
        .writeHead(200, { ...HTML, 'content-length': 900, etag: '"a"' })
        .write('<html>', () => response.destroy());
    });
    const plain = { status: 502, text: 'The site is not available right now. Please try again in a moment.' };
    const broken = await request(origin, { path, headers: ADMIN });
    expect(broken).toMatchObject({ ...plain, headers: { 'content-type': 'text/plain; charset=utf-8' } });
    expect(broken.headers.etag).toBeUndefined();
    upstream.stop();
    expect(await request(origin, { path })).toMatchObject(plain);
    expect(await request(origin, { path, method: 'POST', body: 'a' })).toMatchObject(plain);
    expect(await request(origin, { path, headers: WEBSOCKET })).toMatchObject(plain);
    expect((await request(`${origin}/admin/scss`, { headers: ADMIN })).status).toBe(200);
    expect((await request(`${origin}/css/main.css`)).text).toContain('red');
  });
});

test('many open streams hold up no other request', async () => {
  const { origin } = await startProxy((_, response) => response.write('a'));
  const asked = Array.from({ length: 140 }, () => once(http.get(origin, { agent: false }), 'response'));
  for (const [response] of await Promise.all(asked)) expect(response.destroy().statusCode).toBe(200);
});

test('the site makes a WebSocket’s handshake, or refuses it', async () => {
  const { app, origin, upstream } = await startProxy(() => undefined);
  let seen = {};
  upstream.server.on('upgrade', ({ url, headers }, socket) => {
    seen = { url, ...headers };
    if (!headers.cookie) return socket.end('HTTP/1.1 401 No\r\nContent-Length: 2\r\n\r\nno');
    socket.write('HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Protocol: b\r\n\r\n');
    socket.on('error', () => undefined).pipe(socket);
  });
  expect(await request(origin, { headers: WEBSOCKET })).toMatchObject({ status: 401, text: 'no' });

  const sent = { ...WEBSOCKET, host: 'a.test', origin: 'http://a.test', 'sec-websocket-protocol': 'a, b' };
  const asked = http.get(`${origin}/live?a=1`, { headers: { ...sent, ...ADMIN, cookie: 'a=1; theme-scss-look=x' } });
  const [{ headers }, socket] = await once(asked, 'upgrade');
  expect(seen).toMatchObject({ ...sent, connection: 'upgrade', url: '/live?a=1', cookie: 'a=1' });
  expect(seen.authorization).toBeUndefined();
  expect(headers['sec-websocket-protocol']).toBe('b');
  socket.write('frame');
  expect(String((await once(socket, 'data'))[0])).toBe('frame');
  await Promise.all([app.close(), once(socket, 'close')]);
});

test('pages get links, also compressed ones, and an admin’s page load compiles', async () => {
  const codings = { identity: (text) => text, gzip: gzipSync, br: brotliCompressSync };
  const { origin, site } = await startProxy(({ url }, response) => {
    const coding = url.split('?')[1] ?? 'identity';
    response.writeHead(200, { ...HTML, etag: '"a"', 'content-encoding': coding }).end(codings[coding](page()));
  });
  const cssOf = async (url) => {
    const [href] = hrefsIn(await (await fetch(origin + url)).text());
    return (await request(origin + href)).text;
  };
  for (const coding in codings) expect(await cssOf(`/?${coding}`)).toContain('red');
  const conditional = { headers: { 'if-none-match': (await request(origin)).headers.etag } };
  expect((await request(origin, conditional)).status).toBe(304);
  expect(await request(origin, { method: 'HEAD' })).toMatchObject({ status: 200, headers: HTML });

  site.paint('blue');
  await request(`${origin}/admin/`);
  expect(await cssOf('/')).toContain('red');
  await request(`${origin}/admin/`, { headers: ADMIN });
  expect(await cssOf('/')).toContain('blue');
  expect((await request(origin, conditional)).status).toBe(200);
});

test('the site’s own files stay its own, and the theme supplies those that it lacks', async () => {
  const answers = {
    '/logo.png': [200, { 'content-type': 'image/png' }],
    '/private.png': [403, {}],
    '/missing.png': [404, { 'set-cookie': 'a=1' }],
    '/redirected.png': [301, { location: '/redirected.png/' }],
    '/front-page.png': [200, HTML],
  };
  const files = Object.fromEntries(Object.keys(answers).map((url) => [url.slice(1), 'theme']));
  const { origin, upstream } = await startProxy(
    ({ url }, response) => response.writeHead(...(answers[url] ?? [404])).end('site'),
    { files },
  );
  for (const url of ['/logo.png', '/private.png', '/nowhere.png', '/scss/main.scss']) {
    expect([url, (await request(origin + url)).text]).toEqual([url, 'site']);
  }
  for (const url of ['/missing.png', '/redirected.png', '/front-page.png']) {
    const { status, text, headers } = await request(origin + url);
    expect([url, status, text, headers['set-cookie']]).toEqual([url, 200, 'theme', undefined]);
  }
  upstream.stop();
  expect((await request(`${origin}/missing.png`)).text).toBe('theme');
});
