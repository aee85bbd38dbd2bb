import { expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const BEFORE = '$main: #123456; a { color: $main } b { color: $main }';
const USES = 'a { color: $brand } b { color: $brand }';
const KEPT = `a{color:${PINK}}b{color:${PINK}}`;
const REUSED = `$brand: #123456; $main: #eeeeee; ${USES} footer { color: $main }`;

async function updated(after, before = BEFORE, name = '$main') {
  const it = await designed(before);
  await it.set(name, PINK);
  it.site.write(MAIN.scssPath, after);
  return it;
}

test.each([
  ['its name is left as an alias', `$brand: #123456; $main: $brand; ${USES}`, KEPT],
  ['its name is given to something else', REUSED, `${KEPT}footer{color:#eee}`],
  ['its name and its default change', `$brand: #654321; ${USES}`, KEPT],
  [
    'it moves into a map',
    `@use "sass:map"; $all: (one: #123456); ${USES.replaceAll('$brand', 'map.get($all, one)')}`,
    KEPT,
  ],
  [
    'it now comes from a palette',
    `$blue: #654321; $brand: $blue; ${USES} i { color: $blue }`,
    `${KEPT}i{color:#654321}`,
  ],
])('an override follows its declarations when %s', async (_, after, expected) => {
  const { css, warnings } = await updated(after);
  expect([await css(), await warnings()]).toEqual([expected, []]);
});

test('an override that has followed takes one run of Sass for the next edit, also on a site with nothing cached', async () => {
  const [first, second] = [await hosted(BEFORE), await hosted(`${REUSED} p { top: 0 }`)];
  await first.set('$main', PINK);
  first.site.write(MAIN.scssPath, REUSED);
  await first.css();
  await second.call('POST', 'import', (await first.call('GET', 'export')).json().transfer);
  const runs = countRuns();
  for (const { site } of [first, second]) site.write(MAIN.scssPath, `${REUSED} i { top: 0 }`);
  const expected = `${KEPT}footer{color:#eee}i{top:0}`;
  expect([await first.css(), await second.css(), runs()]).toEqual([expected, expected, 2]);
});

test.each([
  ['the update is taken back', `${BEFORE} // Again`, KEPT],
  ['the token is renamed again', `$key: #123456; ${USES.replaceAll('$brand', '$key')}`, KEPT],
  ['the new name is given away too', `${BEFORE} $brand: #eeeeee; i { color: $brand }`, `${KEPT}i{color:#eee}`],
  ['the new name cannot take a colour', `${BEFORE} $brand: 1px; i { top: $brand * 2 }`, `${KEPT}i{top:2px}`],
  [
    'its selectors are renamed',
    '$brand: #123456; $main: #eeeeee; i { color: $brand } footer { color: $main }',
    `i{color:${PINK}}footer{color:#eee}`,
  ],
])('an override that has followed keeps its declarations when %s', async (_, next, expected) => {
  const { site, css, warnings } = await updated(REUSED);
  await css();
  site.write(MAIN.scssPath, next);
  expect([await css(), await warnings()]).toEqual([expected, []]);
});

test('the token that an override has left can get one of its own, and the first can get a new value', async () => {
  const { css, set, warnings } = await updated(REUSED);
  await css();
  expect(await set('$main', 'tan')).toBe(`${KEPT}footer{color:tan}`);
  expect(await set('$brand', 'red')).toBe('a{color:red}b{color:red}footer{color:tan}');
  expect(await warnings()).toEqual([]);
});

test('a custom property is judged by its uses', async () => {
  const { css } = await updated(
    ':root { --brand: #123456; --main: var(--brand) } a { color: var(--brand) }',
    ':root { --main: #123456 } a { color: var(--main) }',
    '--main',
  );
  expect(await css()).toMatch(new RegExp(`--brand: ?${PINK};--main: ?var`));
});

test('five overrides of one save follow five later assignments', async () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const [set, use] = [
    (value) => names.map((name) => `$${name}: ${value};`),
    names.map((name) => `${name} { top: $${name} }`),
  ];
  const { site, theme, add, css } = await designed([...set('1px'), ...use].join('\n'));
  const expected = await add(Object.fromEntries((await theme.tokens()).map(({ id }, at) => [id, `${at + 10}px`])));
  site.write(MAIN.scssPath, [...set('1px'), ...set('2px'), ...use].join('\n'));
  expect(await css()).toBe(expected);
});

test('an override rests if no token decides its declarations, and can be set again where it is', async () => {
  const { theme, css, warnings, idOf } = await updated(
    '$main: #123456; a { color: red } b { color: red } i { color: $main }',
  );
  expect(await css()).toBe('a{color:red}b{color:red}i{color:#123456}');
  expect(await warnings()).toMatchObject([{ advice: { code: 'OVERRIDE_DISPLACED' } }]);
  const { orphans } = await (await theme.tokenIndex()).list(theme.snapshot, '');
  expect(orphans).toMatchObject([{ name: '$main', candidates: [{ name: '$main' }, { name: '#ff0000' }] }]);
  await theme.updateSettings({ overrides: {} });
  await theme.updateSettings({ overrides: { [await idOf('$main')]: PINK } });
  expect([await css(), await warnings()]).toEqual([`a{color:red}b{color:red}i{color:${PINK}}`, []]);
});

test("an override whose name, default and declarations are all gone can be moved to Brand's colour", async () => {
  const { theme, css, warnings } = await updated('$brand: #e65100; $gap: 1px; p { background: $brand; top: $gap }');
  expect([await css(), (await warnings()).length]).toEqual(['p{background:#e65100;top:1px}', 1]);
  const { orphans } = await (await theme.tokenIndex()).list(theme.snapshot, '');
  expect(orphans).toMatchObject([{ name: '$main', candidates: [{ name: '$brand' }] }]);
});

test.each([
  ['a new default', BEFORE.replace('#123456', '#654321')],
  ['new uses', `${BEFORE} i { color: $main } p { color: $main } q { color: $main }`],
  ['renamed selectors', '$main: #123456; i { color: $main }'],
  ['one use in another colour', '$main: #123456; a { color: $main } b { color: red }'],
])('%s raises no alarm, and takes one run of Sass', async (_, after) => {
  const { css, warnings } = await updated(after);
  const runs = countRuns();
  expect(await css()).toContain(PINK);
  expect([runs(), await warnings()]).toEqual([1, []]);
});

test('a save takes one run of Sass, also if it takes over what another override decided', async () => {
  const { add, idOf, warnings } = await designed(
    '$main: red; $link: $main; a { color: $link } b { color: $link } i { color: $main }',
  );
  const [main, link] = [await idOf('$main'), await idOf('$link')];
  const runs = countRuns();
  await add({ [main]: PINK });
  expect(await add({ [link]: 'tan' })).toBe(`a{color:tan}b{color:tan}i{color:${PINK}}`);
  expect([runs(), await warnings()]).toEqual([2, []]);
});

test("a look's override follows too", async () => {
  const { site, theme, idOf } = await designed(BEFORE);
  await theme.saveLook('sale', { changes: { overrides: { [await idOf('$main')]: PINK } } });
  site.write(MAIN.scssPath, REUSED);
  await theme.compile();
  const [, { build }] = [...theme.snapshot.stored.outputs].find(([cssPath]) => cssPath.includes('.look-'));
  expect(String(await theme.store.content(build.files[0].hash)).trim()).toBe(`${KEPT}footer{color:#eee}`);
});

test('a site with nothing cached gets the same CSS from an export', async () => {
  const [first, second] = [await hosted(BEFORE), await hosted(REUSED)];
  await first.set('$main', PINK);
  const imported = await second.call('POST', 'import', (await first.call('GET', 'export')).json().transfer);
  expect(imported.statusCode).toBe(200);
  expect(await second.css()).toBe(`${KEPT}footer{color:#eee}`);
});

test('an older anchor gains its footprint, and the URL stays', async () => {
  const { site, theme, css } = await updated(`${BEFORE} // An edit`);
  const [{ url }] = await theme.compile();
  const anchors = Object.entries(theme.snapshot.design.anchors).map(([id, { footprints: _, ...old }]) => [id, old]);
  await theme.store.configure(() => ({ settings: { anchors: Object.fromEntries(anchors) } }));
  await theme.refresh();
  expect(await theme.compile()).toMatchObject([{ url }]);
  site.write(MAIN.scssPath, REUSED);
  expect(await css()).toBe(`${KEPT}footer{color:#eee}`);
});

test('an override does not land in a second stylesheet that gets its name', async () => {
  const second = { scssPath: 'scss/footer.scss', cssPath: 'css/footer.css' };
  const filesWith = (link, footer) => ({
    [MAIN.scssPath]: `@use "vars"; a { color: vars.$${link} }`,
    [second.scssPath]: `@use "vars"; footer { color: vars.$${footer} }`,
    'scss/_vars.scss': `$${link}: #123456; $${footer}: #eeeeee;`,
  });
  const { site, set, css, warnings } = await designed('', filesWith('main', 'grey'), {}, [MAIN, second]);
  await set('$main', PINK);
  for (const [file, text] of Object.entries(filesWith('brand', 'main'))) site.write(file, text);
  expect([await css(), site.read(second.cssPath).trim()]).toEqual([`a{color:${PINK}}`, 'footer{color:#eee}']);
  await set('$main', 'tan');
  expect([site.read(second.cssPath).trim(), await warnings()]).toEqual(['footer{color:tan}', []]);
});
