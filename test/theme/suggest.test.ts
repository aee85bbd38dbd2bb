import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { ADMIN, createSite, hrefsIn, MAIN, PROJECT, page } from '../support/site.ts';

const RULE = '.a { color: red }';
const link = (href, more = '') => `<link rel="stylesheet" href="${href}"${more}>`;
const scripts = (build) => JSON.stringify({ scripts: { build } });
const suggest = async (files, options) => (await createSite(files).open(options)).suggest();
/** The recommended pairs, each as "source → target context media". */
const linesOf = ({ pairs }) =>
  pairs
    .filter(({ recommended }) => recommended)
    .map(({ scssPath, cssPath, context, media }) => [scssPath, '→', cssPath, context, media].join(' ').trim());

test.each([
  ['nothing but habit', {}, 'src/css/app.css', 'usual one'],
  [
    'a file of its name',
    { 'dist/app.css': '', 'dist/app.min.css': '', 'vendor/x/app.css': '' },
    'dist/app.css',
    'ships',
  ],
  [
    'a source map',
    { 'out/site.css.map': '{"sources":["../src/scss/app.scss"]}', 'x/app.css': '' },
    'out/site.css',
    'map',
  ],
  [
    'in:out in a script',
    { 'package.json': scripts('sass -s compressed src/scss/app.scss:a/b.css') },
    'a/b.css',
    'script',
  ],
  [
    'two folders in a script',
    { 'package.json': scripts('rm -r x && sass --load-path=x src/scss/:www/') },
    'www/app.css',
    'script',
  ],
  ['-o in a script', { 'package.json': scripts('node-sass src/scss/app.scss -o www') }, 'www/app.css', 'script'],
  ['a link', { 'www/index.html': page(link('styles/app.css')) }, 'www/styles/app.css', 'www/index.html'],
  [
    'PHP',
    { 'inc/a.php': "wp_enqueue_style('a', uri() . '/dist/css/' . asset('app.css'));" },
    'dist/css/app.css',
    'a.php',
  ],
  [
    'an asset helper',
    { 'a.hbs': '<link href="{{asset "css/app.css"}}">', 'assets/css/x.css': '' },
    'assets/css/app.css',
    'a.hbs',
  ],
  ...['@@root/', '$base/', '__THEME__/', 'theme://'].map((start) => [
    `a link that starts with ${start}`,
    { 'partials/head.html': link(`${start}www/app.css`) },
    'www/app.css',
    'head.html',
  ]),
  ['no link to another site', { 'a.hbs': link('https://example.com/www/app.css') }, 'src/css/app.css', 'usual'],
  ['a helper that adds .css', { 'a.twig': "{% do addCss('theme://www/app' ~ end) %}" }, 'www/app.css', 'a.twig'],
  ["no call of jQuery's css()", { 'a.html': "<script>$('a').css('app')</script>" }, 'src/css/app.css', 'usual'],
  [
    'its images',
    { 'src/scss/app.scss': 'a { b: url(../img/a.png) }', 'public/img/a.png': '' },
    'public/css/app.css',
    'images',
  ],
  [
    'no script that leaves the theme',
    { 'package.json': scripts('sass src/scss/app.scss ../x.css') },
    'src/css/app.css',
    'usual',
  ],
])('a target follows from %s', async (_, files, cssPath, reason) => {
  const { pairs } = await suggest({ 'src/scss/app.scss': RULE, ...files });
  expect(pairs[0]).toMatchObject({ cssPath, context: 'frontend', reason: expect.stringContaining(reason) });
  expect(pairs[0].replaces).toBe(cssPath in files);
});

test('Sass that is kept inside the CSS folder compiles to that folder', async () => {
  expect(linesOf(await suggest({ 'css/sass/app.scss': RULE }))).toEqual(['css/sass/app.scss → css/app.css frontend']);
});

test("a style.css that holds only WordPress's header is no target", async () => {
  const suggestion = await suggest({ 'scss/style.scss': RULE, 'style.css': '/* Theme Name: A */' });
  expect(linesOf(suggestion)).toEqual(['scss/style.scss → css/style.css frontend']);
});

describe('an entry is', () => {
  test('no file that another loads, that makes no rule, or that fails', async () => {
    const { pairs, problems } = await suggest({
      'scss/main.scss': '// @import "gone";\n@import "a", "parts/*"; @include b;',
      'scss/a.scss': '@mixin b { .b { c: d } }',
      'scss/parts/c.scss': RULE,
      'scss/colours.scss': '$a: red;',
      'scss/old.scss': '.a { b: $gone }',
    });
    expect([pairs.map(({ scssPath }) => scssPath), problems]).toEqual([['scss/main.scss'], []]);
  });

  test.each(['scss/bootstrap5', 'scss/framework', 'vendor/css-kit'])(
    'no part of a library copied to %s',
    async (to) => {
      const site = createSite({ 'scss/main.scss': `@import "../${to}/functions"; ${RULE}` });
      fs.cpSync(path.join(PROJECT, 'node_modules/bootstrap/scss'), site.at(to), { recursive: true });
      expect((await (await site.open()).suggest()).pairs.map(({ scssPath }) => scssPath)).toEqual(['scss/main.scss']);
    },
  );

  test('still the main sheet if the editor sheet loads it', async () => {
    const suggestion = await suggest({ 'main.scss': RULE, 'editor.scss': '.editor { @import "main"; }' });
    expect(linesOf(suggestion)).toEqual(['main.scss → main.css frontend', 'editor.scss → editor.css none']);
  });
});

describe('where a sheet loads', () => {
  const sheets = (...names) => Object.fromEntries(names.map((name, at) => [`${name}.scss`, `.s${at} { a: b }`]));
  const placesOf = async (files) => linesOf(await suggest(files)).map((line) => line.replace(/.* → /, ''));

  test('follows from its name', async () => {
    expect(await placesOf(sheets('admin', 'editor-style', 'login', 'print', 'style-rtl', 'style'))).toEqual([
      'style.css frontend',
      'admin.css admin',
      'print.css frontend print',
      'editor-style.css none',
      'login.css none',
      'style-rtl.css none',
    ]);
  });

  test('follows from the templates', async () => {
    const head = `${link('site-admin.css')}${link('icons.css')}<noscript>${link('plain.css')}</noscript><!-- ${link('old.css')} -->`;
    const files = { 'index.html': page(head + link('home.css')), 'about.html': page(head), 'old.css': '' };
    expect(await placesOf({ ...sheets('home', 'icons', 'old', 'plain', 'site-admin'), ...files })).toEqual(
      expect.arrayContaining([
        'site-admin.css frontend',
        'icons.css frontend',
        'home.css none',
        'plain.css none',
        'old.css none',
      ]),
    );
  });

  test('a .min file is linked only in place of its plain file', async () => {
    const files = { 'a.scss': RULE, 'a.css': '', 'a.min.css': '' };
    expect(await placesOf(files)).toEqual(['a.css frontend', 'a.min.css none']);
    expect(await placesOf({ ...files, 'index.html': page(link('a.min.css')) })).toEqual([
      'a.min.css frontend',
      'a.css none',
    ]);
  });

  test('two alternatives are never both linked', async () => {
    const files = { 'main.scss': RULE, 'blue.scss': RULE, 'index.html': page(link('main.css') + link('blue.css')) };
    expect(await placesOf(files)).toEqual(['main.css frontend', 'blue.css none']);
  });

  test('what a template loads by a computed name does not stand in for it', async () => {
    const files = { 'style.scss': '---\n---\n@import "skins/{{ site.skin }}";', 'skins/plain.scss': RULE };
    const suggestion = await suggest(files);
    expect([linesOf(suggestion), suggestion.problems[0].advice.code]).toEqual([[], 'SOURCE_IS_TEMPLATE']);
    expect(linesOf(await suggest({ ...files, 'main.scss': '@import "skins/plain";' }))).toEqual([
      'main.scss → main.css frontend',
    ]);
  });

  test('no other sheet stands in for a main one whose package is missing', async () => {
    const files = { 'main.scss': '@use "kit";', 'amp.scss': RULE, 'package.json': '{"dependencies":{"kit":"1"}}' };
    const suggestion = await suggest(files);
    expect([linesOf(suggestion), suggestion.problems[0].advice.message]).toEqual([
      [],
      expect.stringContaining('npm install'),
    ]);
  });
});

test.each([
  [{}, {}],
  [{ '.browserslistrc': '# ours\n[old]\nie 9\n[production]\nsafari 12\nie 11' }, { targets: 'safari 12, ie 11' }],
  [{ 'package.json': '{"browserslist":["extends some-list"]}' }, { targets: 'defaults' }],
  [{ 'main.css': '.a{-webkit-user-select:none}' }, { targets: 'defaults' }],
  [
    {
      'main.scss': '@import "util", "grid/all";',
      'node_modules/a/scss/_util.scss': RULE,
      'lib/sass/grid/_all.scss': '',
    },
    { loadPaths: ['node_modules/a/scss', 'lib/sass'] },
  ],
  [
    {
      'main.scss': '@use "a/scss/a";',
      'node_modules/a/scss/_a.scss': 'a { b: url(../a.woff) }',
      'node_modules/a/a.woff': '',
    },
    { copyAssets: true },
  ],
])('for %j the settings are %j', async (files, settings) => {
  expect((await suggest({ 'main.scss': RULE, ...files })).settings).toEqual(settings);
});

test('a setting that is locked is not proposed', async () => {
  expect((await suggest({ 'main.scss': RULE, '.browserslistrc': 'ie 11' }, { targets: 'defaults' })).settings).toEqual(
    {},
  );
});

test('one request sets a theme up, keeps its header and its old CSS, and is not taken twice', async () => {
  const site = createSite({
    'style.scss': `/*\nTheme Name: A\n*/\n${RULE}`,
    'style.css': '/* Theme Name: A */ .old{}',
  });
  const app = await site.host({ stored: null });
  const headers = { ...ADMIN, 'accept-language': 'de' };
  const { pairs, settings } = (await app.inject({ url: '/admin/scss/api/suggest', headers })).json();
  expect([pairs[0].reason, await app.themeScss.status()]).toEqual([expect.stringContaining('Haupt-Stylesheet'), []]);
  const setUp = () => app.inject({ method: 'POST', url: '/admin/scss/api/setup', headers, body: { pairs, settings } });
  expect((await setUp()).json().pairs).toMatchObject([{ state: 'fresh' }]);
  expect(site.read('style.css')).toMatch(/Theme Name: A[\s\S]*color: red/);
  expect(hrefsIn((await app.inject('/')).body)).toEqual([app.themeScss.styleUrl('style.css')]);
  expect((await app.themeScss.history('style.css')).map(({ trigger }) => trigger)).toEqual(['manual', 'found']);
  expect((await setUp()).json().code).toBe('ALREADY_SET_UP');
});

test('of too many entries the likeliest are tried, and the limit is told', async () => {
  const many = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`a/${at}.scss`, RULE]));
  const { pairs, problems } = await suggest({ ...many, [MAIN.scssPath]: RULE });
  expect([pairs[0].scssPath, problems]).toMatchObject([MAIN.scssPath, [{ code: 'TOO_MANY_ENTRIES' }]]);
});

describe('the file that the templates link comes first', () => {
  const COMP = 'sass scss/main.scss css/style.comp.css';
  test.each([
    [
      'before an intermediate file that is more up to date',
      {
        'package.json': scripts(`${COMP} && sass scss/main.scss css/style.css`),
        'css/style.comp.css': RULE,
        'css/style.css': '.old {}',
      },
      'css/style.css',
    ],
    [
      'where a later step makes it',
      { 'package.json': scripts(COMP), 'css/style.comp.css': RULE, 'css/style.css': RULE },
      'css/style.css',
    ],
    [
      'where PostCSS makes it of a file with another name',
      { 'package.json': scripts('sass scss/main.scss tmp/raw.css && postcss tmp/raw.css -u a -o css/style.css') },
      'css/style.css',
    ],
    ['in a clone that has no CSS yet', { 'package.json': scripts(COMP) }, 'css/style.css'],
    [
      'where it is a copy in dist/',
      {
        'package.json': scripts('sass scss/main.scss css/style.css'),
        'index.html': '',
        'dist/index.html': page(link('css/style.css')),
        'css/style.css': RULE,
        'dist/css/style.css': RULE,
      },
      'dist/css/style.css',
    ],
    [
      'unless it is written by hand',
      { 'package.json': scripts(COMP), 'css/style.css': '.own { top: 0 }' },
      'css/style.comp.css',
    ],
    [
      'unless only the docs link it',
      {
        'package.json': scripts(COMP),
        'index.html': '',
        'docs/index.html': page(link('style.css')),
        'docs/style.css': RULE,
      },
      'css/style.comp.css',
    ],
  ])('%s', async (_, files, target) => {
    const suggestion = await suggest({ 'scss/main.scss': RULE, 'index.html': page(link('css/style.css')), ...files });
    expect(linesOf(suggestion)).toEqual([`scss/main.scss → ${target} frontend`]);
  });
});

test('an entry without rules is not proposed for a file that has some', async () => {
  const suggestion = await suggest({ 'scss/main.scss': RULE, 'scss/print.scss': '', 'css/print.css': RULE });
  expect(linesOf(suggestion)).toEqual(['scss/main.scss → css/main.css frontend']);
  expect(suggestion.problems).toMatchObject([{ code: 'SOURCE_EMPTY', params: { target: 'css/print.css' } }]);
});
