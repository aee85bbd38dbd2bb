import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, startNode } from '../support/cli.ts';
import { createSite, hrefsIn, page, SIMPLE } from '../support/site.ts';

const STATE = '/cms/scss/api/state';
const ADMIN = { cookie: 'session=admin' };

/** A CMS whose `/cms/settings` is for admins, behind the proxy. `cms.judge` answers that path, and `cms.asked` lists its requests. */
async function proxied({ env = {}, judge = undefined, inTheme = false } = {}) {
  const cms = { asked: [], sessions: new Set(['admin']), judge };
  const server = http.createServer((request, response) => {
    if (request.url !== '/cms/settings') {
      return response.setHeader('content-type', 'text/html').end(page('<link rel="stylesheet" href="/css/main.css">'));
    }
    cms.asked.push(request.headers);
    if (cms.judge) return cms.judge(request, response);
    const session = /session=(\w+)/.exec(request.headers.cookie ?? '')?.[1];
    response.writeHead(cms.sessions.has(session) ? 200 : session ? 403 : 302, { location: '/cms/' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);

  const site = createSite();
  const flags = ['--port', '0', '--proxy', `http://127.0.0.1:${server.address().port}`, '--auth-path', '/cms/settings'];
  const { output } = startNode([CLI, 'serve', site.themeDir, ...flags], {
    cwd: inTheme ? site.themeDir : site.dir,
    env: {
      TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css',
      TSCSSCOMPILER_ADMIN_PREFIX: '/cms',
      TSCSSCOMPILER_DATA_DIR: site.dataDir,
      ...env,
    },
  });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Admin page: ');
  // The proxy asks once at its start.
  await expect.poll(() => cms.asked.length).toBe(1);
  cms.asked.length = 0;
  const { origin } = new URL(/http\S+/.exec(output.stdout)[0]);
  const get = (url, headers = {}, more = {}) => fetch(origin + url, { headers, redirect: 'manual', ...more });
  const status = async (headers, url = STATE) => (await get(url, headers)).status;
  const text = async (url, headers = {}) => (await get(url, headers)).text();
  return { site, cms, stop, output, get, status, text };
}

test("the site's admins get in until they sign out, and others are led to its sign-in", async () => {
  const { site, cms, get, status, text, output } = await proxied();
  expect(output.stdout).not.toContain('token');
  expect([await status({}), await status({ cookie: 'theme-scss-look=a' }), cms.asked]).toEqual([403, 403, []]);
  expect([await status({ cookie: 'session=editor' }), await status({ cookie: 'other=1' })]).toEqual([403, 403]);
  for (const headers of [{}, { cookie: 'other=1' }]) {
    expect((await get('/cms/scss', headers)).headers.get('location')).toBe('/cms/');
  }
  // The site's sign-in would only show an editor its dashboard, so our page says what is wrong.
  const editor = await get('/cms/scss', { cookie: 'session=editor', accept: 'text/html' });
  expect([editor.status, await editor.text()]).toEqual([403, expect.stringContaining('lacksRole')]);

  cms.asked.length = 0;
  const forwarded = { 'x-forwarded-host': 'blog.example', 'x-forwarded-proto': 'https' };
  const ours = { cookie: 'theme_scss_session_1=a; session=admin; theme-scss-look=b', authorization: 'Bearer secret' };
  expect(await status({ ...forwarded, ...ours, referer: 'https://mail.example/' })).toBe(200);
  expect(cms.asked).toMatchObject([{ ...forwarded, ...ADMIN, host: 'blog.example' }, { host: 'blog.example' }]);
  expect(JSON.stringify(cms.asked)).not.toMatch(/secret|mail\.example/);

  site.paint('blue');
  await text('/cms/', { cookie: 'session=editor' });
  expect(site.read()).toContain('red');
  await text('/cms/', ADMIN);
  expect(site.read()).toContain('blue');

  cms.sessions.clear();
  expect(await status(ADMIN)).toBe(403);
});

test('every answer but a 200 that strangers do not get refuses access', async () => {
  const { cms, stop, status, output } = await proxied();
  const answer = (withCookies, without) => (request, response) =>
    response.writeHead(request.headers.cookie ? withCookies : without, { location: '/' }).end();
  const judges = [
    ...[204, 206, 302, 304, 404, 500].map((code) => answer(code, 401)),
    answer(200, 503),
    answer(200, 429),
    (request) => request.socket.destroy(),
    (request) => request.socket.end('no HTTP'),
    (request) => request.socket.write('HTTP/1.1 101 Switching\r\nconnection: upgrade\r\nupgrade: other\r\n\r\n'),
    () => undefined,
  ];
  for (const judge of judges) {
    cms.judge = judge;
    expect(await status(ADMIN), String(judges.indexOf(judge))).toBe(403);
  }
  cms.judge = answer(200, 401);
  expect(await status(ADMIN)).toBe(200);
  expect(output.stderr).not.toContain('even without cookies');
  cms.judge = answer(200, 200);
  expect(await status(ADMIN)).toBe(403);
  await expect.poll(() => output.stderr).toMatch(/even without cookies.*Set --auth-path/);
  stop();
  expect([await status(ADMIN), await status({}, '/css/main.css')]).toEqual([403, 200]);
  await expect.poll(() => output.stderr).toMatch(/no usable answer for \/cms\/settings \(.*ECONNREFUSED/);
}, 60_000);

test('a path that is open from the start is logged at once, and a Bearer token still works', async () => {
  const env = { TSCSSCOMPILER_ADMIN_TOKEN: 'a-token-for-scripts' };
  const { status, output } = await proxied({ env, judge: (_, response) => response.end() });
  await expect.poll(() => output.stderr).toContain('even without cookies');
  expect([await status(ADMIN), await status({ authorization: 'Bearer a-token-for-scripts' })]).toEqual([403, 200]);
});

test('public pages cost a visitor no request, and know an admin whose cookie stays in the admin area', async () => {
  const env = { TSCSSCOMPILER_WATCH: 'true', TSCSSCOMPILER_CHECK_ON: 'any-page' };
  const { cms, get, status, text } = await proxied({ env });
  const marker = { cookie: (await get('/cms/scss', ADMIN)).headers.get('set-cookie').split(';')[0] };
  cms.asked.length = 0;
  for (const headers of [{}, { cookie: 'session=member; consent=yes' }, { cookie: `${marker.cookie}x` }]) {
    expect(await text('/', headers)).not.toContain('live.js');
  }
  expect(cms.asked).toEqual([]);
  for (const headers of [marker, ADMIN]) expect(await text('/', headers)).toContain('/cms/scss/live.js');

  cms.sessions.clear();
  expect(await text('/', marker)).not.toContain('live.js');
  cms.sessions.add('admin');
  for (const url of [STATE, STATE.replace('cms', '%63ms')]) {
    expect([await status(ADMIN, url), await status(marker, url)]).toEqual([200, 403]);
  }
});

test('a theme that is uploaded again gets its design back, with no page load of an admin', async () => {
  const { site, get, text } = await proxied({ inTheme: true });
  const headers = { ...ADMIN, 'content-type': 'application/json' };
  const body = JSON.stringify({ variables: { brand: 'teal' } });
  expect((await get('/cms/scss/api/settings', headers, { method: 'PATCH', body })).status).toBe(200);
  const visitorsCss = async () => text(hrefsIn(await text('/')).join());
  const upload = (files) => {
    fs.rmSync(site.themeDir, { recursive: true });
    for (const [file, content] of Object.entries({ ...files, 'css/main.css': 'shipped{}' })) {
      site.write(file, content);
      fs.utimesSync(site.at(file), 1000, 1000);
    }
  };
  const sources = (rule) => ({ ...SIMPLE, 'scss/main.scss': `$brand: red !default; ${rule} { color: $brand }` });
  const poll = (read) => expect.poll(read, { timeout: 20_000, interval: 200 });

  upload(sources('b'));
  await poll(visitorsCss).toContain('b{color:teal}');
  // The same theme again, then one that was packed without its sources, and then a new version.
  for (const files of [sources('b'), {}]) {
    upload(files);
    expect(await visitorsCss()).toContain('b{color:teal}');
    await poll(() => site.read()).toContain('b{color:teal}');
  }
  upload(sources('i'));
  await poll(visitorsCss).toContain('i{color:teal}');
}, 90_000);
