import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { ADMIN, createSite, MAIN } from '../support/site.ts';

const FILES = {
  'scss/_v.scss': '$c: red !default; @mixin m($a) { m: 1px + $a } v { v: v }',
  '../secret.scss': 's { s: s }',
};
const customOf = (text) => ({ customScss: { [MAIN.cssPath]: text } });

test.each([
  ['main.scss', '@import "v"', 'x { y: $c }', 'x{y:red}'],
  ['main.scss', '@use "v" with ($c: tan); // the end', 'x { y: v.$c; @include v.m(1px) }', 'x{y:tan;m:2px}'],
  ['main.scss', '@use "v"', '@use "v";\n@use "sass:math";\nx { y: math.div(v.$c == red and 4, 2) }', 'x{y:2}'],
  [
    'main.scss',
    '@import "v"; @function _own() { @return 1 } %p { p: q }',
    '@use "sass:math" as m; x { y: _own() + m.abs(-1); @extend %p }',
    'x{p:q}x{y:2}',
  ],
  [
    'main.sass',
    '@use "v" with ($c: tan)\n$own: 1',
    '@use "sass:math";\nx { y: v.$c $own math.abs(-1) }',
    'x{y:tan 1 1}',
  ],
  ['main.css', 'v { v: v }', '$a: 1; x { y: $a + 1 }', 'x{y:2}'],
])('after %s with %j, %j sees what the entry sees', async (name, entry, custom, css) => {
  const site = createSite({ ...FILES, [`scss/${name}`]: entry });
  await site.built({ ...customOf(custom), variables: { unused: '1' } }, [{ ...MAIN, scssPath: `scss/${name}` }]);
  expect(site.read()).toBe(`v{v:v}${css}\n`);
});

test.each([
  ['a {\n  b: $gone;\n}', 2],
  ['\n\na { @include v.m(1em) }', 3],
  ['a { b: c }\n@use "gone";', 2],
  ['\na { b: c', 2],
  ['\n@import "../../secret";', 2],
])('%j is refused on save, at line %i', async (custom, line) => {
  const app = await createSite({ ...FILES, [MAIN.scssPath]: '@use "v";\n\n\n\na { b: c }' }).host();
  const response = await app.inject({
    method: 'PATCH',
    url: '/admin/scss/api/settings',
    headers: ADMIN,
    body: customOf(custom),
  });
  expect(response.json()).toMatchObject({ code: 'INVALID_INPUT', places: { 'customScss.css/main.css': { line } } });
  expect(app.themeScss.snapshot.settings.customScss).toEqual({});
});

test('a later failure names the custom SCSS only if that is the cause', async () => {
  const site = createSite({ [MAIN.scssPath]: '$c: red;' });
  const theme = await site.built(customOf('\na { b: $c }'));
  const errorAfter = async (entry) => {
    site.write(MAIN.scssPath, entry);
    return (await theme.compile())[0].error;
  };
  expect(await errorAfter('$d: red;')).toMatchObject({
    code: 'CUSTOM_SCSS_FAILED',
    file: 'Custom SCSS',
    line: 2,
    frame: expect.stringContaining('b: $c'),
  });
  expect(await errorAfter('$c: red; a {')).toMatchObject({ code: 'SASS_ERROR', file: MAIN.scssPath });
  expect(site.read()).toBe('a{b:red}\n');
});

test('it belongs to one pair, is in the map, is limited, and is exported and imported with the overrides', async () => {
  const site = createSite({ [MAIN.scssPath]: '$c: red;\na { b: $c }' });
  const theme = await site.built({}, [MAIN, { ...MAIN, cssPath: 'css/other.css' }]);
  await expect(theme.updateSettings(customOf('x'.repeat(256 * 1024 + 1)))).rejects.toThrow('256 kB');
  const [{ id }] = await theme.tokens();
  await theme.updateSettings({ ...customOf('\n\n\nx { y: z }'), overrides: { [id]: 'tan' }, sourceMap: 'file' });
  await theme.compile();
  expect(site.read('css/other.css')).not.toContain('y:z');
  const position = { line: 1, column: site.read().indexOf('x{') };
  expect(originalPositionFor(new TraceMap(site.read('css/main.css.map')), position)).toMatchObject({
    source: expect.stringContaining('theme:custom'),
    line: 4,
  });

  const other = createSite({ [MAIN.scssPath]: site.read(MAIN.scssPath) });
  const { stdout } = await cli(['export'], { cwd: site.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir } });
  await cli(['import'], { cwd: other.themeDir, env: { TSCSSCOMPILER_DATA_DIR: other.dataDir }, input: stdout });
  await (await other.open()).compile();
  expect(other.read()).toContain('a{b:tan}x{y:z}');
});
