import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { expect, test } from 'vitest';
import { countRuns, createGate, createSite, MAIN, PROJECT } from '../support/site.ts';

const SASS = path.join(PROJECT, 'node_modules/sass-embedded/dist/bin/sass.js');

test.each(['compressed', 'expanded'])('Bootstrap, %s, is what the sass command writes', async (outputStyle) => {
  const site = createSite({
    'scss/main.scss': '$primary: #639;\n@import "bootstrap/scss/bootstrap";\na::after { content: "ä" }',
  });
  site.linkPackages();
  await site.built({ outputStyle });
  const flags = ['--quiet', '--no-source-map', `--style=${outputStyle}`, '--load-path=../node_modules'];
  execFileSync(process.execPath, [SASS, ...flags, 'scss/main.scss', 'expected.css'], { cwd: site.themeDir });
  expect(site.read()).toContain('--bs-primary: #639');
  expect(site.read()).toBe(site.read('expected.css'));
});

const RULE = 'a { top: 0 }';
const manifest = (fields) => JSON.stringify({ name: 'kit', ...fields });

test.each([
  ['@use', '@use "x";', { 'scss/_x.scss': RULE }],
  ['@forward', '@forward "x";', { 'scss/x/_index.scss': RULE }],
  ['@import', '@import "x";', { 'scss/x.scss': RULE }],
  ['the indented syntax', '@use "x";', { 'scss/_x.sass': 'a\n  top: 0\n' }],
  ['plain CSS', '@import "x";', { 'scss/x.css': RULE }],
  ['a load path', '@use "x";', { '../shared/_x.scss': RULE }],
  ['a package in the theme', '@use "kit/scss/x";', { 'node_modules/kit/scss/_x.scss': RULE }],
  ['a package above the theme', '@use "~kit/x";', { '../node_modules/kit/_x.scss': RULE }],
  ['a scoped package', '@use "~@acme/kit/x";', { '../node_modules/@acme/kit/_x.scss': RULE }],
  ['a path into node_modules', '@use "../../node_modules/kit/x";', { '../node_modules/kit/_x.scss': RULE }],
  [
    "a package's own dependency",
    '@use "kit/x";',
    { 'node_modules/kit/_x.scss': '@use "dep/y";', 'node_modules/kit/node_modules/dep/_y.scss': RULE },
  ],
  [
    'pkg: and the sass field',
    '@use "pkg:kit";',
    { 'node_modules/kit/package.json': manifest({ sass: 'src/all.scss' }), 'node_modules/kit/src/all.scss': RULE },
  ],
  [
    'pkg: and an index file',
    '@use "pkg:kit";',
    { 'node_modules/kit/package.json': manifest({ main: 'index.js' }), 'node_modules/kit/_index.scss': RULE },
  ],
  [
    'pkg: and exports',
    '@use "pkg:kit/grid";',
    {
      'node_modules/kit/package.json': manifest({
        exports: { './*.scss': { sass: './src/_*.scss', default: './no.js' } },
      }),
      'node_modules/kit/src/_grid.scss': RULE,
    },
  ],
])('loads through %s, and tracks what it loaded', async (_, entry, files) => {
  const site = createSite({ 'scss/main.scss': entry, ...files });
  const theme = await site.built({ loadPaths: ['../shared'] });
  expect(site.read()).toBe('a{top:0}\n');
  const loaded = Object.keys(files).at(-1);
  site.write(loaded, site.read(loaded).replace('0', '1px'));
  await theme.compile();
  expect(site.read()).toBe('a{top:1px}\n');
});

test('an entry may be in the indented syntax', async () => {
  const site = createSite({ 'main.sass': '$x: 1px\na\n  top: $x\n' });
  await site.built({}, [{ ...MAIN, scssPath: 'main.sass' }]);
  expect(site.read()).toBe('a{top:1px}\n');
});

test('callers in one process share one run', async () => {
  const gate = createGate();
  const theme = await createSite({ 'scss/main.scss': 'a { top: wait() }' }).open({
    pairs: [MAIN],
    functions: gate.functions,
  });
  const runs = countRuns();
  const early = [theme.compile({ force: true }), theme.compile({ force: true })];
  await gate.reached;
  const late = theme.compile({ force: true });
  gate.open();
  const results = await Promise.all([...early, late]);
  expect(results.map(([{ outcome }]) => outcome)).toEqual(['changed', 'changed', 'changed']);
  expect(runs()).toBe(1);
});

test('one pair can be compiled alone', async () => {
  const site = createSite({ 'a.scss': 'a { top: 0 }', 'b.scss': 'b { top: 0 }' });
  const theme = await site.open({
    pairs: ['a', 'b'].map((name) => ({ scssPath: `${name}.scss`, cssPath: `${name}.css` })),
  });
  expect(await theme.compile({ cssPath: 'b.css' })).toMatchObject([{ cssPath: 'b.css', outcome: 'changed' }]);
  expect(site.exists('a.css')).toBe(false);
});
