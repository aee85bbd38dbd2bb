import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { cli } from '../../support/cli.ts';
import { startProxy, startUpstream, TOKEN } from '../../support/proxy.ts';
import { request } from '../../support/servers.ts';
import { createSite } from '../../support/site.ts';

const echo = async (incoming, response) => response.end(await buffer(incoming));

test('any target reaches the one site as it was sent', async () => {
  const other = await startUpstream(echo);
  const { host } = new URL(other.origin);
  const { origin, upstream } = await startProxy(echo);
  const targets = [
    ...[
      '/',
      '/a?b=1&b=%zz&c=a+b%20c?d',
      '/a?',
      '/a//b',
      '/a;b',
      '/caf%C3%A9',
      '/a%2Fb',
      '/a/../b',
      '/a/./b',
      '/%2e%2e/b',
    ],
    ...['/100%', '/%E0%A4%A', '/caf%E9', '/a\\b', '/{a}"', '/wait...', '/..a', `/${'long'.repeat(500)}`],
    ...[`//${host}/`, `/\\${host}/`, `/@${host}`, `${other.origin}/a`, '/site.css?h=0123456789ab'],
  ];
  for (const path of targets) {
    const { status } = await request(origin, { path, headers: { host, 'x-forwarded-host': host } });
    expect([status, upstream.seen.at(-1).url]).toEqual([200, path]);
  }
  expect((await request(origin, { method: 'OPTIONS', path: '*' })).status).toBe(200);
  expect(upstream.seen.at(-1).url).toBe('*');
  expect(other.seen).toEqual([]);
});

test('a body of any method, type and size arrives unchanged', async () => {
  const { origin, upstream } = await startProxy(echo);
  const cases = [
    ['POST', { 'content-type': 'application/json' }, '{ "not": json'],
    ['POST', { 'content-type': 'text/plain; charset=latin1' }, Buffer.from([0xe9])],
    ['POST', { 'content-type': 'no type' }, 'a'],
    ['POST', { 'content-type': 'application/json' }, ''],
    ['PUT', { 'content-type': 'multipart/form-data; boundary=a', expect: '100-continue' }, randomBytes(20_000_000)],
    ['DELETE', { 'transfer-encoding': 'chunked' }, 'a'],
    ['PROPFIND', {}, '<a/>'],
    ['GET', { 'content-length': 1 }, 'a'],
    ['POST', { connection: 'upgrade', upgrade: 'h2c' }, 'a'],
  ];
  for (const path of ['/upload', '/odd/../upload']) {
    for (const [method, headers, body] of cases) {
      const { status, bytes } = await request(origin, { path, method, headers, body });
      const seen = upstream.seen.at(-1);
      expect([status, seen.method, seen.headers['content-type']]).toEqual([200, method, headers['content-type']]);
      expect(bytes.equals(Buffer.from(body))).toBe(true);
    }
  }
});

test('an upload is passed on while it arrives, and ends when the visitor leaves', async () => {
  const { origin, upstream } = await startProxy(() => undefined);
  for (const path of ['/upload', '//upload']) {
    const upload = http.request(origin, { path, method: 'POST' }).on('error', () => undefined);
    upload.write('first');
    const [incoming] = await once(upstream.server, 'request');
    expect(String((await once(incoming, 'data'))[0])).toBe('first');
    upload.destroy();
    await expect(once(incoming, 'end')).rejects.toThrow('aborted');
  }
});

test('the site sees the public host and scheme, and its own credentials but not ours', async () => {
  const { origin, upstream } = await startProxy(echo);
  const signIn = await request(`${origin}/admin/scss/sign-in?token=${TOKEN}`);
  const session = signIn.headers['set-cookie'][0].split(';')[0];
  const nginx = { 'x-forwarded-proto': 'https', 'x-forwarded-for': '192.0.2.1' };
  const cases = [
    [{ host: 'a.test' }, { host: 'a.test', 'x-forwarded-host': 'a.test', 'x-forwarded-proto': 'http' }],
    [
      { host: 'a.test', ...nginx },
      { host: 'a.test', 'x-forwarded-proto': 'https', 'x-forwarded-for': '192.0.2.1, 127.0.0.1' },
    ],
    [{ 'x-forwarded-host': 'a.test' }, { host: 'a.test' }],
    [{ host: 'a.test', 'x-forwarded-host': 'b.test' }, { host: 'a.test' }],
    [{ cookie: `${session}; a=1; theme-scss-look=x; b="2"` }, { cookie: 'a=1; b="2"' }],
    [{ cookie: session }, { cookie: undefined }],
    [{ authorization: `bearer  ${TOKEN}` }, { authorization: undefined }],
    [{ authorization: 'Basic YTpi' }, { authorization: 'Basic YTpi' }],
    [
      { authorization: 'Bearer theirs', 'x-theme-scss-token': TOKEN },
      { authorization: 'Bearer theirs', 'x-theme-scss-token': undefined },
    ],
    [{ connection: 'close, x-hop', 'x-hop': '1', 'keep-alive': 'timeout=5' }, { 'x-hop': undefined }],
    [{ accept: 'text/html', 'accept-encoding': 'gzip, dcb, br;q=0.5' }, { 'accept-encoding': 'gzip, br;q=0.5' }],
  ];
  for (const path of ['/', '//']) {
    for (const [headers, expected] of cases) {
      expect((await request(origin, { path, headers })).status).toBe(200);
      const seen = upstream.seen.at(-1).headers;
      expect(Object.fromEntries(Object.keys(expected).map((name) => [name, seen[name]]))).toEqual(expected);
    }
  }
});

test.each([
  [['--proxy', '127.0.0.1:2368'], /proxy: Use the site's origin/],
  [['--proxy', 'http://127.0.0.1:2368/blog'], /proxy: .* without a path/],
  [['--proxy', ''], /proxy: Use the site's origin/],
  [['--auth-path', '/admin'], /authPath: .* --proxy/],
])('serve %j is refused', async (flags, reason) => {
  const { status, stderr } = await cli(['serve', 'theme', '--port', '0', ...flags], { cwd: createSite().dir });
  expect(stderr).toMatch(reason);
  expect(status).toBe(2);
});
