import { expect, test, vi } from 'vitest';
import { createSite, MAIN, page } from '../support/site.ts';

const pair = (name, fields) => ({ ...MAIN, cssPath: `css/${name}.css`, ...fields });

test('context none is compiled and served but not added, and media reaches the link as text', async () => {
  const site = createSite();
  const stored = [pair('none', { context: 'none' }), pair('print', { media: 'print" onload="x' })];
  const after = (app) =>
    app.get('/own', (_, reply) =>
      reply.type('text/html').send(page('<link rel="stylesheet" href="/theme/css/none.css">')),
    );
  const app = await site.host({ stored, after });
  const { body } = await app.inject('/');
  expect(body).toContain(' media="print&quot; onload=&quot;x">');
  expect(body + (await app.inject('/admin')).body).not.toContain('none.css');
  expect((await app.inject(app.themeScss.styleUrl('css/none.css'))).body).toBe('a{color:red}\n');
  expect((await app.inject('/own')).body).toContain('none.css?ver=1.0.0');
});

test("a pair's outputStyle wins over the setting, and makes only that pair stale", async () => {
  const site = createSite();
  const theme = await site.built({}, [MAIN, pair('plain')]);
  await theme.setPairs([MAIN, pair('plain', { outputStyle: 'expanded' })]);
  expect((await theme.compile()).map(({ outcome }) => outcome)).toEqual(['skipped', 'changed']);
  expect([site.read(), site.read('css/plain.css')]).toEqual(['a{color:red}\n', 'a {\n  color: red;\n}\n']);
});

test('a write that leaves out the newer fields keeps them, and null clears them', async () => {
  const fields = { context: 'none', media: 'print', outputStyle: 'expanded' };
  const theme = await createSite().built({}, [{ ...MAIN, ...fields }]);
  await theme.setPairs([MAIN]);
  expect(await theme.status()).toMatchObject([fields]);
  await theme.setPairs([{ ...MAIN, context: 'frontend', media: null, outputStyle: null }]);
  const [{ context, media, outputStyle }] = await theme.status();
  expect([context, media, outputStyle]).toEqual(['frontend', undefined, undefined]);
});

test('the environment can give them, and copyAssets', async () => {
  vi.stubEnv(
    'TSCSSCOMPILER_PAIRS',
    JSON.stringify([{ ...MAIN, context: 'None', media: 'print', outputStyle: 'expanded' }]),
  );
  vi.stubEnv('TSCSSCOMPILER_COPY_ASSETS', 'on');
  const site = createSite({ [MAIN.scssPath]: 'a { b: url(a.png) }', 'scss/a.png': 'x' });
  expect(await (await site.open()).compile()).toMatchObject([{ context: 'none', media: 'print', warnings: [] }]);
  expect(site.read()).toContain('b: url("data:image/png');
});
