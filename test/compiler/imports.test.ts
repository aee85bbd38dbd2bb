import { describe, expect, test } from 'vitest';
import { createSite, MAIN } from '../support/site.ts';

const rule = (name) => `.${name}{a:b}`;
const compile = (scss, files, options) =>
  createSite({ 'scss/main.scss': scss, ...files })
    .compiler({ outputStyle: 'compressed', ...options })
    .compileFile('scss/main.scss');

describe('imports as bundlers have them', () => {
  const FILES = {
    'node_modules/kit/package.json': '{"sass":"src/all.scss","style":"kit.css","main":"kit.js"}',
    'node_modules/kit/src/all.scss': rule('kit'),
    'node_modules/@a/b/package.json': '{"main":"b.scss","style":"b.css"}',
    'node_modules/@a/b/b.scss': '$n: b !default; .#{$n}{a:b}',
    '../node_modules/plain/package.json': '{"style":"dist/plain.css"}',
    '../node_modules/plain/dist/plain.css': rule('plain'),
    'scss/blocks/_z.scss': rule('z'),
    'scss/blocks/_a.scss': rule('a'),
    'scss/blocks/deep/m #1.sass': '.m\n  a: b',
    'scss/blocks/.hidden.scss': rule('hidden'),
    'scss/blocks/notes.txt': '{',
  };
  test.each([
    ['@use "kit";', 'kit'],
    ['@import "~kit";', 'kit'],
    ['@use "@a/b" with ($n: set);', 'set'],
    ['@import "plain";', 'plain'],
    ['@import "node_modules/kit/src/all";', 'kit'],
    ['@import "../node_modules/plain/dist/plain";', 'plain'],
    ['@import "blocks/*";', 'a z'],
    ['@import "blocks/**/*.scss";', 'a z'],
    ['@import "blocks/**/*";', 'a z m'],
    ['@use "blocks/*" as *;', 'a z'],
    ['@import "**/*";', 'a z m'],
  ])('%s', async (scss, names) => {
    expect((await compile(scss, FILES)).css).toBe(names.split(' ').map(rule).join(''));
  });

  test("Sass's own rules come first", async () => {
    expect((await compile('@use "kit";', { ...FILES, 'scss/_kit.scss': rule('own') })).css).toBe(rule('own'));
  });

  test('a pattern stays inside the boundary', async () => {
    const compiling = compile('@import "../../out/*";', { '../out/_a.scss': rule('a') });
    await expect(compiling).rejects.toMatchObject({ code: 'OUTSIDE_BOUNDARY' });
  });

  test('a pattern covers the parent theme, and a new file makes the pair stale', async () => {
    const site = createSite({
      '../parent/scss/main.scss': '@import "blocks/**/*";',
      '../parent/scss/blocks/_a.scss': rule('parent'),
      '../parent/scss/blocks/_b.scss': rule('b'),
      'scss/blocks/_a.scss': rule('child'),
    });
    const theme = await site.built({ parentThemeDir: site.at('../parent') });
    expect(site.read()).toBe(`${rule('child')}${rule('b')}\n`);
    site.write('scss/blocks/new/_c.scss', rule('c'));
    expect(await theme.status()).toMatchObject([
      { state: 'stale', changes: [{ kind: 'added', file: 'scss/blocks/new/_c.scss' }] },
    ]);
    await theme.updateSettings({ watch: true });
    await expect.poll(site.read).toContain(rule('c'));
    site.write('scss/blocks/newer/_d.scss', rule('d'));
    await expect.poll(site.read).toContain(rule('d'));
  });
});

test.each([
  ['header', { 'scss/_Header.scss': '' }, 'IMPORT_WRONG_CASE', 'scss/_Header.scss'],
  ['parts/menu', { 'scss/Parts/_menu.scss': '' }, 'IMPORT_WRONG_CASE', 'scss/Parts/_menu.scss'],
  ['varaibles', { 'scss/_variables.scss': '' }, 'IMPORT_MISSPELT', 'scss/_variables.scss'],
  ['util', { 'node_modules/kit/scss/_util.scss': '' }, 'IMPORT_LOAD_PATH', 'node_modules/kit/scss'],
  ['~kit/all', { '../package.json': '{"devDependencies":{"kit":"1"}}' }, 'IMPORT_NOT_INSTALLED', 'npm install'],
  ['util/util', { 'package.json': '{"dependencies":{"kit":"1"}}' }, 'IMPORT_NOTHING_INSTALLED', 'npm install'],
  ['compass/css3', {}, 'IMPORT_COMPASS', 'Compass'],
  ['gone/*', {}, 'IMPORT_LOOKED_IN', 'scss/, node_modules/'],
  ['../../secret', { '../_Secret.scss': '' }, 'IMPORT_LOOKED_IN', 'scss/'],
])('a failing import of "%s" names its cure', async (url, files, code, text) => {
  await expect(compile(`\n@import "${url}";`, files)).rejects.toMatchObject({
    code: 'SASS_ERROR',
    line: 2,
    advice: { code, message: expect.stringContaining(text) },
  });
});

test.each([
  ['---\r\n---\r\n@import "a";', 'SOURCE_IS_TEMPLATE'],
  ['a { b: c }\n$brand: {{ .Site.Params.brand }};', 'SOURCE_IS_TEMPLATE'],
  ['$brand: <%= brand %>;', 'SOURCE_IS_TEMPLATE'],
  ['// {{ a }}\na { b: $missing }', undefined],
])('the advice for the failing source %j is %s', async (source, code) => {
  const error = await compile(source, {}).catch((one) => one);
  expect([error.code, error.advice?.code]).toEqual(['SASS_ERROR', code]);
});

describe('load paths from the page', () => {
  test('are offered as the cure, and work', async () => {
    const site = createSite({ [MAIN.scssPath]: '@import "util";', '../node_modules/kit/scss/_util.scss': rule('u') });
    const theme = await site.built();
    await theme.updateSettings((await theme.status())[0].error.advice.settings);
    expect([await theme.compile(), site.read()]).toMatchObject([[{ state: 'fresh' }], `${rule('u')}\n`]);
  });

  test('never widen the boundary, not even through a link that is made later', async () => {
    const site = createSite({ [MAIN.scssPath]: '@import "secret";', '../out/_secret.scss': rule('s') });
    const theme = await site.built();
    for (const folder of ['../out', site.at('../out'), 'node_modules/../..']) {
      await expect(theme.updateSettings({ loadPaths: [folder] })).rejects.toMatchObject({
        fields: { loadPaths: expect.stringContaining('outside') },
      });
    }
    await theme.updateSettings({ loadPaths: ['lib'] });
    site.link('lib', '../out');
    expect(await theme.compile()).toMatchObject([{ error: { code: 'OUTSIDE_BOUNDARY' } }]);
  });
});
