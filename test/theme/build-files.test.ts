import fs from 'node:fs';
import { expect, test } from 'vitest';
import { createSite } from '../support/site.ts';

const RULE = '.a { color: red }';
const suggest = async (files) => (await createSite(files).open()).suggest();
const recommended = ({ pairs }) =>
  pairs.filter((pair) => pair.recommended && pair.context === 'frontend').map(({ cssPath }) => cssPath);

test.each([
  [
    'Gulp, with a value from YAML',
    'out/assets/css/app.css',
    {
      'config.yml': 'PATHS:\n  dist: out\n  skip: !!js/regexp /a/',
      'gulpfile.js': `const { PATHS } = load(); function pages() { return gulp.src('a/*.html').pipe(gulp.dest('www')); }
      function css() { return gulp.src('src/scss/app.scss').pipe(sass()).pipe(gulp.dest(PATHS.dist + '/assets/css')); }`,
    },
  ],
  [
    'Gulp, with a glob and a new name',
    'web/site.min.css',
    {
      'gulpfile.mjs': `const paths = { css: { src: 'src/scss/**/*.{scss,sass}' } }; watch(paths.css.src);
      export const css = () => src(paths.css.src).pipe(rename({ basename: 'site', suffix: '.min' })).pipe(dest('web'));`,
    },
  ],
  [
    'Grunt, in a file of its own',
    'public/c/all.css',
    {
      'Gruntfile.js': `grunt.initConfig({ dirs: { out: 'public/c' } });`,
      'tasks/config/sass.js': `grunt.config.set('sass', { dev: { files: { '<%= dirs.out %>/all.css': 'src/scss/app.scss' } } });`,
    },
  ],
  [
    'Grunt, by folders',
    'built/app.css',
    {
      'Gruntfile.js': `init({ sass: { files: [{ cwd: 'src/scss', src: ['*.scss'], dest: 'built', ext: '.css' }] } });`,
    },
  ],
  [
    'Laravel Mix',
    'public/styles/app.css',
    {
      'webpack.mix.js': `mix.setPublicPath('public'); mix.js('src/a.js', 'js').sass('src/scss/app.scss', 'styles');`,
    },
  ],
  [
    'webpack, through a script',
    'dist/css/site.css',
    {
      'src/index.js': `import './scss/app.scss';`,
      'webpack.config.js': `module.exports = { entry: { site: './src/index.js' }, output: { path: path.resolve(__dirname, 'dist') },
      plugins: [new Extract({ filename: 'css/[name].[contenthash:8].css' })] };`,
    },
  ],
  [
    'Vite',
    'assets/built/theme.css',
    {
      'vite.config.ts': `export default defineConfig({ build: { outDir: 'assets', rollupOptions: {
      input: { theme: 'src/scss/app.scss' }, output: { assetFileNames: 'built/[name][extname]' } } } });`,
    },
  ],
  [
    'Eleventy',
    '_site/css/all.css',
    {
      '.eleventy.js': `module.exports = () => ({ dir: { input: 'src', output: '_site' } });`,
      'src/scss/styles.11ty.js':
        "exports.data = () => ({ permalink: '/css/all.css', entry: path.join(__dirname, 'app.scss') });",
    },
  ],
])('the target is read from %s', async (_, cssPath, files) => {
  const { pairs } = await suggest({ 'src/scss/app.scss': RULE, ...files });
  expect(pairs).toMatchObject([{ cssPath, reason: expect.stringContaining('builds this file') }]);
  expect(pairs[0].guess).toBeUndefined();
});

test('a target that nothing names is called a guess, and a build file is never run', async () => {
  const site = createSite({ 'scss/app.scss': RULE });
  site.write('gulpfile.js', `require('fs').writeFileSync(${JSON.stringify(site.at('ran'))}, ''); dest(whoKnows());`);
  const { pairs } = await (await site.open()).suggest();
  expect(pairs).toMatchObject([{ cssPath: 'css/app.css', guess: true, reason: expect.stringContaining('a guess') }]);
  expect(site.exists('ran')).toBe(false);
});

test("linked sheets keep the template's order, also where the main one is last", async () => {
  const suggestion = await suggest({
    'scss/theme.scss': RULE,
    'scss/kit.scss': '.kit { top: 0 }',
    'base.twig': `<head>\n{% do assets.addCss('theme://css/kit'~end) %}\n{% do assets.addCss('theme://css/theme'~end) %}\n</head>`,
  });
  expect(recommended(suggestion)).toEqual(['css/kit.css', 'css/theme.css']);
});

const DRUPAL = {
  'scss/form.scss': '.a { top: 0 } .b { top: 0 } .c { top: 0 }',
  'scss/skin.scss': '.skin { top: 0 }',
  'scss/reset.scss': '.reset { top: 0 }',
  'scss/grid.scss': '.grid { top: 0 }',
  'my.libraries.yml': `form: { css: { theme: { css/form.css: {} } } }
skin: { css: { theme: { css/skin.css: {} } }, dependencies: [my/grid] }
grid: { css: { theme: { css/grid.css: {} } } }
reset: { css: { base: { css/reset.css: {} } } }`,
};

test("Drupal's manifests say what loads everywhere, and in what order", async () => {
  const theme = `function my_preprocess_page(&$v) {\n  $v[] = 'my/reset';\n  if ($a) {\n    $v[] = 'my/form';\n  }\n}`;
  const suggestion = await suggest({ ...DRUPAL, 'my.info.yml': 'libraries: [my/skin]', 'my.theme': theme });
  expect(recommended(suggestion)).toEqual(['css/reset.css', 'css/grid.css', 'css/skin.css']);
});

test('a sheet that loads on some pages only is never the main one', async () => {
  expect(recommended(await suggest({ ...DRUPAL, 'my.info.yml': 'name: My' }))).toEqual([]);
});

test('a main sheet that waits for its packages is named, and no other is crowned', async () => {
  const { pairs, problems } = await suggest({
    'package.json': '{ "devDependencies": { "some-grid": "1" } }',
    'style.scss': '@use "some-grid";',
    'assets/scroll.scss': RULE,
    'functions.php': `<?php\nenqueue('a', $uri . '/style.css');\nenqueue('b', $uri . '/assets/scroll.css');`,
  });
  expect(pairs).toMatchObject([{ recommended: false, context: 'none', reason: expect.not.stringContaining('main') }]);
  expect(problems[0].message).toContain('style.scss, waits for npm install');
});

test('what the templates link is tried before the limit is reached', async () => {
  const many = Object.fromEntries(Array.from({ length: 110 }, (_, at) => [`a${at}.scss`, RULE]));
  const suggestion = await suggest({
    ...many,
    'z/z/z.scss': '.z { top: 0 }',
    'index.html': '<head><link rel="stylesheet" href="z/z.css">',
  });
  expect(suggestion.pairs[0].scssPath).toBe('z/z/z.scss');
});

test('an entry or a folder that leads out of the theme is named', async () => {
  const site = createSite({ 'main.scss': RULE, '../outside/shop.scss': RULE });
  site.link('shop.scss', '../outside/shop.scss');
  fs.symlinkSync(site.at('../outside'), site.at('sass'));
  const { problems } = await (await site.open()).suggest();
  expect(problems.map(({ params }) => params.path)).toEqual(['sass', 'shop.scss']);
});
