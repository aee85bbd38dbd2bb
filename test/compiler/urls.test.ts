import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { createSite } from '../support/site.ts';

const ENTRY = 'scss/main.scss';

/** The CSS with the address of each asset replaced by `<its content>`. */
async function compile(files, options = {}, loader = { limit: 0 }) {
  const compiler = createSite(files).compiler({ outputStyle: 'compressed', plugins: [fileLoader(loader)], ...options });
  const { css, assets, warnings } = await compiler.compileFile(ENTRY, { target: 'css/main.css' });
  const shown = assets.reduce(
    (text, { path, content }) => text.replaceAll(`../${encodeURI(path)}`, `<${content}>`),
    css,
  );
  return { css: shown, assets, warnings };
}

test('without fileLoader, URLs stay as Sass wrote them', async () => {
  expect((await compile({ [ENTRY]: 'a { b: url(x.png) }', 'scss/x.png': 'x' }, { plugins: [] })).css).toBe(
    'a{b:url(x.png)}',
  );
});

describe.each(['compressed', 'expanded'])('in the %s style a path is found', (outputStyle) => {
  const mixin = { 'scss/m/_m.scss': '@mixin bg($f) { b: url($f) }' };
  test.each([
    [
      'beside the partial',
      {
        [ENTRY]: '@use "p/p";',
        'scss/p/_p.scss': 'a { b: url(x.png) }',
        'scss/p/x.png': 'right',
        'scss/x.png': 'wrong',
      },
    ],
    [
      'beside a variable',
      {
        [ENTRY]: '@use "v/v";\n\na { b: v.$x }',
        'scss/v/_v.scss': '$x: url(x.png);',
        'scss/v/x.png': 'right',
        'scss/x.png': 'wrong',
      },
    ],
    ['beside a mixin', { [ENTRY]: '@use "m/m";\na { @include m.bg("x.png") }', ...mixin, 'scss/m/x.png': 'right' }],
    [
      "beside a mixin's caller",
      {
        [ENTRY]: '@use "p/p";',
        'scss/p/_p.scss': '@use "../m/m"; a { @include m.bg("x.png") }',
        ...mixin,
        'scss/p/x.png': 'right',
        'scss/x.png': 'wrong',
      },
    ],
    [
      'beside a caller in between',
      {
        [ENTRY]: '@use "p/p"; a { @include p.x }',
        'scss/p/_p.scss': '@use "../m/m"; @mixin x { @include m.bg("x.png") }',
        ...mixin,
        'scss/p/x.png': 'right',
      },
    ],
    [
      'beside the entry',
      { [ENTRY]: '@use "p/p";', 'scss/p/_p.scss': 'a { b: url(x.png) }', 'scss/x.png': 'right', 'css/x.png': 'wrong' },
    ],
    ['beside the output', { [ENTRY]: 'a { b: url(x.png) }', 'css/x.png': 'right' }],
    [
      'in a package',
      {
        [ENTRY]: '@use "kit/k";',
        'node_modules/kit/_k.scss': 'a { b: url(f/x.woff2) }',
        'node_modules/kit/f/x.woff2': 'right',
      },
    ],
  ])('%s', async (_, files) => {
    expect(await compile(files, { outputStyle })).toMatchObject({
      css: expect.stringContaining('url("<right>")'),
      warnings: [],
    });
  });

  test('in two folders, as two assets, also with no hash in their name', async () => {
    const rule = 'a { b: url(x.png) }';
    const files = {
      [ENTRY]: '@use "a/a"; @use "b/b";',
      'scss/a/_a.scss': rule,
      'scss/b/_b.scss': `b, ${rule}`,
      'scss/a/x.png': 'one',
      'scss/b/x.png': 'two',
    };
    expect((await compile(files, { outputStyle }, { limit: 0, name: '[name].[ext]' })).css).toMatch(/<one>.*<two>/s);
  });
});

test.each([
  `url("data:image/svg+xml,<svg fill='url(%23m)'/>")`,
  'url(#id)',
  'url(/x.png)',
  'url(//example.test/x.png)',
  'url(https://example.test/x.png)',
  '"url(x.png)"',
  'url("")',
])('%s stays untouched', async (value) => {
  expect(await compile({ [ENTRY]: `a { b: ${value} }`, 'scss/x.png': 'x' })).toEqual({
    css: `a{b:${value}}`,
    assets: [],
    warnings: [],
  });
});

test.each([
  ['url("f.eot?#iefix")', 'f.eot', 'url("<x>?#iefix")'],
  ['url(f.svg#name)', 'f.svg', 'url("<x>#name")'],
  ['url(my%20pic.png)', 'my pic.png', 'url("<x>")'],
  ['url(my\\ pic.png)', 'my pic.png', 'url("<x>")'],
  ['image-set("a.png" 1x, url(a.png) 2x)', 'a.png', 'image-set("<x>" 1x, url("<x>") 2x)'],
])('%s is found and keeps its suffix', async (value, file, rewritten) => {
  expect((await compile({ [ENTRY]: `a { b: ${value} }`, [`scss/${file}`]: 'x' })).css).toBe(`a{b:${rewritten}}`);
});

test('files up to the limit are inlined, larger ones copied, and others left alone', async () => {
  const files = {
    [ENTRY]: 'a { b: url(s.png), url(l.png), url(o.js) }',
    'scss/s.png': 'x'.repeat(8192),
    'scss/l.png': 'x'.repeat(8193),
    'scss/o.js': '',
  };
  expect((await compile(files, {}, {})).css).toMatch(
    /^a\{b:url\("data:image\/png;base64,[\w=]+"\),url\("<x{8193}>"\),url\(o.js\)\}$/,
  );
  expect((await compile(files, {}, { test: /\.js$/g, mimetype: 'a/b' })).css).toBe(
    'a{b:url(s.png),url(l.png),url("data:a/b;base64,")}',
  );
});

test.each([
  ['nope.png', 'ASSET_NOT_FOUND'],
  ['../../out.png', 'ASSET_REFUSED'],
  ['../.secret/a.png', 'ASSET_REFUSED'],
])('%s gives a warning, and nothing is copied', async (url, code) => {
  const files = { [ENTRY]: `a {\n  b: url(${url});\n}`, '../out.png': 'out', '.secret/a.png': 'a' };
  expect(await compile(files)).toMatchObject({
    css: `a{b:url(${url})}`,
    assets: [],
    warnings: [{ code, file: ENTRY, line: 2 }],
  });
});

test('many missing images do not hide a warning of another kind', async () => {
  const { warnings } = await compile({
    [ENTRY]: '@for $i from 1 through 30 { a { b: url(#{$i}.png) } } a { --c: $d }',
  });
  expect(warnings.map(({ code }) => code)).toEqual([...Array(20).fill('ASSET_NOT_FOUND'), 'VARIABLE_AS_TEXT']);
});

describe('for a pair', () => {
  const source = { [ENTRY]: 'a { b: url(x.png) }' };

  test('an image that appears or changes makes it stale, and the old copy stays while its build is kept', async () => {
    const site = createSite(source);
    const theme = await site.built({ plugins: [fileLoader({ limit: 0 })] });
    for (let round = 0; round < 22; round++) {
      site.write('scss/x.png', `image ${round}`);
      expect(await theme.compile()).toMatchObject([{ outcome: 'changed', state: 'fresh' }]);
    }
    const copies = site.list('assets').map((file) => site.read(`assets/${file}`));
    expect(new Set(copies)).toEqual(new Set(Array.from({ length: 20 }, (_, round) => `image ${round + 2}`)));
  });

  test("another of the loader's options makes it stale", async () => {
    const site = createSite({ ...source, 'scss/x.png': 'x' });
    await site.built({ plugins: [fileLoader({ test: /png/ })] });
    const stateWith = async (test) => (await (await site.open({ plugins: [fileLoader({ test })] })).status())[0].state;
    expect([await stateWith(/png/), await stateWith(/gif/)]).toEqual(['fresh', 'stale']);
  });

  test('an image is never copied onto itself, or over another source', async () => {
    const site = createSite({ [ENTRY]: 'a { b: url(x.png), url(i/x.png) }', 'scss/x.png': 'x', 'scss/i/x.png': 'y' });
    const theme = await site.built({ plugins: [fileLoader({ limit: 0, name: '[path][name].[ext]' })] });
    expect(site.read()).toBe('a{b:url("../scss/x.png"),url("../scss/i/x.png")}\n');
    expect(theme.snapshot.targets[0].output.build.files).toHaveLength(1);
    const clashing = await site.open({ plugins: [fileLoader({ limit: 0, name: 'scss/i/[name].[ext]' })] });
    expect(await clashing.compile()).toMatchObject([{ error: { code: 'TARGET_IS_SOURCE', file: 'scss/i/x.png' } }]);
    expect(site.read('scss/i/x.png')).toBe('y');
  });
});
