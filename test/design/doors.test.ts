import { expect, test } from 'vitest';
import { designed, hosted } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const THEME = `$hex: #123456; $named: #234567; $pasted: #345678; $size: 1rem; $spaced: 2px; $comma: 2rem; $height: 1.5; $font: Georgia, serif;
a { color: $hex; background: $named; border-color: $pasted; font-size: $size; top: $spaced; left: $comma; line-height: $height; font-family: $font }`;

/** Each token, what is typed for it, and what is stored. */
const VALUES = [
  ['$hex', '336699', '#336699'],
  ['$named', 'light blue', 'lightblue'],
  ['$pasted', '#f00;', '#f00'],
  ['$size', '18', '18px'],
  ['$spaced', '18\u00a0px', '18px'],
  ['$comma', '1,2rem', '1.2rem'],
  ['$height', '2', '2'],
  ['$font', 'Arial Black', '"Arial Black"'],
];
const CUSTOM = ['.x\u00a0{ content:\u00a0"a\u00a0b" }', '.x { content: "a\u00a0b" }'];

const stored = async (theme) => (await theme.state()).settings;
const inLook = async (theme) => (await theme.looks())[0].changes;
const answered = (response) => (response.statusCode < 400 ? response.json() : Promise.reject(response.json()));

/** Each door takes changes, and gives them as it has read them. */
const DOORS = {
  'a preview': async ({ call }, changes) => (await answered(await call('POST', 'design/preview', { changes }))).changes,
  'a save': async ({ call }, changes) => (await answered(await call('POST', 'design', { changes }))).settings,
  'a look': ({ theme }, changes) => theme.saveLook('Test', { changes }).then(() => inLook(theme)),
  'updateSettings with a trial': ({ theme }, changes) =>
    theme.updateSettings(changes, { trial: true }).then(() => stored(theme)),
  updateSettings: ({ theme }, changes) => theme.updateSettings(changes).then(() => stored(theme)),
  'an import': async ({ call }, settings) => (await answered(await call('POST', 'import', { settings }))).settings,
  'an imported look': async ({ theme, call }, changes) => {
    await answered(await call('POST', 'import', { looks: [{ name: 'Test', changes }] }));
    return inLook(theme);
  },
};

test.each(Object.entries(DOORS))('%s reads values as every other door does', async (name, door) => {
  const it = await hosted(THEME);
  const ids = await Promise.all(VALUES.map(([token]) => it.idOf(token)));
  const column = (at) => Object.fromEntries(VALUES.map((row, index) => [ids[index], row[at]]));
  expect(await door(it, { overrides: column(1), customScss: { [MAIN.cssPath]: CUSTOM[0] } })).toMatchObject({
    overrides: column(2),
    customScss: { [MAIN.cssPath]: CUSTOM[1] },
  });

  const wrong = { overrides: { [ids[0]]: 'bleu' } };
  if (name.includes('import')) expect(await door(it, wrong)).toMatchObject(wrong);
  else {
    const fields = { [`overrides.${ids[0]}`]: expect.stringContaining('Enter a colour') };
    await expect(door(it, wrong)).rejects.toMatchObject({ fields });
  }
});

test('an import reads values by the pairs that it brings, and keeps a wrong one with a warning', async () => {
  const scss = '$a: #123456 !default; $b: 1px !default; a { color: $a; top: $b }';
  const file = { pairs: [MAIN], settings: { variables: { a: '336699', b: 'wide' } } };
  const { call, theme, css, warnings } = await hosted(scss);
  await theme.setPairs([]);
  await answered(await call('POST', 'import', file));
  expect((await stored(theme)).variables).toEqual({ a: '#336699', b: 'wide' });
  expect(await css()).toContain('color:#369');
  expect(await warnings('VALUE_INVALID')).toMatchObject([{ params: { declaration: 'top: wide' } }]);
});

test('without a trial, variables lose their paste marks and cause no compile', async () => {
  const { theme } = await designed(THEME);
  const runs = countRuns();
  await theme.updateSettings({ variables: { hex: '336699;' } });
  expect([runs(), (await stored(theme)).variables]).toEqual([0, { hex: '336699' }]);
});

test('custom SCSS from code loses its no-break spaces too', async () => {
  const { css } = await designed('a { b: c }', {}, { customScss: { [MAIN.cssPath]: CUSTOM[0] } });
  expect(await css()).toContain('.x{content:"a\u00a0b"}');
});
