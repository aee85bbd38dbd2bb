import fastifyCompress from '@fastify/compress';
import { expect, test } from 'vitest';
import { openStream } from '../support/events.ts';
import { ADMIN, createSite, MAIN, page } from '../support/site.ts';

test.each([
  ['GET', 'api/events'],
  ['GET', 'live.js'],
  ['GET', 'api/variables'],
  ['GET', 'api/members?cssPath=css/main.css'],
  ['GET', 'api/tokens'],
  ['GET', 'api/tokens/trace'],
  ['GET', 'api/suggest'],
  ['GET', 'api/suggest/progress'],
  ['POST', 'api/setup'],
  ['POST', 'api/design'],
  ['POST', 'api/design/preview'],
  ['GET', 'api/files?cssPath=css/main.css'],
  ['GET', 'api/history?cssPath=css/main.css'],
  ['GET', 'api/diff?cssPath=css/main.css&from=1&to=1'],
  ['POST', 'api/preview'],
  ['POST', 'api/restore'],
])('%s %s is closed to visitors', async (method, path) => {
  const app = await createSite().host({ watch: true });
  expect((await app.inject({ method, url: `/admin/scss/${path}` })).statusCode).toBe(403);
});

test('history, diff and restore work over HTTP', async () => {
  const site = createSite();
  const app = await site.host();
  const call = (path, body) =>
    app.inject({ method: body ? 'POST' : 'GET', url: `/admin/scss/api/${path}`, headers: ADMIN, body });
  site.paint('blue');
  await call('compile', { cssPath: MAIN.cssPath });
  const [blue, red] = (await call('history?cssPath=css/main.css')).json().builds;
  expect((await call(`diff?cssPath=css/main.css&from=${red.id}&to=${blue.id}`)).json().total).toBe(1);
  expect((await call('restore', { cssPath: MAIN.cssPath, buildId: red.id })).json().pairs).toMatchObject([
    { state: 'held' },
  ]);
  expect((await call('restore', { cssPath: MAIN.cssPath, buildId: 999 })).statusCode).toBe(404);
  expect((await call('restore', { cssPath: MAIN.cssPath, buildId: 'x' })).statusCode).toBe(400);
});

test('only an admin gets the script, only with watch, and never from a shared cache', async () => {
  const cached = (app) =>
    app.get('/cached', (_, reply) =>
      reply.type('text/html').headers({ etag: '"1"', 'cache-control': 'public' }).send(page()),
    );
  const app = await createSite().host({ after: cached });
  expect((await app.inject({ url: '/cached', headers: ADMIN })).body).not.toContain('<script');
  await app.themeScss.updateSettings({ watch: true });
  const visitor = await app.inject('/cached');
  expect(visitor).toMatchObject({
    body: expect.not.stringContaining('<script'),
    headers: { 'cache-control': 'public' },
  });
  const admin = await app.inject({ url: '/cached', headers: { ...ADMIN, 'if-none-match': visitor.headers.etag } });
  expect(admin.body).toContain('<script type="module" src="/admin/scss/live.js"></script></head>');
  expect([admin.headers['cache-control'], admin.headers.etag]).toEqual(['private, no-store', undefined]);
});

test('a stream tells of new URLs and errors, through compression, and does not hold up the shutdown', async () => {
  const site = createSite();
  const before = (app) => app.register(fastifyCompress, { threshold: 0 });
  const app = await site.host({ watch: true, before, server: { forceCloseConnections: false } });
  const { pulses, ended } = await openStream(await app.listen({ host: '127.0.0.1', port: 0 }));
  await expect
    .poll(() => pulses.at(-1))
    .toEqual({ pairs: [{ cssPath: MAIN.cssPath, url: app.themeScss.styleUrl(MAIN.cssPath), error: null }] });
  site.paint('blue');
  await expect.poll(() => pulses.at(-1).pairs[0].url).toContain('ver=1.0.1');
  site.paint('$nope');
  await expect.poll(() => pulses.at(-1).pairs[0].error).toMatchObject({ file: 'scss/_part.scss' });
  await Promise.all([app.close(), ended]);
});
