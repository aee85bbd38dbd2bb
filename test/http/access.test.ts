import { createHmac } from 'node:crypto';
import fastify from 'fastify';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import themeScss from '../../src/index.ts';
import { ADMIN, createSite } from '../support/site.ts';

const ROUTES = [
  ['GET', '/admin/scss'],
  ['GET', '/admin/scss/api/state'],
  ['GET', '/admin/scss/api/entries'],
  ['PUT', '/admin/scss/api/pairs'],
  ['PATCH', '/admin/scss/api/settings'],
  ['POST', '/admin/scss/api/compile'],
];
const statuses = (app, headers) =>
  Promise.all(ROUTES.map(async ([method, url]) => (await app.inject({ method, url, headers })).statusCode));

test.each([{}, { adminToken: ' ' }])('registering with %j throws', async (options) => {
  const { themeDir, dataDir } = createSite();
  await expect(fastify().register(themeScss, { themeDir, dataDir, ...options })).rejects.toThrow(
    'Pass authorize(request)',
  );
});

describe('with authorize', () => {
  test.each([
    ['says no', () => false],
    ['says something that is only truthy', () => 'yes'],
    ['throws', (request) => request.user.isAdmin],
    ['rejects', async () => Promise.reject(new Error('no session store'))],
  ])('every route is refused when it %s', async (_, authorize) => {
    expect(await statuses(await createSite().host({ authorize }))).toEqual(ROUTES.map(() => 403));
  });

  test('there is no sign-in and no cookie', async () => {
    const app = await createSite().host({ adminToken: 'secret', authorize: () => true });
    const response = await app.inject('/admin/scss');
    expect(response.statusCode).toBe(200);
    expect(response.headers).not.toHaveProperty('set-cookie');
    expect((await app.inject('/admin/scss/sign-in?token=secret')).statusCode).toBe(404);
  });

  test('it runs after a hook that the host adds later', async () => {
    const app = await createSite().host({
      authorize: (request) => request.isAdmin,
      after: (host) => host.addHook('preHandler', async (request) => void Object.assign(request, { isAdmin: true })),
    });
    expect((await app.inject('/admin/scss/api/state')).statusCode).toBe(200);
  });
});

describe('with adminToken', () => {
  const signIn = (app, token, more) =>
    app.inject({ method: 'POST', url: '/admin/scss/sign-in', body: { token }, ...more });
  const state = async (app, headers) => (await app.inject({ url: '/admin/scss/api/state', headers })).statusCode;

  test('every route needs the token', async () => {
    const app = await createSite().host({ adminToken: 'secret' });
    expect(await statuses(app)).toEqual(ROUTES.map(() => 401));
    expect(await statuses(app, { authorization: 'Bearer secre' })).toEqual(ROUTES.map(() => 401));
    expect(await state(app, { authorization: 'Bearer secret' })).toBe(200);
  });

  test('signing in gives a cookie that is not the token, cannot be altered, and expires', async () => {
    const app = await createSite().host({ adminToken: 'secret' });
    const header = (await signIn(app, 'secret')).headers['set-cookie'];
    expect(header).toMatch(/; HttpOnly; SameSite=Lax$/);
    expect(header).not.toContain('secret');
    const [cookie] = header.split(';');
    expect(await state(app, { cookie })).toBe(200);
    expect(await state(app, { cookie: cookie.replace('=1', '=2') })).toBe(401);
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 13 * 60 * 60 * 1000);
    onTestFinished(() => clock.mockRestore());
    expect(await state(app, { cookie })).toBe(401);
  });

  test('the sign-in link stays out of the log', async () => {
    const lines = [];
    const app = await createSite().host({
      adminToken: 'secret',
      server: { logger: { stream: { write: (line) => lines.push(line) } } },
    });
    const response = await app.inject('/admin/scss/sign-in?token=secret');
    expect(response.headers).toMatchObject({ location: '../scss', 'set-cookie': expect.any(String) });
    await app.inject('/');
    expect(lines.join()).toContain('request completed');
    expect(lines.join()).not.toContain('secret');
  });

  test.each([
    ['https', true],
    ['https, http', true],
    ['HTTPS,http', true],
    ['http, https', false],
  ])('with X-Forwarded-Proto %j, Secure is %s', async (protocol, secure) => {
    const app = await createSite().host({ adminToken: 'secret' });
    const { cookies } = await signIn(app, 'secret', { headers: { 'x-forwarded-proto': protocol } });
    expect(cookies[0].secure === true).toBe(secure);
  });

  test.each([{ adminToken: 'other' }, { adminToken: 'secret', basePath: '/shop' }])(
    'a second theme on the host, with %j, has a sign-in of its own',
    async (options) => {
      const first = await createSite().host({ adminToken: 'secret' });
      const second = await createSite().host(options);
      const jar = new Map();
      const headers = () => ({ cookie: [...jar].map((entry) => entry.join('=')).join('; ') });
      const keep = ({ cookies }) => cookies.map(({ name, value }) => jar.set(name, value));
      const states = () => Promise.all([first, second].map((app) => state(app, headers())));
      keep(await signIn(first, 'secret'));
      expect(await states()).toEqual([200, 401]);
      keep(await signIn(second, options.adminToken));
      expect(await states()).toEqual([200, 200]);
      keep(await first.inject({ method: 'POST', url: '/admin/scss/sign-out', headers: headers() }));
      expect(await states()).toEqual([401, 200]);
    },
  );

  test('a session of version 0.1 is accepted, and signing out ends it', async () => {
    const app = await createSite().host({ adminToken: 'secret' });
    const expiry = Date.now() + 60_000;
    const signature = createHmac('sha256', 'secret').update(`session ${expiry}`).digest('base64url');
    const headers = { cookie: `theme_scss_session=${expiry}.${signature}` };
    expect(await state(app, headers)).toBe(200);
    const { cookies } = await app.inject({ method: 'POST', url: '/admin/scss/sign-out', headers });
    expect(cookies).toMatchObject([{ name: 'theme_scss_session', maxAge: 0 }]);
  });

  test('ten wrong tokens lock that address out, and no other', async () => {
    const app = await createSite().host({ adminToken: 'secret' });
    for (let attempt = 0; attempt < 10; attempt++) expect((await signIn(app, 'wrong')).statusCode).toBe(401);
    expect(await signIn(app, 'secret')).toMatchObject({
      statusCode: 429,
      headers: { 'retry-after': expect.any(String) },
    });
    expect(await state(app, { authorization: 'Bearer secret' })).toBe(429);
    expect((await signIn(app, 'secret', { remoteAddress: '127.0.0.2' })).statusCode).toBe(204);
  });
});

test.each([
  [{ 'sec-fetch-site': 'cross-site' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ origin: 'https://other.example' }, 403],
  [{ origin: 'null' }, 403],
  [{ origin: 'https://site.example' }, 200],
  [{ 'sec-fetch-site': 'same-origin', origin: 'https://proxy.example' }, 200],
  [{}, 200],
])('a write with %j gets %i', async (headers, status) => {
  const app = await createSite().host();
  const request = {
    method: 'POST',
    url: '/admin/scss/api/compile',
    headers: { ...ADMIN, host: 'site.example', ...headers },
  };
  expect((await app.inject(request)).statusCode).toBe(status);
});
