import { compileString } from 'sass-embedded';
import { expect, test } from 'vitest';
import { ADMIN, createSite, MAIN } from '../support/site.ts';

const URL = `/admin/scss/api/members?cssPath=${MAIN.cssPath}`;
const KIT = '$gap: 1px; $-secret: 2px; @mixin row { a: b } @function half($x) { @return $x }';

async function membersOf(site, options = {}) {
  const app = await site.host(options);
  return (await app.inject({ url: URL, headers: ADMIN })).json().members;
}

const namesOf = async (site, options = {}) => (await membersOf(site, options)).map(({ name }) => name).sort();

const USES = {
  variable: (name) => `a { b: inspect(${name}) }`,
  mixin: (name) => `a { @include ${name} }`,
  function: (name) => `@if ${name}(1) != 1 { @error "${name} is plain CSS" }`,
};

test.each([
  ['its own', '$a: 1; $_b: 2; $a: 3; @mixin m { a: b }', {}, '$_b $a m'],
  ['no locals', 'a { $x: 1 } @if true { $y: 1 } @mixin m { $z: 1 } // $c: 1;\n/* $d: 1; */', {}, 'm'],
  ['one of two spellings', '$a-b: 1; $a_b: 2;', {}, '$a-b'],
  ['imported, private too', '@import "kit";', {}, '$-secret $gap half row'],
  ['imported in a list', '@import "a", "b";', { a: '$a: 1;', b: '@import "c";', c: '$c: 1;' }, '$a $c'],
  ['the default namespace', '@use "../scss/_kit.scss";', {}, 'kit.$gap kit.half kit.row'],
  ['a chosen namespace', '@use "kit" /* short */ as k;', {}, 'k.$gap k.half k.row'],
  ['no namespace', '@use "kit" as *;', {}, '$gap half row'],
  ['configured', '@use "a" as b with ($x: 2);', { a: '$x: 1 !default;' }, 'b.$x'],
  ['not what a module uses', '@use "a";', { a: '@use "kit" as *; $a: 1;' }, 'a.$a'],
  ['not what an import uses', '@import "a";', { a: '@use "kit"; $a: 1;' }, '$a'],
  ['what a module imports', '@use "a";', { a: '@import "kit";' }, 'a.$gap a.half a.row'],
  ['not what the entry forwards', '@forward "kit";', {}, ''],
  ['forwarded', '@use "a";', { a: '@forward "kit";' }, 'a.$gap a.half a.row'],
  ['forwarded to an import', '@import "a";', { a: '@forward "kit" as k-*;' }, '$k-gap k-half k-row'],
  ['shown', '@use "a";', { a: '@forward "kit" as k-* show $k_gap,\n  k-row;' }, 'a.$k-gap a.k-row'],
  ['hidden', '@use "a";', { a: '@forward "kit" hide gap, row;' }, 'a.$gap a.half'],
  [
    'shown and configured',
    '@use "a";',
    { a: '@forward "b" show $x with ($y: 2);', b: '$x: 1; $y: 1 !default;' },
    'a.$x',
  ],
  ['two prefixes', '@use "a" as *;', { a: '@forward "b" as a-*;', b: '@forward "c" as b-*;', c: '$c: 1;' }, '$a-b-c'],
])('the members after an entry are those that Sass accepts: %s', async (_, entry, partials, expected) => {
  const site = createSite({ [MAIN.scssPath]: entry });
  for (const [name, text] of Object.entries({ kit: KIT, ...partials })) site.write(`scss/_${name}.scss`, text);
  const members = await membersOf(site);
  expect(
    members
      .map(({ name }) => name)
      .sort()
      .join(' '),
  ).toBe(expected);
  const uses = members.map(({ name, kind }) => USES[kind](name)).join('\n');
  const options = { loadPaths: [site.at('scss')], logger: { warn() {} } };
  expect(() => compileString(`${entry}\n${uses}`, options)).not.toThrow();
});

test('a variable is told with its file, and a mixin or function with its parameters', async () => {
  const entry =
    '$gap: 1px;\n@mixin pad(\n  $x: f(")"), // across\n  $y: 0,\n) { a: b(c) }\n@function pad() { @return 1 }';
  expect(await membersOf(createSite({ [MAIN.scssPath]: entry }))).toEqual([
    { name: '$gap', kind: 'variable', detail: 'main.scss' },
    { name: 'pad', kind: 'mixin', detail: '($x: f(")"), $y: 0)' },
    { name: 'pad', kind: 'function', detail: '()' },
  ]);
});

test('the indented syntax is read too', async () => {
  const site = createSite({
    [MAIN.scssPath]: '@use "a";',
    'scss/a/_index.sass': '@forward "b" as b-*\n@import c\n$a: 1\n=old($x)\n  $local: 1\n@mixin new\n  a: b\n',
    'scss/a/_b.sass': '@function f($x)\n  @return $x\n',
    'scss/a/_c.sass': '$c: 1\n',
  });
  expect(await namesOf(site)).toEqual(['a.$a', 'a.$c', 'a.b-f', 'a.new', 'a.old']);
});

test('a loop, a missing file and a broken one cost only their own members', async () => {
  const site = createSite({
    [MAIN.scssPath]: '@import "gone", "broken", "loop";\n$own: 1;',
    'scss/_broken.scss': '$broken: 1; a {',
    'scss/_loop.scss': '@import "main";\n$loop: 1;',
  });
  expect(await namesOf(site)).toEqual(['$loop', '$own']);
  expect(await namesOf(createSite({}))).toEqual([]);
});

test('files outside the read boundary give nothing away', async () => {
  const site = createSite({ [MAIN.scssPath]: '@import "../../outside", "link";\n$own: 1;' });
  site.write('../_outside.scss', '$password: 1;');
  site.link('scss/_link.scss', '../_outside.scss');
  expect(await namesOf(site)).toEqual(['$own']);
});

test('an edit shows in the next answer', async () => {
  const site = createSite({ [MAIN.scssPath]: '$old: 1;' });
  const app = await site.host();
  await app.inject({ url: URL, headers: ADMIN });
  site.write(MAIN.scssPath, '$newer: 1;');
  expect((await app.inject({ url: URL, headers: ADMIN })).json().members).toMatchObject([{ name: '$newer' }]);
});

test('Bootstrap is found in its package', async () => {
  const site = createSite({ [MAIN.scssPath]: '@use "bootstrap/scss/bootstrap" as bs;' });
  site.linkPackages();
  const names = await namesOf(site);
  expect(names).toEqual(expect.arrayContaining(['bs.$primary', 'bs.media-breakpoint-up', 'bs.tint-color']));
  expect(names).not.toContain('bs._assert-ascending');
});

test('the route is for admins, and names a pair that it does not know', async () => {
  const app = await createSite().host();
  const codeOf = async (url, headers) => (await app.inject({ url, headers })).json().code;
  expect((await app.inject(URL)).statusCode).toBe((await app.inject('/admin/scss/api/state')).statusCode);
  expect((await app.inject(URL)).json()).not.toHaveProperty('members');
  expect(await codeOf('/admin/scss/api/members?cssPath=css/other.css', ADMIN)).toBe('UNKNOWN_PAIR');
  expect(await codeOf('/admin/scss/api/members', ADMIN)).toBe('INVALID_INPUT');
});
