import { expect, test, vi } from 'vitest';
import { ADMIN, createSite, MAIN, SIMPLE } from '../support/site.ts';

const call = (app, method, route, body, headers) =>
  app.inject({ method, url: `/admin/scss/api/${route}`, body, headers: { ...ADMIN, ...headers } });

test('pairs and settings are saved, and answered with the state', async () => {
  const app = await createSite().host({ stored: [] });
  expect((await call(app, 'PUT', 'pairs', { pairs: [MAIN] })).json().pairs).toMatchObject([
    { ...MAIN, state: 'missing' },
  ]);
  await call(app, 'PATCH', 'settings', { outputStyle: 'expanded' });
  expect((await call(app, 'GET', 'state')).json()).toMatchObject({
    settings: { outputStyle: 'expanded', autoCompile: true, autoEnqueue: true, bumpVersion: true },
    locked: {},
  });
});

test('compile forces, unless it is told not to', async () => {
  const app = await createSite().host();
  const outcome = async (...args) => (await call(app, 'POST', 'compile', ...args)).json().results[0].outcome;
  expect(await outcome()).toBe('unchanged');
  expect(await outcome('', { 'content-type': 'application/json' })).toBe('unchanged');
  expect(await outcome({ force: false })).toBe('skipped');
});

test('a state that was fetched before a bump can be sent back', async () => {
  const site = createSite();
  const app = await site.host();
  const { pairs } = (await call(app, 'GET', 'state')).json();
  site.paint('blue');
  await call(app, 'POST', 'compile');
  expect((await call(app, 'PUT', 'pairs', { pairs })).json().pairs).toMatchObject([{ version: '1.0.1' }]);
});

test('what the environment sets is listed as locked, and a write gets 409', async () => {
  vi.stubEnv('TSCSSCOMPILER_OUTPUT_STYLE', 'expanded');
  const app = await createSite().host({ pairs: [MAIN], stored: null });
  expect((await call(app, 'GET', 'state')).json().locked).toEqual({
    outputStyle: 'TSCSSCOMPILER_OUTPUT_STYLE',
    pairs: 'code',
  });
  expect((await call(app, 'PATCH', 'settings', { outputStyle: 'compressed' })).statusCode).toBe(409);
  expect((await call(app, 'PUT', 'pairs', { pairs: [] })).statusCode).toBe(409);
});

test.each([
  ['an unknown setting', { colour: 1 }, 'application/json', 400, 'INVALID_INPUT'],
  ['no object', '[]', 'application/json', 400, 'INVALID_INPUT'],
  ['broken JSON', '{', 'application/json', 400, 'INVALID_JSON'],
  ['a form', 'watch=true', 'application/x-www-form-urlencoded', 400, 'INVALID_JSON'],
  ['more than 1 MB', { targets: 'x'.repeat(1024 * 1024) }, 'application/json', 413, 'BODY_TOO_LARGE'],
])('%s is refused', async (_, body, type, status, code) => {
  const app = await createSite().host({ server: { bodyLimit: 10 * 1024 * 1024 } });
  const response = await call(app, 'PATCH', 'settings', body, { 'content-type': type });
  expect([response.statusCode, response.json().code]).toEqual([status, code]);
});

test('field errors and our own diagnostics follow Accept-Language', async () => {
  const app = await createSite({}).host();
  const german = { 'accept-language': 'fr, de-AT;q=0.8, en;q=0.5' };
  const refusal = (await call(app, 'PUT', 'pairs', { pairs: [{ ...MAIN, cssPath: 'a.txt' }] }, german)).json();
  expect(refusal.fields).toEqual({ 'pairs.0.cssPath': 'Das Ziel muss auf .css enden.' });
  expect((await call(app, 'GET', 'state', undefined, german)).json().pairs[0].error.message).toContain(
    'existiert nicht',
  );
});

test('entry files are found, and partials and packages are not', async () => {
  const app = await createSite({ ...SIMPLE, 'assets/sass/admin.sass': '', 'node_modules/kit/kit.scss': '' }).host();
  expect((await call(app, 'GET', 'entries')).json().entries).toMatchObject([
    { scssPath: 'assets/sass/admin.sass', cssPath: 'assets/css/admin.css', context: 'admin' },
    { ...MAIN, context: 'frontend' },
  ]);
});

test("our error handler, parser and policy stay out of the host's routes", async () => {
  const app = await createSite().host({
    after(host) {
      host.post('/echo', async (request) => request.body);
      host.get('/admin/broken', async () => Promise.reject(new Error('of the host')));
    },
  });
  expect(
    (await app.inject({ method: 'POST', url: '/echo', body: 'text', headers: { 'content-type': 'text/plain' } })).body,
  ).toBe('text');
  expect((await app.inject('/admin/broken')).json()).toMatchObject({ statusCode: 500, message: 'of the host' });
  expect((await app.inject('/admin/posts')).headers).not.toHaveProperty('content-security-policy');
  expect((await app.inject({ url: '/admin/scss', headers: ADMIN })).headers).toHaveProperty('content-security-policy');
});
