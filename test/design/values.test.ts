import { describe, expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const THEME = `$size: 1rem; $radius: 4px; $inset: 2px; $color: #123456; $font: Georgia, serif; $height: 1.5; $tick: #123456; $gap: 1rem;
:root { --pad: 4px; --font: #{$font} }
a { font-size: $size; border-radius: $radius; width: calc(1rem - #{$inset}); color: $color; line-height: $height; gap: $gap + 1rem }
b { font-family: $font; padding: var(--pad); background: url("data:image/svg+xml,%3csvg fill='#{$tick}'/%3e"); zoom: 1 1 }
i { font-family: var(--font) }`;

async function typing(scss = THEME) {
  const it = await hosted(scss);
  async function type(name, value, path = 'design/preview') {
    const id = await it.idOf(name);
    const body = (await it.call('POST', path, { changes: { overrides: { [id]: value } } })).json();
    return {
      read: body.changes?.overrides[id],
      css: body.previews?.[0]?.css,
      refusal: body.fields?.[`overrides.${id}`],
    };
  }
  return { ...it, type };
}

test('a draft’s CSS can be had before its values are checked, and the check then runs no Sass again', async () => {
  const { call, idOf } = await typing();
  const id = await idOf('$color');
  const preview = (value, cssOnly) =>
    call('POST', 'design/preview', { changes: { overrides: { [id]: value } }, cssOnly });
  const runs = countRuns();
  const [{ css }] = (await preview(PINK, true)).json().previews;
  expect(css).toContain(`color:${PINK}`);
  const [checked] = (await preview(PINK, false)).json().previews;
  expect([checked.css, checked.diff.rules[0].path]).toEqual([css, ['a']]);
  expect(runs()).toBe(1);

  expect((await preview('12px', true)).json().previews[0].css).toContain('color:12px');
  expect((await preview('12px', false)).json().fields).toHaveProperty([`overrides.${id}`]);
});

test('what has one plain meaning is corrected', async () => {
  const { type } = await typing();
  const cases = [
    ['$size', '18', '18px'],
    ['$size', '1.2', '1.2rem'],
    ['$size', '18 px', '18px'],
    ['$size', '1,2rem', '1.2rem'],
    ['$radius', '6', '6px'],
    ['$inset', '0', '0px'],
    ['$gap', '24', '24'],
    ['$size', '0,875rem', '0.875rem'],
    ['$height', '1,4', '1.4'],
    ['--pad', '18', '18px'],
    ['$color', 'light blue', 'lightblue'],
    ['$color', '51, 102, 153', 'rgb(51, 102, 153)'],
    ['$color', 'rbga(0,0,0,.5)', 'rgba(0,0,0,.5)'],
    ['$color', '336699', '#336699'],
    ['$color', '#f00;', '#f00'],
    ['$font', 'Arial Black', '"Arial Black"'],
    ['$font', 'Source Sans 3, sans-serif', '"Source Sans 3", sans-serif'],
  ];
  for (const [name, typed, read] of cases)
    expect([name, typed, (await type(name, typed)).read]).toEqual([name, typed, read]);
});

test('the rest is refused at its field, with a value that works', async () => {
  const { type } = await typing();
  const cases = [
    ['$size', '8pz', '1rem'],
    ['$size', '2', '2px or 2rem'],
    ['$height', '1,250', '1250 or 1.25'],
    ['$radius', 'round', '4px'],
    ['$radius', '-4px', '4px'],
    ['--pad', 'wide', '4px'],
    ['$color', 'grün', '#336699'],
    ['$color', '12px', '#123456'],
    ['$color', 'darkn(red, 5%)', '#123456'],
    ['$gap', '120%', '1.2rem'],
  ];
  for (const [name, typed, example] of cases)
    expect([typed, (await type(name, typed, 'design')).refusal]).toEqual([typed, expect.stringContaining(example)]);
});

test('valid modern CSS is taken as it is', async () => {
  const { type } = await typing();
  const cases = {
    $color: [
      'oklch(from red l c h)',
      'color-mix(in oklab, red 40%, blue)',
      'light-dark(#000, #fff)',
      'var(--elsewhere)',
      'CanvasText',
      'color(display-p3 1 0 0)',
      'currentColor',
      'contrast-color(red)',
      'rgb(from var(--x) r g b / 50%)',
      'darken(red, 5%)',
    ],
    $size: ['clamp(1rem, 2cqi + 1px, 3rem)', '2dvh', '1rlh', 'round(up, 1.3em, 1px)', 'larger', 'calc(2 * 1rem - 2px)'],
    $radius: ['0', '50%', '1px 2px'],
    $font: ['system-ui', 'Times New Roman, serif', '-apple-system, "Segoe UI"'],
  };
  for (const [name, values] of Object.entries(cases)) {
    for (const value of values)
      expect([name, await type(name, value)]).toMatchObject([name, { read: value, refusal: undefined }]);
  }
});

test("what Sass's interpolation would spoil reaches the CSS whole", async () => {
  const { type } = await typing();
  expect((await type('$font', '"Baloo 2", serif')).css).toMatch(/--font: ?"Baloo 2", ?serif/);
  expect((await type('$tick', PINK)).css).toContain("fill='%23e91e63'");
});

test('values are judged while the saved custom SCSS is broken', async () => {
  const { theme, type } = await typing();
  await theme.updateSettings({ customScss: { [MAIN.cssPath]: 'a { b: $no }' } });
  expect((await type('$radius', 'round', 'design')).refusal).toContain('border-radius: round');
  expect((await type('$radius', '9px', 'design')).refusal).toBeUndefined();
});

test('one bad value among 100 is found in at most 16 compiles', async () => {
  const names = Array.from({ length: 100 }, (_, at) => `v${at}`);
  const { call } = await hosted(
    names.map((name) => `$${name}: 1px !default; .${name} { width: $${name} + 1px }`).join('\n'),
  );
  const variables = Object.fromEntries(names.map((name) => [name, name === 'v61' ? '2em' : '2px']));
  await call('GET', 'tokens');
  const runs = countRuns();
  expect(Object.keys((await call('POST', 'design', { changes: { variables } })).json().fields)).toEqual([
    'variables.v61',
  ]);
  expect(runs()).toBeLessThanOrEqual(16);
});

describe('a value that no trial has seen in this theme', () => {
  test('is published with a warning for as long as it is invalid, and the theme is not blamed for its own hacks', async () => {
    const { site, theme, css, warnings } = await designed('$size: 1rem !default; a { font-size: $size; zoom: 1 1 }');
    site.write(MAIN.scssPath, '$size: 1 !default; a { order: $size }');
    await theme.updateSettings({ variables: { size: '18' } });
    site.write(MAIN.scssPath, '$size: 1rem !default; a { font-size: $size; zoom: 1 1 }');
    expect(await css()).toContain('font-size:18;');
    const warned = [{ params: { declaration: 'font-size: 18', selector: 'a' } }];
    expect(await warnings('VALUE_INVALID')).toMatchObject(warned);
    site.write(MAIN.scssPath, `${site.read(MAIN.scssPath)} b { color: 5px }`);
    await css();
    expect(await warnings('VALUE_INVALID')).toMatchObject(warned);
    await theme.updateSettings({ variables: { size: '18px' } });
    await css();
    expect(await warnings('VALUE_INVALID')).toEqual([]);
  });

  test('is warned of in the first build too, also through a custom property', async () => {
    const { warnings } = await designed(
      '$x: 1px !default; :root { --x: #{$x} } a { margin: var(--x) }',
      {},
      { variables: { x: '5' } },
    );
    expect(await warnings('VALUE_INVALID')).toMatchObject([{ params: { declaration: 'margin: 5' } }]);
  });
});

describe('custom SCSS', () => {
  test('loses its pasted no-break spaces, except in strings', async () => {
    const { site, call } = await typing('a { b: c }');
    await call('POST', 'design?publish=true', {
      changes: { customScss: { [MAIN.cssPath]: '.x\u00a0{\n\u00a0\u00a0content:\u00a0"a\u00a0b" }' } },
    });
    expect(site.read()).toContain('.x{content:"a\u00a0b"}');
  });

  test('gets a hint for each declaration that browsers ignore, and is saved all the same', async () => {
    const { call, theme } = await typing();
    const text = `.x { colour: red;
      margin: 10; zzz: $size;
      font: { size: 1rem }; top: $size; left: 1px + 2px; color: darken(red, 5%); -moz-any: 1; --any: 1 1;
      width: calc(1px + 2vw) !important; a:hover { text-wrap: balance } }
      @font-face { src: url(a.woff2); font-weight: 100 900 }`;
    const changes = { customScss: { [MAIN.cssPath]: text } };
    expect((await call('POST', 'design/preview', { changes })).json().hints[MAIN.cssPath]).toEqual([
      { line: 1, property: 'colour', value: 'red', wrong: 'property', meant: 'color' },
      { line: 2, property: 'margin', value: '10', wrong: 'value' },
      { line: 2, property: 'zzz', value: '$size', wrong: 'property' },
    ]);
    await call('POST', 'design', { changes });
    expect((await theme.state()).settings).toMatchObject(changes);
  });

  test('that sets a variable to no effect is told so, with the token that was meant', async () => {
    const { call, idOf, warnings } = await typing();
    const changes = { customScss: { [MAIN.cssPath]: '$color: red;\n$mine: 1px;\n.x { top: $mine }' } };
    const { idle } = (await call('POST', 'design/preview', { changes })).json();
    expect(idle).toMatchObject([{ name: '$color', value: 'red', line: 1, tokenId: await idOf('$color') }]);
    await call('POST', 'design?publish=true', { changes });
    expect(await warnings('CUSTOM_VARIABLE_IDLE')).toMatchObject([{ params: { name: '$color' } }]);
  });

  test.each([
    ['.x { top: gap() }', 0],
    ['.x:not(.y) { top: calc(1px + 1em) }', 1],
  ])('that sets a variable before %s gets %i warnings', async (rule, count) => {
    const { call, warnings } = await typing('$gap: 1px; @function gap() { @return $gap } a { top: gap() }');
    await call('POST', 'design?publish=true', { changes: { customScss: { [MAIN.cssPath]: `$gap: 2px;\n${rule}` } } });
    expect(await warnings('CUSTOM_VARIABLE_IDLE')).toHaveLength(count);
  });
});
