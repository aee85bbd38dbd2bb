import { describe, expect, test } from 'vitest';
import { createSite } from '../support/site.ts';

async function compile(files, variables, entry = 'main.scss') {
  return (await createSite(files).compiler({ outputStyle: 'compressed', variables }).compileFile(entry)).css;
}

test.each([
  ['#336699', 'color'],
  ['16px', 'number'],
  ['false', 'bool'],
  [false, 'bool'],
  [0, 'number'],
  ['"Open Sans", serif', 'list'],
  ['(a: 1, b: 2)', 'map'],
  ['url(//example.test/a.png)', 'string'],
  [' ', 'null'],
])('the value %j is a %s', async (value, type) => {
  const files = { 'main.scss': '@use "sass:meta"; $v: null !default; a { b: meta.type-of($v) }' };
  expect(await compile(files, { v: value })).toBe(`a{b:${type}}`);
});

describe('a preset takes effect', () => {
  const declares = '$brand: red !default;';
  test.each([
    ['in the entry', { 'main.scss': `${declares} a { b: $brand }` }],
    ['in an imported partial', { 'main.scss': '@import "v"; a { b: $brand }', '_v.scss': declares }],
    ['in a module', { 'main.scss': '@use "v"; a { b: v.$brand }', '_v.scss': declares }],
    ['in a module used as *', { 'main.scss': '@use "v" as *; a { b: $brand }', '_v.scss': declares }],
    [
      'in a forwarded module',
      { 'main.scss': '@use "f"; a { b: f.$brand }', '_f.scss': '@forward "v";', '_v.scss': declares },
    ],
    ['in an indented module', { 'main.scss': '@use "v"; a { b: v.$brand }', '_v.sass': '$brand: red !default\n' }],
    ['in a package', { 'main.scss': '@import "kit/v";', 'node_modules/kit/_v.scss': `${declares} a { b: $brand }` }],
    ['undeclared in the entry', { 'main.scss': '@use "sass:math";\na { b: $brand }' }],
    ['in a with clause', { 'main.scss': '@use "v" with ($c: $brand);', '_v.scss': '$c: red !default; a { b: $c }' }],
    [
      'through theme:variables',
      { 'main.scss': '@use "p";', '_p.scss': '@use "theme:variables" as v; a { b: v.$brand }' },
    ],
  ])('%s', async (_, files) => {
    expect(await compile(files, { brand: 'blue', unused: '1' })).toBe('a{b:blue}');
  });

  test("in Bootstrap's $primary", async () => {
    const site = createSite({ 'main.scss': '@import "bootstrap/scss/bootstrap";' });
    site.linkPackages();
    const { css } = await site.compiler({ variables: { $primary: '#123456' } }).compileFile('main.scss');
    expect(css).toContain('--bs-primary: #123456;');
  });
});

test('a plain assignment wins over a preset, and - and _ are the same', async () => {
  const files = { 'main.scss': '$brand: red; $a_b: 1 !default; a { b: $brand $a-b }' };
  expect(await compile(files, { brand: 'blue', 'a-b': '2' })).toBe('a{b:red 2}');
});

test('an error keeps its line and column, and one in a value names the variable', async () => {
  const files = { 'main.scss': '$a: 1 !default;\n\n$b: 2 !default; a { b: $nope }' };
  await expect(compile(files, { a: '3', b: '4' })).rejects.toMatchObject({ line: 3, column: 24 });
  await expect(compile(files, { b: '1px + 1s' })).rejects.toMatchObject({
    code: 'PRESET_FAILED',
    message: expect.stringContaining('$b'),
  });
});

test.each([
  'red; } body { display: none',
  '"open',
  "a'",
  '@import "x"',
  '1 /* c',
  '1 // c',
  '(1',
  '#{1',
  '1 !global',
  'a\\',
])('the value %j is refused at its field, and nothing is stored', async (value) => {
  const theme = await createSite().open();
  await expect(theme.updateSettings({ variables: { ok: '1', brand: value } })).rejects.toMatchObject({
    fields: { 'variables.brand': expect.stringContaining('one Sass expression') },
  });
  expect((await theme.state()).settings.variables).toEqual({});
});

test('variables are set, listed and removed on a live compiler', async () => {
  const compiler = createSite({}).compiler({ outputStyle: 'compressed', variables: { a_b: 1 } });
  const css = async () => (await compiler.compileString('$a-b: 0 !default; $c: 0 !default; a { b: $a-b $c }')).css;
  compiler.setVariables({ '$a-b': '2', c: '3' });
  expect([compiler.listVariables(), await css()]).toEqual([{ 'a-b': '2', c: '3' }, 'a{b:2 3}']);
  compiler.removeVariable('a_b');
  expect([compiler.listVariables(), await css()]).toEqual([{ c: '3' }, 'a{b:0 3}']);
});
