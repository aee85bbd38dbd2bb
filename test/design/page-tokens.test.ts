// Overrides of what is in the site's HTML. test/browser/design/page-images.test.ts has what browsers make of them.
import postcss from 'postcss';
import { expect, test } from 'vitest';
import { hosted, PINK } from '../support/design.ts';

const THEME = '$brand: #3a6ea5; a { color: $brand }';
const LOGO = 'page|/img/logo.png';
const UPLOAD = 'uploaded("new.svg")';
const PICTURE = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"/>');
const DESIGNER = { 'x-user': 'designer' };

async function start() {
  const host = await hosted(THEME, {}, { authorizeDesigner: ({ headers }) => headers['x-user'] === 'designer' });
  const { url } = await host.theme.upload('new.svg', PICTURE);
  const save = (overrides) => host.call('POST', 'design', { changes: { overrides } }, DESIGNER);
  return { ...host, save, file: url.split('/').at(-1) };
}

test('a designer replaces a page’s image, and it is listed, exported, noted in the patch and undone', async () => {
  const { theme, call, save, css, warnings, file } = await start();
  const plain = await css();
  expect((await save({ [LOGO]: UPLOAD })).statusCode).toBe(200);
  const replaced = await css();
  expect(replaced).toContain(file);
  expect(await warnings()).toEqual([]);
  const { tokens, orphans } = (await call('GET', 'tokens')).json();
  expect([tokens.at(-1), orphans]).toMatchObject([{ id: LOGO, name: '/img/logo.png', kind: 'image' }, []]);
  await expect(theme.deleteUpload('new.svg')).rejects.toThrow(/used/);

  const other = await hosted(THEME);
  expect(
    (await other.call('POST', 'import?publish=true', (await call('GET', 'export')).json().transfer)).statusCode,
  ).toBe(200);
  expect(await other.css()).toBe(replaced);
  expect((await call('GET', 'patch')).body).toContain('because it is in the site’s HTML');

  const [entry] = await theme.activity();
  expect(entry.changes).toEqual([{ name: '/img/logo.png', from: null, to: UPLOAD }]);
  await theme.revert(entry.id);
  expect(await css()).toBe(plain);
});

test('a look replaces a page’s image for its visitors alone', async () => {
  const { app, theme, css, file } = await start();
  const look = await theme.saveLook('Winter', { changes: { overrides: { [LOGO]: UPLOAD } } });
  expect(look).toMatchObject({ isPlain: true, warnings: [] });
  const { body } = await app.inject(look.pairs[0].url);
  expect(body).toContain(file);
  expect(await css()).not.toContain(file);
});

test('a value that does not suit is refused at its field, and an id stays text', async () => {
  const { call, save, css } = await start();
  const wrong = [
    [LOGO, PINK],
    [LOGO, '$brand'],
    ['page|img/logo.png', UPLOAD],
    ['page|#3a6ea5', UPLOAD],
  ];
  for (const [id, value] of wrong) {
    const { body } = await call('POST', 'design', { changes: { overrides: { [id]: value } } });
    expect(JSON.parse(body).fields[`overrides.${id}`]).toMatch(/^\S+ is in the site’s HTML/);
  }
  expect((await save({ [LOGO]: 'url("https://elsewhere.test/a.png")' })).statusCode).toBe(403);
  expect((await save({ 'page|/"]{}*{color:red}/*\\</style>%.png': UPLOAD })).statusCode).toBe(200);
  expect(postcss.parse(await css()).nodes.map(({ type }) => type)).toEqual(['rule', 'rule', 'rule']);
});

test('an inline SVG’s old colour is a leftover, whose fix follows the token', async () => {
  const { call, idOf, add, set } = await start();
  await set('$brand', PINK);
  const find = async () =>
    (await call('POST', 'design/leftovers', { changes: {}, svgColors: ['rgb(58, 110, 165)', '#00ff00'] })).json();
  const { leftovers } = await find();
  const fix = { 'page|rgb(58, 110, 165)': `same-as("${await idOf('$brand')}")` };
  expect(leftovers).toMatchObject([{ file: 'page', token: '$brand', fix }]);
  expect(await add(fix)).toContain(`{fill:${PINK}}`);
  expect(await set('$brand', 'var(--accent)')).toContain('{fill:var(--accent)}');
  expect(await set('$brand', 'darken(#ff0000, 10%)')).toContain('{fill:#cc0000}');
  expect(await find()).toEqual({ leftovers: [] });
});

test('a hero that a mixin gets as a string is the theme’s own image', async () => {
  const { theme, set } = await hosted(
    `@mixin vendor($value) { background-image: #{$value} } a { @include vendor('url("../img/hero.jpg")') }`,
  );
  const { value } = await theme.upload('new.svg', PICTURE);
  expect(await set(({ kind }) => kind === 'image', value)).toMatch(/^a{background-image:url\("..\/theme-scss-uploads/);
});
