import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { createThemeScss } from '../../src/index.ts';
import { resolveOptions } from '../../src/site/config/options.ts';
import { createSite, MAIN } from '../support/site.ts';

const setupWith = (name, value) => resolveOptions({ themeDir: 'theme' }, { [`TSCSSCOMPILER_${name}`]: value });

test('the environment beats code, which beats the database', async () => {
  const site = createSite();
  const styleOf = async (options) => {
    await (await site.open(options)).compile();
    return site.read().includes(' {') ? 'expanded' : 'compressed';
  };
  await (await site.built()).updateSettings({ outputStyle: 'expanded' });
  expect(await styleOf({})).toBe('expanded');
  expect(await styleOf({ outputStyle: 'compressed' })).toBe('compressed');
  vi.stubEnv('TSCSSCOMPILER_OUTPUT_STYLE', 'expanded');
  expect(await styleOf({ outputStyle: 'compressed' })).toBe('expanded');
});

test('a locked setting refuses a write, names its source, and lets nothing else through', async () => {
  vi.stubEnv('TSCSSCOMPILER_AUTO_COMPILE', 'off');
  const theme = await createSite().open({ pairs: [MAIN] });
  await expect(theme.updateSettings({ bumpVersion: false, autoCompile: true })).rejects.toThrow(
    'autoCompile is set by TSCSSCOMPILER_AUTO_COMPILE.',
  );
  await expect(theme.setPairs([])).rejects.toThrow('pairs is set in code.');
  expect((await theme.state()).settings.bumpVersion).toBe(true);
});

describe('variables as people type them', () => {
  test.each([
    ...['true', 'TRUE', '1', 'yes', 'On', ' true ', '"true"', "' yes '"].map((text) => [text, true]),
    ...['false', 'False', '0', 'NO', 'off', 'off\r'].map((text) => [text, false]),
    ...['', '  ', '""'].map((text) => [text, undefined]),
  ])('%j is %s', (text, value) => {
    expect(setupWith('AUTO_COMPILE', text).settings.autoCompile).toBe(value);
  });

  test('a word in any case, a number, and a list of folders', () => {
    expect(setupWith('OUTPUT_STYLE', 'Compressed').settings.outputStyle).toBe('compressed');
    expect(setupWith('TIMEOUT_MS', ' 500').engine.timeoutMs).toBe(500);
    expect(setupWith('LOAD_PATHS', `a, b${path.delimiter}c`).engine.loadPaths).toEqual(['a', 'b', 'c']);
  });

  test.each([
    'a.scss:a.css,b.scss:b.css:admin',
    ' a.scss : a.css , b.scss:b.css:Admin, ',
    '[{"scssPath":"a.scss","cssPath":"a.css"},{"scssPath":"b.scss","cssPath":"b.css","context":"admin"}]',
    '\'[{"scss_path":"/a.scss","css_path":"/a.css","version":""},{"scss_path":"b.scss","css_path":"b.css","context":"admin"}]\'',
  ])('pairs: %s', (text) => {
    expect(setupWith('PAIRS', text).pairs).toEqual([
      { scssPath: 'a.scss', cssPath: 'a.css', version: '1.0.0', context: 'frontend' },
      { scssPath: 'b.scss', cssPath: 'b.css', version: '1.0.0', context: 'admin' },
    ]);
  });

  test.each([
    ['AUTO_COMPILE', 'maybe', 'TSCSSCOMPILER_AUTO_COMPILE: Use one of: true/false, 1/0, yes/no, on/off.'],
    ['OUTPUT_STYLE', 'nested', 'TSCSSCOMPILER_OUTPUT_STYLE: Use one of: compressed, expanded.'],
    ['TIMEOUT_MS', '30s', 'TSCSSCOMPILER_TIMEOUT_MS: Use a whole number above zero.'],
    ['PAIRS', 'a.scss', 'TSCSSCOMPILER_PAIRS: Write a pair as source.scss:target.css'],
    ['PAIRS', '[{', 'TSCSSCOMPILER_PAIRS: This is not valid JSON'],
    ['PAIRS', 'a.scss:../a.css', 'TSCSSCOMPILER_PAIRS.0.cssPath: Use a path inside the theme'],
    ['TARGETS', 'netscape', 'TSCSSCOMPILER_TARGETS: This is not a browserslist query'],
  ])('%s=%s stops the start', (name, text, message) => {
    expect(() => setupWith(name, text)).toThrow(message);
  });
});

test.each([
  [{}, 'themeDir: Enter a value.'],
  [{ themeDir: '.', outputstyle: 'expanded' }, 'outputstyle: This name is not known.'],
  [{ themeDir: 'no/such/place' }, 'The theme folder "place" does not exist.'],
])('the options %j are refused', async (options, message) => {
  await expect(createThemeScss({ dataDir: createSite().dataDir, ...options })).rejects.toThrow(message);
});
