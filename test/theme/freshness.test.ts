import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as manifest from '../../src/shared/manifest.ts';
import { countRuns, createGate, createSite, MAIN, SIMPLE } from '../support/site.ts';

const RED = 'a { color: red }';
const TAN = 'a { color: tan }';

/** Stat values are only trusted once the file system's clock has moved on, so the shortcut is tested only after that. */
async function trustStats(theme) {
  await delay(30);
  await theme.compile();
}

async function expectRebuilt(site, theme) {
  expect(await theme.status()).toMatchObject([{ state: 'stale' }]);
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', state: 'fresh', version: '1.0.1' }]);
  expect(site.read()).toBe('a{color:tan}\n');
}

test.each([
  ['@use', '@use "part";', 'scss/_part.scss'],
  ['@forward', '@forward "part";', 'scss/_part.scss'],
  ['@import', '@import "part";', 'scss/_part.scss'],
  ['meta.load-css', '@use "sass:meta"; $name: "pa" + "rt"; @include meta.load-css($name);', 'scss/_part.scss'],
  ['a path with ..', '@use "../parts/part";', 'parts/_part.scss'],
  ['a linked package', '@use "kit";', '../kit/_part.scss'],
])('an edit to a partial that is reached through %s is seen', async (_, entry, partial) => {
  const site = createSite({ 'scss/main.scss': entry, [partial]: RED, '../kit/_index.scss': '@use "part";' });
  site.link('node_modules/kit', '../kit');
  const theme = await site.built();
  await trustStats(theme);
  site.write(partial, TAN);
  await expectRebuilt(site, theme);
});

test.each([
  ['has an older date', (file) => [fs.writeFileSync(file, TAN), fs.utimesSync(file, 1, 1)]],
  ['has its old date and size', (file) => [fs.writeFileSync(file, TAN), fs.utimesSync(file, 1000, 1000)]],
  ['is a backup that was moved over it', (file) => fs.renameSync(`${file}.bak`, file)],
])('a changed partial that %s is seen', async (_, change) => {
  const site = createSite({ ...SIMPLE, 'scss/_part.scss': RED, 'scss/_part.scss.bak': TAN });
  for (const file of ['scss/_part.scss', 'scss/_part.scss.bak']) fs.utimesSync(site.at(file), 1000, 1000);
  const theme = await site.built();
  await trustStats(theme);
  change(site.at('scss/_part.scss'));
  await expectRebuilt(site, theme);
});

test.each(['scss/kit', 'node_modules/kit'])(
  'an edit in %s during a compile that has read it is not lost',
  async (kit) => {
    const entry = '@use "kit"; $held: wait();';
    const site = createSite({
      'scss/main.scss': entry,
      [`${kit}/_index.scss`]: '@use "part";',
      [`${kit}/_part.scss`]: RED,
    });
    const gate = createGate();
    const theme = await site.open({ pairs: [MAIN], functions: gate.functions });
    const first = theme.compile();
    await gate.reached;
    site.write(`${kit}/_part.scss`, TAN);
    // This caller shares the run that has read the old text.
    const second = theme.compile();
    gate.open();
    await Promise.all([first, second]);
    expect(site.read()).toBe('a{color:tan}\n');
  },
);

test.each([
  ['beside the importer', '@use "c";', '../second/_c.scss', 'scss/_c.scss'],
  ['on an earlier load path', '@use "c";', '../second/_c.scss', '../first/_c.scss'],
  ['in place of an index file', '@use "c";', 'scss/c/_index.scss', 'scss/_c.scss'],
  ['in place of plain CSS', '@use "c";', 'scss/c.css', 'scss/c.scss'],
  ['for @import only', '@import "c";', 'scss/_c.scss', 'scss/_c.import.scss'],
  ['in a nearer node_modules', '@use "c";', '../node_modules/c/_index.scss', 'node_modules/c/_index.scss'],
  ['inside a package', '@use "kit";', 'node_modules/kit/c/_index.scss', 'node_modules/kit/_c.scss'],
])('a new file that wins the import %s is seen', async (_, entry, loser, winner) => {
  const site = createSite({ 'scss/main.scss': entry, [loser]: RED, 'node_modules/kit/_index.scss': '@use "c";' });
  const theme = await site.built({ loadPaths: ['../first', '../second'] });
  await trustStats(theme);
  site.write(winner, TAN);
  await expectRebuilt(site, theme);
});

describe('with no file changed, a pair is stale after a change of', () => {
  test.each([
    ['a setting', { outputStyle: 'expanded' }],
    ['a variable', { variables: { brand: 'red' } }],
    ['an alias', { aliases: { '#': 'lib' } }],
    ['a load path', { loadPaths: ['lib'] }],
    ['a custom function', { functions: { 'one()': () => 2 } }],
  ])('%s', async (_, change) => {
    const site = createSite();
    const options = { functions: { 'one()': () => 1 } };
    await site.built(options);
    expect(await (await site.open(options)).status()).toMatchObject([{ state: 'fresh' }]);
    expect(await (await site.open({ ...options, ...change })).status()).toMatchObject([
      { state: 'stale', changes: [{ kind: 'settings' }] },
    ]);
  });

  test("the engine's version", async () => {
    const theme = await createSite().built();
    const spy = vi.spyOn(manifest, 'sassRelease').mockReturnValue('99.0.0');
    onTestFinished(() => spy.mockRestore());
    expect(await theme.status()).toMatchObject([{ state: 'stale' }]);
  });

  test('its source', async () => {
    const site = createSite({ ...SIMPLE, 'other.scss': TAN });
    const theme = await site.built();
    await theme.setPairs([{ ...MAIN, scssPath: 'other.scss' }]);
    await expectRebuilt(site, theme);
  });
});

test.each([
  ['deleted', 'missing', (site) => site.remove('css')],
  ['truncated', 'stale', (site) => site.write(MAIN.cssPath, '')],
  ['edited by hand', 'stale', (site) => site.write(MAIN.cssPath, 'a{color:tan}\n')],
])('CSS that was %s is restored under the same version', async (_, state, damage) => {
  const site = createSite();
  const theme = await site.built();
  await trustStats(theme);
  const url = theme.styleUrl(MAIN.cssPath);
  damage(site);
  expect(await theme.status()).toMatchObject([{ state }]);
  expect(await theme.compile()).toMatchObject([{ outcome: 'unchanged', state: 'fresh', url }]);
  expect(site.read()).toBe('a{color:red}\n');
});

test('a touch, a future date, a restart and sass:math run no Sass and write nothing', async () => {
  const site = createSite({ ...SIMPLE, 'scss/main.scss': '@use "sass:math"; @use "part";' });
  await (await site.built()).close();
  const stamps = () =>
    [MAIN.cssPath, '../data/theme-scss.db', '../data/last-known.json'].map(
      (file) => fs.statSync(site.at(file)).ctimeMs,
    );
  const before = stamps();
  const runs = countRuns();
  for (const date of [new Date(), new Date(2099, 0)]) {
    fs.utimesSync(site.at('scss/_part.scss'), date, date);
    const theme = await site.open();
    expect(await theme.compile()).toMatchObject([{ outcome: 'skipped', state: 'fresh' }]);
    await theme.close();
  }
  expect(runs()).toBe(0);
  expect(stamps()).toEqual(before);
});

test('a theme link that a deploy repoints counts at once, and is not recreated while it is away', async () => {
  const site = createSite({ ...SIMPLE, '../next/scss/main.scss': TAN });
  site.link('../current', '.');
  const theme = await site.built({ themeDir: site.at('../current') });
  fs.unlinkSync(site.at('../current'));
  await expect(theme.compile()).rejects.toMatchObject({ code: 'THEME_NOT_FOUND' });
  site.link('../current', '../next');
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', version: '1.0.1' }]);
  expect([site.read('../next/css/main.css'), site.read()]).toEqual(['a{color:tan}\n', 'a{color:red}\n']);
});

test('a copy of theme and database is fresh, and from then on its own', async () => {
  const original = createSite();
  await (await original.built()).close();
  const copy = createSite({});
  fs.cpSync(original.dir, copy.dir, { recursive: true });
  original.paint('blue');
  const theme = await copy.open();
  expect(await theme.compile()).toMatchObject([{ outcome: 'skipped', version: '1.0.0' }]);
  copy.paint('tan');
  await expectRebuilt(copy, theme);
  expect(original.read()).toBe('a{color:red}\n');
});

test('a check stats a file once, however many pairs use it, and reads none that is unchanged', async () => {
  const site = createSite();
  const theme = await site.built(
    {},
    Array.from({ length: 10 }, (_, index) => ({ ...MAIN, cssPath: `${index}.css` })),
  );
  await trustStats(theme);
  const [stat, read] = [vi.spyOn(fs, 'statSync'), vi.spyOn(fs, 'readFileSync')];
  onTestFinished(() => void vi.restoreAllMocks());
  await theme.compile();
  expect(stat.mock.calls.filter(([file]) => path.basename(file) === '_part.scss')).toHaveLength(1);
  expect(read).not.toHaveBeenCalled();
});
