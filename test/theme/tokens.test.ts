import fs from 'node:fs';
import path from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { ADMIN, countRuns, createSite, MAIN, PROJECT } from '../support/site.ts';

async function themeOf(scss, files = {}, options = {}, scssPath = MAIN.scssPath) {
  const site = createSite({ [scssPath]: scss, ...files });
  const theme = await site.built(options, [{ ...MAIN, scssPath }]);
  const rows = async (search) => (await theme.tokens(search)).map(({ name, resolved }) => `${name} ${resolved}`).sort();
  /** Overrides the first token that `which` names or matches, and gives the CSS. */
  async function change(which, value) {
    const token = (await theme.tokens()).find(typeof which === 'string' ? ({ name }) => name === which : which);
    await theme.updateSettings({ overrides: { [token.id]: value } });
    expect((await theme.compile())[0].error).toBeNull();
    return site.read().trim();
  }
  return { site, theme, rows, change };
}

const LIB = { 'scss/_lib.scss': '$c: blue !default; a { b: $c }' };

test.each([
  ['a plain variable', '$c: #0073aa; a { b: $c }', '$c #0073aa'],
  ['a default', '@import "lib";', '$c #0000ff'],
  ['a value set before an import', '$c: red; @import "lib";', '$c #ff0000'],
  ['an argument of with', '@use "lib" with ($c: red);', '$c #ff0000'],
  ['a default of a forward', '@forward "lib" with ($c: lime !default);', '$c #00ff00'],
  ['the later of two assignments', '$c: red; $c: lime; a { b: $c }', '$c #00ff00'],
  ['the branch that is taken', '@if false { $c: red !global; } $c: lime !default; a { b: $c }', '$c #00ff00'],
  ['a computed value', '$c: mix(#000, #fff, 100%); a { b: $c }', '$c #000000'],
  [
    'a map, at any depth',
    '$p: (\n "x": ( // a, b: (\n y: #18bfef,\n),\n); a { b: map-get(map-get($p, "x"), y) }',
    '$p.x.y #18bfef',
  ],
  ['a map in a call', '$p: map-merge((y: red), ()); a { b: map-get($p, y) }', '$p.y #ff0000'],
])('%s is one row, and changing it changes the CSS', async (_, scss, row) => {
  const { rows, change, site } = await themeOf(scss, LIB);
  expect(await rows()).toEqual([row]);
  expect(await change(row.split(' ')[0], '#e91e63')).toBe('a{b:#e91e63}');
  expect([await rows(), site.read(MAIN.scssPath)]).toEqual([[`${row.split(' ')[0]} #e91e63`], scss]);
});

test('custom properties on the root are tokens, and a dark variant is its own', async () => {
  const { rows, change } = await themeOf(`$s: #0470ee;
    @mixin more { --in-mixin: 1px } @mixin part { --not-root: 1px }
    :root { --brand: #{$s}; --link: var(--brand); @include more }
    @media (prefers-color-scheme: dark) { :root { --brand: black !important } }
    .card { --own: red; @include part }`);
  expect(await rows()).toEqual([
    '$s #0470ee',
    '--brand #000000',
    '--brand #0470ee',
    '--in-mixin 1px',
    '--link #0470ee',
  ]);
  expect(await change(({ scope }) => scope, 'darken($s, 100%)')).toMatch(
    /--brand: #0470ee.*dark.*--brand: black !important/,
  );
});

test('the indented syntax has tokens too', async () => {
  const sass = '$c: red\n$m: (f: (a, serif))\n:root\n  --x: 1px\na\n  b: $c\n  font-family: map-get($m, f)';
  const { rows, change } = await themeOf(sass, {}, {}, 'scss/main.sass');
  expect(await rows()).toEqual(['$c #ff0000', '$m.f a, serif', '--x 1px']);
  expect(await change('$m.f', '“Open Sans”, serif')).toContain('font-family:"Open Sans",serif');
});

test('two modules each have their own variable', async () => {
  const files = { 'scss/_a.scss': '$size: 1px; a { b: $size }', 'scss/_b.scss': '$size: 2px; b { b: $size }' };
  const { rows, change } = await themeOf('@use "a"; @use "b";', files);
  expect(await rows()).toEqual(['$size 1px', '$size 2px']);
  expect(await change(({ file }) => file === 'scss/_b.scss', '5px')).toBe('a{b:1px}b{b:5px}');
});

test.each(['@import "lib";', '@forward "lib" with ($c: green !default);'])(
  'in %s a preset applies, and an override wins',
  async (scss) => {
    const { rows, change, site } = await themeOf(scss, LIB, { variables: { c: 'red' } });
    expect([site.read(), await rows()]).toEqual(['a{b:red}\n', ['$c #ff0000']]);
    expect(await change('$c', 'tan')).toBe('a{b:tan}');
  },
);

test('an override keeps lines and maps right, survives an update, and is kept when its place is gone', async () => {
  const { site, theme, change } = await themeOf('$c: mix(\n  red,\n  blue\n);\na { b: $c }', {}, { sourceMap: 'file' });
  await change('$c', 'tan');
  expect(originalPositionFor(new TraceMap(site.read('css/main.css.map')), { line: 1, column: 0 }).line).toBe(5);
  site.write(MAIN.scssPath, '$new: 1;\n$c: (\n  lime\n);\na { b: $c; d: $gone }');
  expect((await theme.compile())[0].error).toMatchObject({ line: 5, column: 15 });
  site.write(MAIN.scssPath, '$new: 1;\n$c: lime;\na { b: $c }');
  await theme.compile();
  expect(site.read()).toContain('a{b:tan}');
  site.write(MAIN.scssPath, '$d: lime; e { f: $d }');
  expect((await theme.compile())[0].warnings).toMatchObject([{ code: 'OVERRIDE_NOT_APPLIED' }]);
  expect((await (await theme.tokenIndex()).list(theme.snapshot, '')).orphans).toMatchObject([
    { name: '$c', file: MAIN.scssPath },
  ]);
});

test.each(['package', 'copy'])(
  'Brand has the main values of Bootstrap as a %s, and the rest is found by search',
  async (kind) => {
    const site = createSite({ [MAIN.scssPath]: '@import "bootstrap/scss/bootstrap";' });
    if (kind === 'package') site.linkPackages();
    else
      fs.cpSync(path.join(PROJECT, 'node_modules/bootstrap/scss'), site.at('scss/bootstrap/scss'), { recursive: true });
    const theme = await site.built();
    const tokens = await theme.tokens();
    expect(tokens.map(({ name }) => name)).toEqual([
      '$primary',
      '$secondary',
      '$link-color',
      '$body-color',
      '$body-bg',
      '$font-family-sans-serif',
      '$font-size-base',
      '$border-radius',
    ]);
    expect(tokens[0]).toEqual({
      id: expect.any(String),
      name: '$primary',
      label: 'Primary',
      kind: 'color',
      value: '$blue',
      resolved: '#0d6efd',
      file: expect.stringContaining('_variables.scss'),
      line: expect.any(Number),
      library: true,
      featured: true,
      role: 'primary',
    });
    const runs = countRuns();
    expect([(await theme.tokens('link color'))[0].name, runs()]).toEqual(['$link-color', 0]);
    await theme.updateSettings({ overrides: { [tokens[0].id]: '#e91e63' } });
    await theme.compile();
    expect(site.read()).toContain('--bs-primary: #e91e63');
  },
);

test('colours with no telling name are featured by how much they decide', async () => {
  const { theme } = await themeOf(
    '$pink: #fe5599; $purple: #6236ff; $unused: lime; a { b: $pink; c: $purple; d: rgba($purple, .5) }',
  );
  expect((await theme.tokens()).filter(({ featured }) => featured).map(({ name }) => name)).toEqual([
    '$purple',
    '$pink',
  ]);
});

test("the colours of messages and of a component's details are not featured", async () => {
  const { theme } = await themeOf(
    '$link-color: blue; $notice-icon: teal; $tab-bar-top-line: red; a { b: $link-color $notice-icon $tab-bar-top-line }',
  );
  expect((await theme.tokens()).filter(({ featured }) => featured).map(({ name }) => name)).toEqual(['$link-color']);
});

describe('saving', () => {
  async function hosted() {
    const site = createSite({
      [MAIN.scssPath]: '$base: #5533ff; $primary: $base; $size: 1rem; a { b: $primary; c: $size + 1rem }',
    });
    const app = await site.host();
    const id = Object.fromEntries((await app.themeScss.tokens()).map((token) => [token.name, token.id]));
    const post = async (url, body) =>
      (await app.inject({ method: 'POST', url: `/admin/scss/api/${url}`, headers: ADMIN, body })).json();
    return { site, theme: app.themeScss, id, post };
  }

  test('corrects or refuses a value at its field', async () => {
    const { id, post } = await hosted();
    const save = (name, value) => post('design', { changes: { overrides: { [id[name]]: value } } });
    expect((await save('$primary', 'bleu')).fields).toEqual({
      [`overrides.${id.$primary}`]: expect.stringContaining('Enter a colour'),
    });
    expect((await save('$size', '18px')).fields).toEqual({
      [`overrides.${id.$size}`]: expect.stringContaining('Try 1.125rem'),
    });
    expect((await save('$size', '1rem; @import "x"')).code).toBe('INVALID_INPUT');
    expect((await save('$primary', '336699')).settings.overrides).toEqual({ [id.$primary]: '#336699' });
  });

  test("merges two admins' entries, and refuses to overwrite one unseen", async () => {
    const { id, post } = await hosted();
    const save = (name, value, seen = null) =>
      post('design', { changes: { overrides: { [id[name]]: value } }, base: { overrides: { [id[name]]: seen } } });
    const answers = await Promise.all([save('$primary', 'red'), save('$primary', 'tan'), save('$size', '2rem')]);
    expect(answers.map(({ code }) => code).sort()).toEqual(['DESIGN_CONFLICT', undefined, undefined]);
    const { settings } = await save('$primary', 'teal', answers[0].code ? 'tan' : 'red');
    expect(settings.overrides).toEqual({ [id.$primary]: 'teal', [id.$size]: '2rem' });
  });

  test('the history says what changed, and a restore can bring the values back for good', async () => {
    const { site, theme, id } = await hosted();
    await theme.updateSettings({
      overrides: { [id.$primary]: '#e91e63' },
      customScss: { [MAIN.cssPath]: 'b { c: d }' },
    });
    await theme.compile();
    const [newest, first] = await theme.history(MAIN.cssPath);
    expect(newest.changes).toMatchObject([{ name: '$primary', from: '#5533ff', to: '#e91e63' }, { kind: 'custom' }]);
    expect([newest.hasOtherSettings, first.hasOtherSettings]).toEqual([false, true]);
    await theme.restore(MAIN.cssPath, first.id, { settings: true });
    await theme.compile({ force: true });
    expect(site.read()).toBe('a{b:#53f;c:2rem}\n');
    await theme.restore(MAIN.cssPath, newest.id, { settings: true });
    await theme.compile({ force: true });
    expect(site.read()).toBe('a{b:#e91e63;c:2rem}b{c:d}\n');
  });
});
