import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { cli } from '../support/cli.ts';
import { ADMIN, countRuns, createSite, MAIN } from '../support/site.ts';

async function warningsOf(scss, files = {}, options = {}) {
  const theme = await createSite({ 'scss/main.scss': scss, ...files }).built(options);
  const [{ warnings, error }] = await theme.status();
  expect(error).toBeNull();
  return warnings.filter(({ code }) => code !== 'SASS_DEPRECATION');
}

describe('a relative URL that leads to nothing we serve', () => {
  const FILES = {
    'scss/vendor/slider.css': 'b { c: d }',
    'scss/near.png': 'x',
    'media/clip.mp4': 'x',
    'node_modules/icons/scss/_icons.scss': '@font-face { src: url("../fonts/i.woff2?v=1") }',
    'node_modules/icons/fonts/i.woff2': 'x',
  };
  test.each([
    ['a { b: url(../img/gone.png) }', 'ADVICE_CREATE_FILE', 'img/gone.png'],
    ['a { b: image-set("a.png" 1x) }', 'ADVICE_CREATE_FILE', 'css/a.png'],
    ['a { b: url(x.eot); c: url("x.eot?#iefix") }', 'ADVICE_CREATE_FILE', 'css/x.eot'],
    ['@import "vendor/slider.css";', 'ADVICE_INCLUDE_CSS', '"vendor/slider"'],
    ['@import url(gone.css);', 'ADVICE_CREATE_FILE', 'css/gone.css'],
    ['@use "icons/scss/icons";', 'ADVICE_COPY_ASSET', 'node_modules/icons/fonts/i.woff2'],
    ['a { b: url(near.png) }', 'ADVICE_COPY_ASSET', 'scss/near.png'],
    ['a { b: url(../media/clip.mp4) }', 'ADVICE_NEVER_SERVED', 'media/clip.mp4'],
    ['a { b: url(../../uploads/a.png) }', 'ADVICE_URL_LEAVES_THEME', '/'],
  ])('%s gets its cure', async (scss, code, text) => {
    expect(await warningsOf(scss, FILES)).toMatchObject([
      { code: 'URL_NOT_SERVED', advice: { code, message: expect.stringContaining(text) } },
    ]);
  });

  test.each([
    'a { b: url("data:image/svg+xml,<svg fill=\'url(a.png)\'/>") }',
    'a { b: url(/img/a.png); c: url(//cdn.test/a.png); d: url(https://cdn.test/a.png); e: url(#clip); f: url("") }',
    'a { b: url(../img/a\\ b.png); c: url("../img/a%20b.png?v=2#x"); d: url("../../theme/img/a b.png") }',
    'a { b: asset-url("img/a b.png"); content: "url(gone.png)" } /*! url(gone.png) */',
    'a { b: image-set("../img/a b.png" type("image/png")); font-family: a, "B" }',
    '@namespace svg url(svg); @supports (mask: url(x.svg)) { a { behavior: url(PIE.htc) } }',
    '@import "plain.css";',
  ])('%s is not one', async (scss) => {
    expect(await warningsOf(scss, { 'img/a b.png': 'x', 'css/plain.css': '' })).toEqual([]);
  });

  test("nor is a file of the parent theme, another pair's CSS, or one that fileLoader copies", async () => {
    const site = createSite({
      'scss/main.scss': '@import "other.css"; a { b: url(../img/p.png); c: url("big.png#x") }',
      'scss/other.scss': 'b { c: d }',
      'scss/big.png': 'x',
      '../parent/img/p.png': 'x',
    });
    const options = { parentThemeDir: site.at('../parent'), outputDir: site.at('../out') };
    const theme = await site.open({ ...options, plugins: [fileLoader({ test: /big/ })] });
    await theme.setPairs([MAIN, { scssPath: 'scss/other.scss', cssPath: 'css/other.css' }]);
    expect((await theme.compile())[0].warnings.filter(({ code }) => code !== 'SASS_DEPRECATION')).toEqual([]);
  });

  test('names its line, and comes and goes with the file, with no compile', async () => {
    const site = createSite({ 'scss/main.scss': '// gone.png\na {\n  b: url(../img/gone.png);\n}' });
    const theme = await site.built();
    const runs = countRuns();
    const warnings = async () => (await theme.compile())[0].warnings;
    expect(await warnings()).toMatchObject([{ file: 'scss/main.scss', line: 3 }]);
    site.write('img/gone.png', 'x');
    expect(await warnings()).toEqual([]);
    site.remove('img');
    expect([await warnings(), runs()]).toMatchObject([[{ code: 'URL_NOT_SERVED' }], 0]);
  });
});

describe('Sass that reaches the CSS as text', () => {
  test.each([
    ['$brand: red;\n:root { --brand: $brand }', 'VARIABLE_AS_TEXT', '#{$brand}'],
    ['$a: red;\n:root { --b: rgba($a, 0.5) }', 'VARIABLE_AS_TEXT', '#{rgba($a, 0.5)}'],
    ['@use "sass:math";\n:root { --pi: math.$pi }', 'VARIABLE_AS_TEXT', '#{math.$pi}'],
    ['\na { b: image-url("a.png") }', 'UNKNOWN_FUNCTION', 'asset-url('],
    ['\na { b: inline-image("a.png") }', 'UNKNOWN_FUNCTION', 'data-uri('],
  ])('%j gets its cure', async (scss, code, cure) => {
    expect(await warningsOf(scss)).toMatchObject([
      { code, file: 'scss/main.scss', line: 2, advice: { message: expect.stringContaining(cure) } },
    ]);
  });

  test.each([
    '$brand: red; :root { --brand: #{$brand}; --price: "$five"; --u: url(/$a.png) }',
    'a[href$=pdf], .\\$a { content: "image-url(" } /*! --a: $b */',
    '@function image-url($a) { @return url("/#{$a}") } a { b: image-url("a.png") }',
  ])('%s is not that', async (scss) => expect(await warningsOf(scss)).toEqual([]));
});

test('advice is stored, translated, and printed by the command line', async () => {
  const site = createSite({ 'scss/main.scss': ':root { --brand: $brand }' });
  const env = { TSCSSCOMPILER_DATA_DIR: site.dataDir };
  const { stderr } = await cli(['compile', 'scss/main.scss:css/main.css'], { cwd: site.themeDir, env });
  expect(stderr).toMatch(/^warning: scss\/main\.scss:1:18: .* Write #\{\$brand\}/);
  const runs = countRuns();
  const app = await site.host();
  const response = await app.inject({ url: '/admin/scss/api/state', headers: { ...ADMIN, 'accept-language': 'de' } });
  expect([response.json().pairs[0].warnings[0].advice.message, runs()]).toEqual([
    expect.stringMatching(/^Schreiben/),
    0,
  ]);
});
