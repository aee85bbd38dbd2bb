import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { nextVersion } from '../../src/site/config/version.ts';
import { createSite, MAIN, SIMPLE } from '../support/site.ts';

test.each([
  ['1.0.9', '1.0.10'],
  ['2.3', '2.4'],
  ['beta', 'beta.1'],
  ['beta.1', 'beta.2'],
  ['7', '8'],
  ['2026.09', '2026.10'],
  ['1.0.0-rc', '1.0.0-rc.1'],
  ['1.99999999999999999999', '1.100000000000000000000'],
])('%s is followed by %s', (version, next) => {
  expect(nextVersion(version)).toBe(next);
});

test('only the pair whose CSS changed moves', async () => {
  const site = createSite({ ...SIMPLE, 'scss/other.scss': 'b { top: 0 }' });
  const theme = await site.open();
  await theme.setPairs([MAIN, { scssPath: 'scss/other.scss', cssPath: 'css/other.css' }]);
  expect(await theme.compile()).toMatchObject([
    { outcome: 'changed', version: '1.0.0' },
    { outcome: 'changed', version: '1.0.0' },
  ]);
  site.paint('blue');
  expect(await theme.compile({ force: true })).toMatchObject([
    { outcome: 'changed', version: '1.0.1', state: 'fresh' },
    { outcome: 'unchanged', version: '1.0.0', state: 'fresh' },
  ]);
  expect(theme.styleUrl('css/main.css')).toMatch(/^\/theme\/css\/main\.css\?ver=1\.0\.1&h=[\da-f]{12}$/);
});

test('identical CSS is not written again', async () => {
  const site = createSite();
  const theme = await site.built();
  const before = fs.statSync(site.at(MAIN.cssPath));
  site.write('scss/_part.scss', '// Only a comment is new.\na { color: red }');
  expect(await theme.compile()).toMatchObject([{ outcome: 'unchanged', version: '1.0.0' }]);
  expect(fs.statSync(site.at(MAIN.cssPath))).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
});

test.each([
  ['bumpVersion is off', { bumpVersion: false }, {}],
  ['the pairs come from code', { pairs: [MAIN] }, {}],
  ['the pairs come from the environment', {}, { TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css' }],
])('when %s, only h changes', async (_, options, environment) => {
  const site = createSite();
  await (await site.open()).setPairs([MAIN]);
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  const theme = await site.open(options);
  const [before] = await theme.compile();
  site.paint('blue');
  const [after] = await theme.compile();
  expect(after).toMatchObject({ outcome: 'changed', version: '1.0.0' });
  expect(after.url).not.toBe(before.url);
});

describe('saving pairs after two bumps', () => {
  test.each([
    ['the first version, from an old form', { version: '1.0.0' }, '1.0.2'],
    ['a version in between', { version: '1.0.1' }, '1.0.2'],
    ['no version', {}, '1.0.2'],
    ['an untouched field', { version: '0.5', previousVersion: '0.5' }, '1.0.2'],
    ['a higher version', { version: '2.0.0' }, '2.0.0'],
    ['a lower version that the pair never had', { version: '0.9.0' }, '0.9.0'],
    ['an old version, typed on purpose', { version: '1.0.0', previousVersion: '1.0.2' }, '1.0.0'],
  ])('with %s', async (_, fields, version) => {
    const site = createSite();
    const theme = await site.built();
    for (const colour of ['blue', 'green']) {
      site.paint(colour);
      await theme.compile();
    }
    await theme.setPairs([{ ...MAIN, ...fields, context: 'admin' }]);
    expect(await theme.status()).toMatchObject([{ version, context: 'admin', state: 'fresh' }]);
  });
});

test('source maps never move the version', async () => {
  const site = createSite();
  const theme = await site.built();
  const urls = new Set();
  for (const sourceMap of ['file', 'inline', 'inline', 'none']) {
    await theme.updateSettings({ sourceMap });
    site.write('scss/_part.scss', `// One more line.\n${site.read('scss/_part.scss')}`);
    const [result] = await theme.compile();
    expect(result).toMatchObject({ outcome: 'unchanged', version: '1.0.0' });
    urls.add(result.url);
  }
  // The bytes differ each time, and so the URL must.
  expect(urls.size).toBe(4);
});
