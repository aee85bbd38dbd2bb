import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSite, MAIN, SIMPLE } from '../support/site.ts';

const BROKEN = { 'scss/main.scss': 'a {' };
const EXTRA = { scssPath: 'scss/absent.scss', cssPath: 'css/extra.css' };

async function healthOf(app) {
  const response = await app.inject('/admin/scss/health');
  return `${response.statusCode} ${response.json().status}`;
}

test.each([
  ['no pairs', SIMPLE, [], '503 down'],
  ['a pair that has never compiled', BROKEN, [MAIN], '503 down'],
  ['such a pair, with CSS that the theme ships', { ...BROKEN, 'css/main.css': 'a{}' }, [MAIN], '200 degraded'],
  ['an admin pair without CSS', SIMPLE, [MAIN, { ...EXTRA, context: 'admin' }], '503 down'],
  ['a pair without CSS that no page links', SIMPLE, [MAIN, { ...EXTRA, context: 'none' }], '200 degraded'],
])('a site with %s', async (_, files, stored, expected) => {
  expect(await healthOf(await createSite(files).host({ stored }))).toBe(expected);
});

test('a site is degraded while visitors get the last good CSS, and a restored build is ok', async () => {
  const site = createSite();
  const app = await site.host();
  const [first] = await app.themeScss.history(MAIN.cssPath);
  site.paint('$unknown');
  await app.themeScss.compile();
  expect(await healthOf(app)).toBe('200 degraded');
  site.paint('blue');
  await app.themeScss.compile();
  await app.themeScss.restore(MAIN.cssPath, first.id);
  expect(await healthOf(app)).toBe('200 ok');
  site.remove('.');
  expect(await healthOf(app)).toBe('200 degraded');
});

test('a look that fails counts once it is live', async () => {
  const site = createSite({ 'scss/main.scss': '$gap: 1px !default; a { top: $gap }' });
  const app = await site.host();
  const changes = { variables: { gap: '2em' } };
  await app.themeScss.saveLook('Draft', { changes });
  await app.themeScss.saveLook('Shop', { changes, hosts: ['shop.example'] });
  site.write('scss/main.scss', '$gap: 1px !default; a { top: $gap + 1px }');
  await app.themeScss.compile();
  expect(await healthOf(app)).toBe('200 degraded');
  await app.themeScss.deleteLook('Shop');
  expect(await healthOf(app)).toBe('200 ok');
});

test('with a damaged database, the CSS on disk decides', async () => {
  const site = createSite();
  await (await site.built()).close();
  fs.writeFileSync(`${site.dataDir}/theme-scss.db`, 'This is no database. '.repeat(100));
  const app = await site.host({ stored: null });
  expect(await healthOf(app)).toBe('200 degraded');
  site.remove(MAIN.cssPath);
  expect(await healthOf(app)).toBe('503 down');
});

test('a database that hangs does not hold up the answer', async () => {
  const app = await createSite().host();
  const { store } = app.themeScss;
  const stored = await store.read();
  const hanging = new Promise((resolve) => onTestFinished(() => resolve(stored)));
  vi.spyOn(store, 'read').mockReturnValue(hanging);
  expect(await healthOf(app)).toBe('200 degraded');
});

test('callers share inspections, and HEAD works where the host has turned it off', async () => {
  const app = await createSite().host({ server: { exposeHeadRoutes: false } });
  const inspect = vi.spyOn(app.themeScss, 'inspect');
  const answers = await Promise.all(Array.from({ length: 200 }, () => healthOf(app)));
  expect(new Set(answers)).toEqual(new Set(['200 ok']));
  expect(inspect.mock.calls.length).toBeLessThanOrEqual(2);
  expect((await app.inject({ method: 'HEAD', url: '/admin/scss/health' })).statusCode).toBe(200);
});
