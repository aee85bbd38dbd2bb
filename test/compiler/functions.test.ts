import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SassColor } from '../../src/compiler/index.ts';
import { createSite } from '../support/site.ts';

const evaluate = async (compiler, call, before = '') =>
  /b: (.*);/.exec(
    (await compiler.compileString(`@use "sass:meta"; ${before} a { b: meta.inspect(${call}) }`)).css,
  )?.[1];

const FUNCTIONS = {
  'add-two($a, $b: 1)': ([a, b]) => a.assertNumber('a').value + b.assertNumber('b').value,
  'count($args...)': async ([args]) => [args.asList.size, [...args.keywords.keys()]],
};

test.each([
  ['add-two(1)', '2'],
  ['add_two($b: 5, $a: 1)', '6'],
  ['count(1, 2, $x: 3, $y: 4)', '2, ("x", "y")'],
])('%s is %s', async (call, result) => {
  expect(await evaluate(createSite({}).compiler({ functions: FUNCTIONS }), call)).toBe(result);
});

test.each([
  [1.5, '1.5'],
  ['a; } b {', '"a; } b {"'],
  [false, 'false'],
  [null, 'null'],
  [[1, 'a', true], '1, "a", true'],
  [{ a: 1 }, '("a": 1)'],
  [new SassColor({ red: 255, green: 0, blue: 0 }), 'red'],
])('a result of %j is %s', async (value, result) => {
  expect(await evaluate(createSite({}).compiler({ functions: { 'f()': () => value } }), 'f()')).toBe(result);
});

test('a Sass @function shadows ours', async () => {
  const compiler = createSite({}).compiler({ functions: FUNCTIONS });
  expect(await evaluate(compiler, 'add-two(1)', '@function add-two($a) { @return theirs }')).toBe('theirs');
});

test('a thrown error points at the call, with no path of the server', async () => {
  const site = createSite({});
  const compiler = site.compiler({ functions: { 'f()': () => fs.readFileSync(site.at('nope.json')) } });
  await expect(compiler.compileString('a {\n  b: f();\n}')).rejects.toMatchObject({
    message: "ENOENT: no such file or directory, open 'nope.json'",
    line: 2,
    column: 6,
  });
});

test('functions are set, listed and removed on a live compiler', async () => {
  const compiler = createSite({}).compiler({ functions: FUNCTIONS });
  compiler.setFunction('add_two($a)', () => 7);
  expect(compiler.listFunctions()).toEqual(['count($args...)', 'add_two($a)']);
  expect(await evaluate(compiler, 'add-two(1)')).toBe('7');
  compiler.removeFunction('add-two');
  expect(await evaluate(compiler, 'add-two(1)')).toBe('add-two(1)');
});

test.each([
  ['readFile', (_, context) => Number(context.readFile('n.txt'))],
  ['addFile', (site, context) => context.addFile('n.txt') ?? Number(site.read('n.txt'))],
])('a function warns, and a file that it names by %s keeps a pair fresh', async (_, read) => {
  const site = createSite({ 'scss/main.scss': 'a { b: n(); c: n() }', 'n.txt': '1' });
  const n = (_, context) => context.warn('old') ?? read(site, context);
  const theme = await site.built({ functions: { 'n()': n } });
  expect(await theme.status()).toMatchObject([
    { state: 'fresh', warnings: [{ code: 'CUSTOM_WARNING', message: 'old' }] },
  ]);
  site.write('n.txt', '2');
  await theme.compile();
  expect(site.read()).toBe('a{b:2;c:2}\n');
});

describe('built-in functions', () => {
  const files = { 'images/a b.png': 'png', 'scss/near.svg': '<svg/>', '.env': 'secret', '../out.png': 'out' };

  test.each([
    ['asset-url("images/a b.png")', 'url("../images/a%20b.png?h=8f8cbb7dcf46")'],
    ['asset-url("near.svg?v#x")', 'url("../scss/near.svg?v&h=d4dc56669143#x")'],
    ['data-uri("/images/a b.png")', 'url("data:image/png;base64,cG5n")'],
    ['data_uri("near.svg", $type: "a/b")', 'url("data:a/b;base64,PHN2Zy8+")'],
  ])('%s is %s', async (call, url) => {
    const { css } = await createSite(files)
      .compiler()
      .compileString(`a { b: ${call} }`, { path: 'scss/a.scss', target: 'css/a.css' });
    expect(css).toContain(`b: ${url};`);
  });

  test.each([
    ['data-uri("../out.png")', /outside the theme/],
    ['asset-url("../out.png")', /outside the theme/],
    ['data-uri(".env")', /is hidden/],
    ['asset-url("nope.png")', /nope.png was not found/],
  ])('%s is refused', async (call, message) => {
    await expect(createSite(files).compiler().compileString(`a { b: ${call} }`)).rejects.toThrow(message);
  });

  test("a changed image moves a pair's version, and a package's image is served from a copy", async () => {
    const source = 'a { b: asset-url("a.png"); c: asset-url("node_modules/kit/k.png") }';
    const site = createSite({ 'scss/main.scss': source, 'a.png': '1', 'node_modules/kit/k.png': 'k' });
    const app = await site.host();
    const copy = /\.\.(\/assets\/k\.\w{12}\.png\?h=\w{12})/.exec(site.read())[1];
    expect(await app.inject(`/theme${copy}`)).toMatchObject({
      body: 'k',
      headers: { 'cache-control': expect.stringContaining('immutable') },
    });
    site.write('a.png', '2');
    expect(await app.themeScss.compile()).toMatchObject([{ outcome: 'changed', version: '1.0.1' }]);
  });
});
