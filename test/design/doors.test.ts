import { expect, test } from 'vitest';
import { designed, hosted } from '../support/design.ts';
import { MAIN } from '../support/site.ts';

const THEME = `$hex: #123456; $named: #234567; $pasted: #345678; $size: 1rem; $spaced: 2px; $comma: 2rem; $height: 1.5; $font: Georgia, serif;
$line: 1px; $preset: 1rem !default; :root { --fluid: 1rem } b { border: $line solid; width: $preset; height: var(--fluid) }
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
/** Each token, a value that is refused for it, and a part of the reason. */
const WRONG = [
  ['$hex', 'bleu', 'Enter a colour'],
  ['$hex', 'cmyk(0, 83, 26, 16)', 'such as #123456'],
  ['$hex', 'null', 'leaves out'],
  ['$size', '1,200px', '1200px or 1.2px'],
  ['$size', '2', '2px or 2rem'],
  ['$line', '-1px', 'border: -1px solid'],
  ['--fluid', 'clamp(1rem, 2vw+1rem, 3rem)', '2vw+1rem'],
];
const CUSTOM = ["/* it's */ .x\u00a0{ content:\u2009'a\u00a0b' }", "/* it's */ .x { content: 'a\u00a0b' }"];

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

test.each(Object.entries(DOORS))('%s reads values as every other door does', async (_, door) => {
  const it = await hosted(THEME);
  const ids = await Promise.all(VALUES.map(([token]) => it.idOf(token)));
  const column = (at) => Object.fromEntries(VALUES.map((row, index) => [ids[index], row[at]]));
  const typed = { overrides: column(1), variables: { preset: '18' }, customScss: { [MAIN.cssPath]: CUSTOM[0] } };
  expect(await door(it, typed)).toMatchObject({
    overrides: column(2),
    variables: { preset: '18px' },
    customScss: { [MAIN.cssPath]: CUSTOM[1] },
  });

  for (const [token, value, reason] of WRONG) {
    const id = await it.idOf(token);
    const fields = { [`overrides.${id}`]: expect.stringContaining(reason) };
    await expect(door(it, { overrides: { [id]: value } }), value).rejects.toMatchObject({ fields });
  }
  const fields = { 'variables.preset': expect.stringContaining('such as 1rem') };
  await expect(door(it, { variables: { preset: 'wide' } })).rejects.toMatchObject({ fields });
});

test('an export of an earlier release opens whole, and its wrong value is no example and blocks no other change', async () => {
  const { call, theme, css, warnings } = await hosted('$a: 1px !default; $b: 1px !default; a { top: $a; left: $b }');
  await answered(await call('POST', 'import', { format: 3, settings: { variables: { a: 'wide', b: '1,200px' } } }));
  expect((await stored(theme)).variables).toEqual({ a: 'wide', b: '1,200px' });
  await css();
  expect(await warnings('VALUE_INVALID')).toHaveLength(2);

  await theme.updateSettings({ variables: { a: 'wide', b: '2px' } });
  const fields = { 'variables.b': expect.stringContaining('such as 1px') };
  await expect(theme.updateSettings({ variables: { a: 'wide', b: 'wide' } })).rejects.toMatchObject({ fields });
});

test('an import into an empty site reads values by the pairs that it brings, and keeps a wrong one with a warning', async () => {
  const scss = '$a: #123456 !default; $b: 1px !default; a { color: $a; top: $b }';
  const file = { pairs: [MAIN], settings: { variables: { a: '336699', b: 'wide' } } };
  const { call, theme, css, warnings } = await hosted(scss);
  await theme.setPairs([]);
  await answered(await call('POST', 'import', file));
  expect((await stored(theme)).variables).toEqual({ a: '#336699', b: 'wide' });
  expect(await css()).toContain('color:#369');
  expect(await warnings('VALUE_INVALID')).toMatchObject([{ params: { declaration: 'top: wide' } }]);
});

test('only a trial refuses a value that stops the compile', async () => {
  const { theme } = await designed('$a: 1px !default; $b: 1px !default; a { top: $a + 1px; left: $b }');
  const variables = { a: '1s', b: '2' };
  await expect(theme.updateSettings({ variables }, { trial: true })).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  await theme.updateSettings({ variables });
  expect((await stored(theme)).variables).toEqual({ a: '1s', b: '2px' });
});

test('custom SCSS from code loses its no-break spaces too', async () => {
  const { css } = await designed('a { b: c }', {}, { customScss: { [MAIN.cssPath]: CUSTOM[0] } });
  expect(await css()).toContain('.x{content:"a\u00a0b"}');
});
