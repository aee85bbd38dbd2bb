import { describe, expect, test } from 'vitest';
import { createSite, MAIN, SIMPLE } from '../support/site.ts';

const OTHER = { scssPath: 'scss/other.scss', cssPath: 'css/other.css', context: 'admin' };

test('pairs keep their order and their defaults over a restart', async () => {
  const site = createSite();
  const first = await site.open();
  await first.setPairs([{ ...OTHER, version: 'beta' }, MAIN]);
  await first.close();
  expect(await (await site.open()).status()).toMatchObject([
    { ...OTHER, version: 'beta', state: 'missing' },
    { ...MAIN, version: '1.0.0', context: 'frontend', state: 'missing', error: null, warnings: [] },
  ]);
  expect(site.exists('css')).toBe(false);
});

test.each(['./scss/main.scss', '/scss/main.scss', 'scss\\main.scss', '  scss/main.scss ', 'scss//./main.scss'])(
  'the path %j is the same pair',
  async (scssPath) => {
    const theme = await createSite().built({}, [{ scssPath, cssPath: ' .\\css\\main.css' }]);
    expect(await theme.status()).toMatchObject([{ ...MAIN, state: 'fresh' }]);
  },
);

describe('a wrong pair is refused at its field, and nothing is stored', () => {
  test.each([
    [{ scssPath: '../main.scss' }, 'scssPath', 'without ".."'],
    [{ cssPath: 'css/../../main.css' }, 'cssPath', 'without ".."'],
    [{ cssPath: 'C:\\main.css' }, 'cssPath', 'drive letter'],
    [{ scssPath: '' }, 'scssPath', 'Enter a value.'],
    [{ scssPath: undefined }, 'scssPath', 'Enter a value.'],
    [{ scssPath: 7 }, 'scssPath', 'type string'],
    [{ scssPath: 'main.less' }, 'scssPath', 'must end in .scss'],
    [{ cssPath: 'scss/main.scss' }, 'cssPath', 'must end in .css'],
    [{ cssPath: '.git/a.css' }, 'cssPath', 'start with a dot'],
    [{ cssPath: 'a\0.css' }, 'cssPath', 'control characters'],
    [{ scssPath: 'a.css', cssPath: 'a.css' }, 'cssPath', 'also a source'],
    [{ cssPath: 'CSS/Main.css' }, 'cssPath', 'Another pair already writes'],
    [{ scssPath: 'away/a.scss' }, 'scssPath', 'symbolic link'],
    [{ cssPath: 'away/new/a.css' }, 'cssPath', 'symbolic link'],
    [{ version: 'a\nb' }, 'version', 'control characters'],
    [{ context: 'backend' }, 'context', 'Use one of: frontend, admin, none.'],
  ])('%j', async (change, field, text) => {
    const site = createSite({ ...SIMPLE, '../outside/a.scss': '' });
    site.link('away', '../outside');
    const theme = await site.open();
    await expect(theme.setPairs([MAIN, { ...OTHER, ...change }])).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      fields: { [`pairs.1.${field}`]: expect.stringContaining(text) },
    });
    expect(await theme.status()).toEqual([]);
  });
});

test('a target that the entry loads is not overwritten', async () => {
  const site = createSite({ 'scss/main.scss': '@use "../css/main"; b { top: 0 }', 'css/main.css': 'a { top: 1px }' });
  const theme = await site.built();
  expect(await theme.status()).toMatchObject([{ state: 'failed', error: { code: 'TARGET_IS_SOURCE' } }]);
  expect(site.read()).toBe('a { top: 1px }');
});

test('a removed pair leaves its CSS file, and its target is then unknown', async () => {
  const site = createSite();
  const theme = await site.built();
  await theme.setPairs([]);
  expect(site.read()).toBe('a{color:red}\n');
  expect(() => theme.styleUrl(MAIN.cssPath)).toThrow('No pair has the target css/main.css');
  await expect(theme.history(MAIN.cssPath)).rejects.toMatchObject({ code: 'UNKNOWN_PAIR' });
});
