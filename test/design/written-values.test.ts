import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { fontFile } from '../support/font.ts';
import { MAIN } from '../support/site.ts';

const GREEN = '*|=#6cb670|color';
const PLAIN = `body { font: 400 1rem/1.5 "Open Sans", Arial, sans-serif; color: #333; background: white }
h1, h2 { font-family: Lora, serif; color: #6CB670 }
a { color: #0055aa }
.button { background: rgb(108, 182, 112); border: 1px solid rgba(108, 182, 112, .5); font-family: 'open sans' }
.error { color: #cc0000 }
code { font-family: Menlo, monospace }
`;

test.each([
  ['SCSS that is plain CSS', PLAIN, {}],
  ['a CSS file that is used', '@use "plain";', { 'scss/plain.css': PLAIN }],
  ['a CSS file that is imported', '@import "plain";', { 'scss/plain.css': PLAIN }],
])('Brand has the main colours and fonts of %s', async (_, scss, files) => {
  const { theme, add } = await designed(scss, files);
  const tokens = await theme.tokens();
  expect(tokens.map(({ name, places, role, featured }) => [name, places, role ?? featured])).toEqual([
    ['#6cb670', 3, 'primary'],
    ['#ffffff', 1, 'background'],
    ['#333333', 1, 'text'],
    ['#0055aa', 1, 'link'],
    ['Open Sans', 2, 'font'],
    ['Lora', 1, 'headingFont'],
    ['#cc0000', 1, false],
    ['Menlo', 1, false],
  ]);
  const css = await add({ [tokens[0].id]: PINK, [tokens[4].id]: 'Source Sans 3, serif' });
  expect(css).toContain('font:400 1rem/1.5 "Source Sans 3",serif');
  expect(css).toMatch(
    /background:#e91e63;border:1px solid rgba\(233, ?30, ?99, ?0?\.5\);font-family:"Source Sans 3",serif/,
  );
  expect(css).not.toMatch(/6cb670|108|open sans/i);
  expect((await theme.tokens())[0]).toMatchObject({ id: GREEN, name: '#6cb670', resolved: PINK, role: 'primary' });
});

test.each([
  ['color: hsl(123.2, 33.6%, 56.9%)', PINK, 'color:#e91e63'],
  ['color: #6cb67080', PINK, 'color:rgba(233,30,99,.502)'],
  ['color: rgb(108 182 112 / 25%)', PINK, 'color:rgba(233,30,99,.25)'],
  ['color: rgb(108, 182, 112)', 'rgba(1, 2, 3, .5)', 'color:rgba(1,2,3,.5)'],
  ['$a: .5; color: rgba(108, 182, 112, $a)', PINK, 'color:rgba(233,30,99,.5)'],
  ['color: rgba(108, 182, 112, .5)', 'var(--x)', 'color:color-mix(in srgb, var(--x) 50%, transparent)'],
  ['color: mix(#6cb670, #000, 100%)', PINK, 'color:#e91e63'],
  ['--own: #6cb670', 'mix(#e91e63, #000, 100%)', '--own: #e91e63'],
  [`mask: url("data:image/svg+xml,<svg fill='%236cb670'/>")`, PINK, "fill='%23e91e63'"],
  [`mask: url(data:image/svg+xml;base64,${btoa('<svg fill="#6cb670"/>')})`, PINK, btoa('<svg fill="#e91e63"/>')],
])('%s takes the value %s', async (declaration, value, expected) => {
  const { add, idOf } = await designed(`a { ${declaration} }`);
  expect(await idOf('#6cb670')).toBe(GREEN);
  expect(await add({ [GREEN]: value })).toContain(expected);
});

test('a name that looks like a colour, a variable and code that never runs are no places', async () => {
  const { theme, add } = await designed(`$m: (red: 1px); $own: red;
    @mixin unused { color: #123456 } @mixin used { color: darken(#654321, 10%) }
    @if false { b { color: #abcdef } }
    a { top: map-get($m, red); animation-name: red; content: "#ff0000"; color: red; fill: $own; @include used }
    i { color: rgba(0, 0, 0, 0); font-family: inherit } u { font-family: FontAwesome }`);
  const written = (await theme.tokens('color')).filter(({ places }) => places);
  expect(written.map(({ name, places }) => `${name} ${places}`).sort()).toEqual(['#654321 1', '#ff0000 1']);
  expect(await theme.tokens('font')).toEqual([]);
  expect(await add({ '*|=#ff0000|color': PINK })).toContain(
    'top:1px;animation-name:red;content:"#ff0000";color:#e91e63;fill:red',
  );
});

test('the indented syntax has written values too', async () => {
  const files = { 'scss/_a.sass': '=m\n  color: #6cb670\na\n  +m\n  fill: #6CB670\n' };
  const { theme, add } = await designed('@use "a";', files);
  expect(await theme.tokens()).toMatchObject([{ id: GREEN, places: 2, file: 'scss/_a.sass', line: 2 }]);
  expect(await add({ [GREEN]: PINK })).toBe('a{color:#e91e63;fill:#e91e63}');
});

test('an override goes by its value through edits of the theme, and is missed only when the last place has gone', async () => {
  const { site, add, css, warnings } = await designed('a { color: #6cb670 } b { color: #6cb670 }');
  await add({ [GREEN]: PINK });
  site.write('scss/_new.scss', 'u { color: rgb(108 182 112) }');
  site.write(MAIN.scssPath, '@use "new"; i { fill: #6CB670 }');
  expect([await css(), await warnings()]).toEqual(['u{color:#e91e63}i{fill:#e91e63}', []]);
  site.write(MAIN.scssPath, 'i { fill: blue }');
  expect([await css(), await warnings()]).toMatchObject(['i{fill:blue}', [{ field: `overrides.${GREEN}` }]]);
});

test('beside variables, a written value is found by search and by the trace, and listed once it is set', async () => {
  const { theme, add, call } = await hosted(`$primary: #0055aa; $font: Lora, serif;
    body { color: $primary; font-family: $font } .tag { color: #6cb670; background: white; font-family: Menlo, monospace }`);
  const names = async (search) => (await theme.tokens(search)).map(({ name }) => name);
  expect(await names()).toEqual(['$primary', '$font']);
  expect([await names('#6CB670'), await names('white'), await names('menlo')]).toEqual([
    ['#6cb670'],
    ['#ffffff'],
    ['Menlo'],
  ]);
  await add({ [GREEN]: PINK });
  expect(await names()).toEqual(['$primary', '$font', '#6cb670']);

  const { sheets, colors, fonts, tokens } = (await call('GET', 'tokens/trace')).json();
  const [, dye, mark] = /tag \{\s*color: (#\w+);[^}]*monospace, ([\w-]+)/.exec(sheets[0].css);
  expect([colors[dye], fonts[mark]]).toEqual([[GREEN], '*|=menlo|font']);
  expect(tokens.map(({ id }) => id)).toEqual(expect.arrayContaining([GREEN, '*|=menlo|font']));
});

test('a written font takes an uploaded one', async () => {
  const { theme, set } = await designed('body { font-family: Georgia, serif }');
  const { value } = await theme.upload('brand.ttf', fontFile({ family: 'Brand Sans' }));
  const css = await set('Georgia', value);
  expect(css).toMatch(/@font-face\{font-family:"Brand Sans"/);
  expect(css).toContain('body{font-family:"Brand Sans"');
});

test('the patch writes each place, but no two values that are exchanged', async () => {
  const { site, call, add, css } = await hosted(PLAIN);
  const exchanged = { '*|=#ffffff|color': '#333', '*|=#333333|color': '#fff' };
  const before = await add({ [GREEN]: PINK, '*|=lora|font': 'Georgia, serif', ...exchanged });
  const { patch, notes } = (await call('GET', 'patch')).json();
  expect(notes.map(({ code }) => code)).toEqual(['PATCH_CHAINED', 'PATCH_CHAINED']);
  execFileSync('git', ['apply'], { cwd: site.themeDir, input: Buffer.from(patch, 'base64') });
  expect(site.read(MAIN.scssPath)).toContain('h1, h2 { font-family: Georgia, serif; color: #e91e63 }');
  expect(site.read(MAIN.scssPath)).toContain('background: #e91e63; border: 1px solid rgba(233, 30, 99, 0.5)');
  expect(await css()).toBe(before);
  expect((await call('GET', 'patch/redundant')).json().changes).toMatchObject({
    overrides: { [GREEN]: null, '*|=lora|font': null },
  });
});

test('the patch says that it writes only part of a value which a package has too, and the override stays', async () => {
  const kit = { 'node_modules/kit/_index.scss': '.kit { color: #6cb670 }' };
  const { site, call, add, css } = await hosted('@use "kit"; a { color: #6cb670 }', kit);
  const before = await add({ [GREEN]: PINK });
  const { patch, notes } = (await call('GET', 'patch')).json();
  expect(notes).toMatchObject([{ code: 'PATCH_PARTLY', params: { file: 'node_modules/kit/_index.scss' } }]);
  execFileSync('git', ['apply'], { cwd: site.themeDir, input: Buffer.from(patch, 'base64') });
  expect(site.read(MAIN.scssPath)).toContain(`a { color: ${PINK} }`);
  expect(await css()).toBe(before);
  expect((await call('GET', 'patch')).json()).toMatchObject({ patch: '', notes: [{ code: 'PATCH_FOREIGN' }] });
  expect((await call('GET', 'patch/redundant')).json().changes).toEqual({});
});

test('a value counts its places in all stylesheets, and a shared file once', async () => {
  const files = { 'scss/_both.scss': 'b { color: #6cb670 }', 'scss/print.scss': '@use "both"; i { color: #6cb670 }' };
  const pairs = [MAIN, { scssPath: 'scss/print.scss', cssPath: 'css/print.css' }];
  const { site, theme, add } = await designed('@use "both"; a { color: #6cb670 }', files, {}, pairs);
  expect(await theme.tokens()).toMatchObject([{ id: GREEN, places: 3 }]);
  await add({ [GREEN]: PINK });
  expect(site.read('css/print.css').trim()).toBe('b{color:#e91e63}i{color:#e91e63}');
});

test('a written value is judged like any other, and goes into a look and through an export', async () => {
  const [staging, live] = [await hosted(PLAIN), await hosted(PLAIN)];
  await expect(staging.add({ [GREEN]: 'bleu' })).rejects.toHaveProperty('fields', {
    [`overrides.${GREEN}`]: expect.anything(),
  });
  const css = await staging.add({ [GREEN]: 'e91e63' });
  await staging.theme.saveLook('shop', { changes: { overrides: { [GREEN]: '#010203' } }, hosts: ['shop.test'] });
  const { transfer } = (await staging.call('GET', 'export')).json();
  const { warnings } = (await live.call('POST', 'import?publish=true', transfer)).json();
  expect(warnings.map(({ code }) => code)).toEqual(['LOOK_GOES_LIVE', 'HIDDEN_BY_LOOK']);
  await live.theme.checkVariants();
  const inLook = (await live.app.inject(live.theme.styleUrl(MAIN.cssPath, { look: 'shop' }))).body;
  expect([css, await live.css(), inLook]).toEqual([
    expect.stringContaining(PINK),
    css,
    expect.stringContaining('#010203'),
  ]);
});
