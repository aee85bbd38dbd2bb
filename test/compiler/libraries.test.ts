// Where the libraries that we stand on behave otherwise than one would think.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import * as sass from 'sass-embedded';
import { expect, test } from 'vitest';
import { countRuns, createSite, MAIN, PROJECT } from '../support/site.ts';

const cssOf = async (site, options) =>
  (await site.compiler({ outputStyle: 'compressed', ...options }).compileFile('main.scss')).css;
const tokensOf = async (files, scssPath = MAIN.scssPath) => {
  const theme = await createSite(files).built({}, [{ ...MAIN, scssPath }]);
  return Object.fromEntries((await theme.tokens()).map(({ name, resolved }) => [name, resolved]));
};

test.each(['pkg:kit/a', 'pkg:kit/b', 'pkg:kit/c.scss', 'dir/', 'both/', 'both', './dir/index'])(
  '@use "%s" loads what Sass itself does',
  async (url) => {
    const site = createSite({
      'main.scss': `@use "${url}" as a;`,
      'node_modules/kit/package.json': '{ "exports": { "./*": "./dist/*" } }',
      'node_modules/kit/dist/_a.scss': 'a { top: 1px }',
      'node_modules/kit/dist/b/_index.scss': 'a { top: 2px }',
      'node_modules/kit/dist/c.scss': 'a { top: 3px }',
      'dir/_index.scss': 'a { top: 4px }',
      'both/_index.scss': 'a { top: 5px }',
      '_both.scss': 'a { top: 6px }',
    });
    const importers = [new sass.NodePackageImporter(site.themeDir)];
    const { css } = await sass.compileAsync(site.at('main.scss'), { importers, style: 'compressed' });
    const compiler = site.compiler({ outputStyle: 'compressed' });
    // The second compile reads a copy of the sources.
    for (const _ of [1, 2]) expect((await compiler.compileFile('main.scss')).css).toBe(css);
  },
);

test('a CSS import from a package gets the advice that works', async () => {
  const site = createSite({ 'scss/main.scss': '@import "~kit/x.css";', 'node_modules/kit/x.css': 'a { top: 0 }' });
  const theme = await site.built();
  expect((await theme.status())[0].warnings[0].advice).toMatchObject({
    code: 'ADVICE_INCLUDE_CSS',
    params: { name: '~kit/x' },
  });
  site.write('scss/main.scss', '@import "~kit/x";');
  await theme.compile();
  expect(site.read()).toBe('a{top:0}\n');
});

test("Autoprefixer's control comments work in the compressed style, and leave no trace", async () => {
  const scss =
    'a { /* autoprefixer: off */ user-select: none } b { user-select: none; content: "/* autoprefixer: off */" } i { /* autoprefixer: off */ }';
  expect(await cssOf(createSite({ 'main.scss': scss }), { targets: 'safari 15' })).toBe(
    'a{user-select:none}b{-webkit-user-select:none;user-select:none;content:"/* autoprefixer: off */"}',
  );
});

test('an odd value costs no other token', async () => {
  const scss = `$i: url(//cdn.test/a.svg#x); $brand: #336699; $f: 12px/1.5 Arial; $half: 12px/2;
    :root { --glass: blur(10px); --gap: calc(1px); --ink: #222 } a { color: $brand; font: $f }`;
  expect(await tokensOf({ 'scss/main.scss': scss })).toMatchObject({
    $i: 'url(//cdn.test/a.svg#x)',
    $brand: '#336699',
    $f: '12px/1.5 Arial',
    $half: '6px',
    '--glass': 'blur(10px)',
    '--ink': '#222222',
  });
});

test('the indented syntax may have semicolons and trailing comments', async () => {
  const text =
    '$a: #111111 !default;\n$b: 2px /* gap */\n$c: "x;y" !default // note\na\n  color: $a\n  top: $b\n  content: $c\n';
  const theme = await createSite({ 'main.sass': text }).built({ variables: { a: '#222222' } }, [
    { ...MAIN, scssPath: 'main.sass' },
  ]);
  expect((await theme.tokens()).map(({ value, resolved }) => [value, resolved]).sort()).toEqual([
    ['"x;y"', '"x;y"'],
    ['#111111', '#222222'],
    ['2px', '2px'],
  ]);
});

test('an endless loop runs once, and the pair follows its cure', async () => {
  const site = createSite();
  const theme = await site.built({ timeoutMs: 3000 });
  const runs = countRuns();
  site.write('scss/_part.scss', '@while true { $a: 1; }');
  expect([(await theme.compile())[0].error.code, runs()]).toEqual(['TIMEOUT', 1]);
  site.paint('blue');
  expect((await theme.compile())[0].outcome).toBe('changed');
});

test('a compile that fails late runs once, and names its place', async () => {
  const site = createSite();
  const slow = () => new Promise((resolve) => setTimeout(resolve, 2100, 1));
  const theme = await site.built({ timeoutMs: 10_000, functions: { 'slow()': slow } });
  const runs = countRuns();
  site.write('scss/_part.scss', '$a: slow();\na { top: $nope }');
  expect([(await theme.compile())[0].error, runs()]).toMatchObject([{ file: 'scss/_part.scss', line: 2 }, 1]);
  site.paint('blue');
  expect((await theme.compile())[0].outcome).toBe('changed');
});

test.each(['esm', 'cjs'])('a host that bundles us as %s is told the cure', async (format) => {
  const site = createSite({ 'host.js': `import ${JSON.stringify(path.join(PROJECT, 'dist/index.js'))};` });
  const outfile = site.at(format === 'esm' ? 'out.mjs' : 'out.cjs');
  await build({
    entryPoints: [site.at('host.js')],
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'silent',
  });
  await expect(promisify(execFile)(process.execPath, [outfile])).rejects.toThrow('Mark it as external');
});
