import fs from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { hrefsIn } from '../support/site.ts';
import { fixturesOf } from './fixtures.ts';

const { copyOf, stored, upgraded, imported } = fixturesOf('schema-3');
const SHEETS = ['css/main.css', 'css/main.rtl.css', 'css/paper.css'];
const sheetsOf = (site) => SHEETS.map((file) => site.read(file));

afterEach(() => void vi.useRealTimers());

describe.each(['sqlite', 'postgres'])('the site that was kept in %s', (kind) => {
  test('is fresh, with the same URLs, history, looks, uploads and journal, before a check and after it', async () => {
    const { site, theme, expected } = await upgraded(kind);
    const sheets = sheetsOf(site);
    const pairs = expected.pairs.map((pair) => ({ ...pair, state: 'fresh' }));
    for (const step of [() => undefined, () => theme.compile()]) {
      await step();
      expect(await theme.state()).toMatchObject({ pairs, settings: expected.settings });
      for (const [cssPath, builds] of Object.entries(expected.histories))
        expect(await theme.history(cssPath)).toMatchObject(builds);
      const { looks, uploads, activity } = expected;
      expect([await theme.looks(), await theme.uploads(), await theme.activity()]).toMatchObject([
        looks,
        uploads,
        activity,
      ]);
      expect(sheetsOf(site)).toEqual(sheets);
    }
  });

  test('compiles to the same CSS, and has the same token ids and its anchors', async () => {
    const { site, theme, expected } = await upgraded(kind);
    expect((await theme.tokens()).map(({ id }) => id)).toEqual(expected.tokenIds);
    expect(await theme.compile({ force: true })).toMatchObject(expected.pairs.map(({ url }) => ({ url })));
    site.write('scss/_tokens.scss', `$brand: #999999;\nhr { color: $brand }\n${site.read('scss/_tokens.scss')}`);
    await theme.compile();
    expect(site.read()).toMatch(/hr\{color:#999\}.*a\{color:#e91e63/);
  });

  test('gives each visitor their look, and serves the uploads and the former target', async () => {
    const { site, expected, databaseUrl } = await stored(kind);
    const { lookUrls, share, formerUrl } = expected;
    vi.useFakeTimers({ now: Date.parse(share.expiresAt) - 3_600_000, toFake: ['Date'] });
    const app = await site.host({ databaseUrl, stored: null });
    const sheetFor = async (headers) => {
      const [url] = hrefsIn((await app.inject({ url: '/', headers })).body);
      return [url, /a\{color:([^;]+)/.exec((await app.inject(url)).body)[1]];
    };
    const cookie = (await app.inject(share.path)).headers['set-cookie'].split(';')[0];
    expect(await sheetFor({})).toEqual([expected.pairs[0].url, '#e91e63']);
    expect(await sheetFor({ cookie })).toEqual([lookUrls.draft, '#119']);
    expect(await sheetFor({ host: 'shop.example.com' })).toEqual([lookUrls.shop, '#191']);

    const uploads = Array.from(site.read().matchAll(/url\("\.\.\/([^"?]+)/g), ([, file]) => file);
    expect(uploads).toHaveLength(2);
    for (const file of uploads)
      expect((await app.inject(`/theme/${file}`)).rawPayload).toEqual(fs.readFileSync(site.at(file)));
    expect((await app.inject(formerUrl)).body).toBe(site.read('css/paper.css'));

    vi.setSystemTime('2090-01-15T00:00:00Z');
    expect(await sheetFor({})).toEqual([lookUrls.winter, '#911']);
  });

  test('can undo a value, a look and the rename', async () => {
    const { site, theme, expected } = await upgraded(kind);
    for (const name of ['$gap', 'shop', 'css/paper.css'])
      await theme.revert(expected.activity.find(({ changes }) => changes.some((change) => change.name === name)).id);
    expect(site.read()).toContain('margin-left:1px');
    expect((await theme.looks()).map(({ name }) => name)).toEqual(['draft', 'winter']);
    const { pairs, settings } = await theme.state();
    expect([pairs[2].cssPath, Object.keys(settings.customScss)]).toEqual(['css/print.css', ['css/print.css']]);
  });
});

test('a mirrored sheet that lacks the custom SCSS of its pair is stale, and gets it', async () => {
  const site = copyOf('mirrored');
  const theme = await site.open();
  expect(await theme.status()).toMatchObject([{ state: 'fresh' }, { state: 'stale' }]);
  await theme.compile();
  expect(site.read('css/main.rtl.css')).toContain('.note{float:right}');
});

test.each(['sqlite', 'postgres'])('its export gives the same URLs in %s, and each look its CSS', async (kind) => {
  const { theme, expected } = await imported(kind);
  await theme.compile();
  expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
  expect(await theme.uploads()).toMatchObject(expected.uploads);
  // An export has no ids of looks, so only the content hash of their URLs can be the same.
  await theme.checkVariants();
  const hashIn = (url) => new URL(url, 'http://site.test').searchParams.get('h');
  for (const [look, url] of Object.entries(expected.lookUrls))
    expect(hashIn(theme.styleUrl(SHEETS[0], { look }))).toBe(hashIn(url));
});

test.each(['sqlite', 'postgres'])('its export gives the same CSS, uploads and looks in %s', async (kind) => {
  const { site, theme, expected } = await imported(kind);
  const sheets = sheetsOf(site);
  for (const folder of ['css', 'theme-scss-uploads']) site.remove(folder);
  await theme.compile();
  expect(sheetsOf(site)).toEqual(sheets);
  expect(site.list('theme-scss-uploads')).toHaveLength(2);
  expect(await theme.looks()).toMatchObject(
    expected.looks.map(({ name, changes, hosts, from, until }) => ({ name, changes, hosts, from, until })),
  );
});
