import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startPostgres } from '../support/postgres.ts';
import { createSite, hrefsIn, MAIN } from '../support/site.ts';

const FOREVER = 'public, max-age=31536000, immutable';
const OTHER = { scssPath: 'scss/other.scss', cssPath: 'css/other.css' };
const FILES = { [MAIN.scssPath]: '$c: red !default; a { color: $c }', [OTHER.scssPath]: 'b { top: 0 }' };

const css = (color) => `a{color:${color}}\n`;
const tinted = (c) => ({ changes: { variables: { c } }, hosts: ['shop.test'] });
const lookUrl = (theme) => theme.styleUrl(MAIN.cssPath, { look: 'shop' });

/** What a browser gets for `url`, and how the first response may be cached. */
async function load(app, url) {
  const { headers, body } = await app.inject(url);
  return [headers.location ? (await app.inject(headers.location)).body : body, headers['cache-control']];
}

async function rename(theme, previousCssPath, cssPath) {
  await theme.setPairs([{ ...MAIN, cssPath, previousCssPath }]);
  await theme.compile();
}

test.each([
  ['is published', (theme) => theme.publishLook('shop'), 'tan'],
  ['is deleted', (theme) => theme.deleteLook('shop'), 'red'],
  ['changes the pair no longer', (theme) => theme.saveLook('shop', { changes: { variables: { c: null } } }), 'red'],
  ['loses its pair', (theme) => theme.setPairs([OTHER]), 'red'],
  [
    'is deleted after its pair has moved',
    (theme) => rename(theme, MAIN.cssPath, 'dist/site.css').then(() => theme.deleteLook('shop')),
    'red',
  ],
])("the URL of a look that %s gets the site's CSS, uncached", async (_, end, color) => {
  const app = await createSite(FILES).host();
  await app.themeScss.saveLook('shop', tinted('tan'));
  const url = lookUrl(app.themeScss);
  expect(await load(app, url)).toEqual([css('tan'), FOREVER]);
  await end(app.themeScss);
  await app.themeScss.compile();
  expect(await load(app, url)).toEqual([css(color), 'no-cache']);
});

test("a look's URL keeps its bytes through a rename, and then follows the look", async () => {
  const app = await createSite(FILES).host();
  const theme = app.themeScss;
  await theme.saveLook('shop', tinted('tan'));
  const url = lookUrl(theme);
  await rename(theme, MAIN.cssPath, 'css/site.css');
  expect(await load(app, url)).toEqual([css('tan'), FOREVER]);
  for (const color of ['blue', 'gold']) await theme.saveLook('shop', tinted(color));
  expect(await load(app, url)).toEqual([css('gold'), 'no-cache']);
});

test('every former target answers after many renames and a restart, with its file gone', async () => {
  const site = createSite(FILES);
  const first = await site.host();
  const targets = [MAIN.cssPath, ...Array.from({ length: 11 }, (_, at) => `css/${at}.css`), 'dist/site.css'];
  const urls = [];
  for (const [at, target] of targets.slice(0, -1).entries()) {
    urls.push(first.themeScss.styleUrl(target));
    await rename(first.themeScss, target, targets[at + 1]);
  }
  await first.close();
  site.remove('css');
  const app = await site.host({ stored: null, variables: { c: 'blue' } });
  for (const url of urls) {
    expect(await load(app, url), url).toEqual([css('red'), FOREVER]);
    expect(await load(app, url.replace(/h=.*/, 'h=0123456789ab')), url).toEqual([css('blue'), 'no-cache']);
  }
});

test("somebody's file at a former target is served, but not for a URL that we linked", async () => {
  const site = createSite(FILES);
  const app = await site.host();
  await rename(app.themeScss, MAIN.cssPath, 'css/site.css');
  site.write(MAIN.cssPath, 'own{}');
  await app.themeScss.status();
  expect(await load(app, '/theme/css/main.css')).toEqual(['own{}', 'no-cache']);
  expect(await load(app, '/theme/css/main.css?ver=1.0.0&h=0123456789ab')).toEqual([css('red'), 'no-cache']);
});

test('URLs keep their bytes when two pairs swap targets, and when a pair is removed', async () => {
  const app = await createSite(FILES).host({ stored: [MAIN, OTHER] });
  const theme = app.themeScss;
  const loadBoth = (urls) => Promise.all(urls.map((url) => load(app, url)));
  const urlsOf = (...pairs) => pairs.map(({ cssPath }) => theme.styleUrl(cssPath));
  const before = urlsOf(MAIN, OTHER);
  const served = await loadBoth(before);
  await theme.setPairs([
    { ...MAIN, cssPath: OTHER.cssPath, previousCssPath: MAIN.cssPath },
    { ...OTHER, cssPath: MAIN.cssPath, previousCssPath: OTHER.cssPath },
  ]);
  await theme.compile();
  expect(await loadBoth(before)).toEqual(served);
  const swapped = urlsOf(OTHER, MAIN);
  await theme.setPairs([]);
  expect(await loadBoth(swapped)).toEqual(served);
});

test('a font may be loaded through any CDN, unless the host has a CORS policy of its own', async () => {
  const before = (app) =>
    app.addHook('onRequest', async ({ headers }, reply) => {
      if (headers.origin === 'https://friend.test') reply.header('access-control-allow-origin', headers.origin);
    });
  const app = await createSite({ ...FILES, 'fonts/a.woff2': 'font' }).host({ before });
  const allowedFor = async (origin) =>
    (await app.inject({ url: '/theme/fonts/a.woff2', headers: { origin } })).headers['access-control-allow-origin'];
  expect([await allowedFor('https://site.test'), await allowedFor('https://friend.test')]).toEqual([
    '*',
    'https://friend.test',
  ]);
});

describe('with PostgreSQL down', () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres.remove());

  test('a second server gives the look that it links, and every old URL answers after a restart', async () => {
    const databaseUrl = postgres.freshUrl();
    const [one, two] = [createSite(FILES), createSite(FILES)];
    const theme = (await one.host({ databaseUrl })).themeScss;
    const second = await two.host({ databaseUrl, stored: null });
    const loads = vi.spyOn(second.themeScss.store, 'contents');
    const renamed = theme.styleUrl(MAIN.cssPath);
    await rename(theme, MAIN.cssPath, 'dist/site.css');
    await theme.saveLook('shop', tinted('tan'));
    const linked = async (app) => hrefsIn((await app.inject({ url: '/', headers: { host: 'shop.test' } })).body)[0];
    const loaded = () => loads.mock.settledResults.flatMap(({ value }) => [...(value?.values() ?? [])].map(String));
    await expect.poll(loaded).toContain(css('tan'));
    await expect.poll(() => two.exists('dist/site.css')).toBe(true);

    await postgres.stop();
    const url = await linked(second);
    expect(await load(second, url)).toEqual([css('tan'), FOREVER]);
    expect((await second.inject('/admin/scss/health')).json()).toEqual({ status: 'degraded' });

    await second.close();
    two.write(MAIN.cssPath, 'from-git{}');
    const restarted = await two.host({ databaseUrl, stored: null });
    expect(await load(restarted, await linked(restarted))).toEqual([css('red'), FOREVER]);
    for (const old of [url, renamed]) expect(await load(restarted, old), old).toEqual([css('red'), 'no-cache']);
  });
});
