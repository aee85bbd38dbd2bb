import { describe, expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { MAIN } from '../support/site.ts';

const OLD = /3a6ea5|58,? ?110,? ?165/i;
const THEME = `$brand: #3a6ea5;
$accent: #3A6EA5;
$blue: #3a6ea5;
:root { --brand-rgb: 58, 110, 165; --ring: rgb(58 110 165 / 50%) }
@mixin tint($color) { color: mix($color, white) }
@mixin unused { color: #3a6ea5 }
a { color: $brand; fill: $accent; stroke: $blue; &:hover { color: #2e5884 } }
.literal { border: 1px solid #3a6ea5; outline-color: #3a6ea566 }
.alpha { background: rgba(58, 110, 165, .4) }
.argument { @include tint(#3a6ea5) }
.icon { background: url("data:image/svg+xml,%3csvg fill='%233a6ea5'/%3e") }
.alert-info { color: #3a6ea5 }
.other { color: #a53a3a; background: #6b7280 } .btn-facebook { color: #3b6aa8 } // #3a6ea5
.quote { content: "see #3a6ea5 here" }`;

const fixesOf = (leftovers) => Object.assign({}, ...leftovers.map(({ fix }) => fix));

test('what is shown of a long line or a long value ends in an ellipsis, and a line keeps its words whole', async () => {
  const margins = 'margin-inline-start: 1px; '.repeat(4);
  const shadows = Array(20).fill('0 0 1px black').join(',\n    ');
  const { theme, set } = await designed(`$brand: #3a6ea5; $glow: ${shadows};\r
    a { color: $brand; box-shadow: $glow }\r
    b { ${margins}color: #3a6ea5; ${margins}}`);
  await set('$brand', PINK);
  expect((await theme.leftovers()).map(({ context }) => context)).toEqual([
    `…${'margin-inline-start: 1px; '.repeat(2)}color: #3a6ea5; margin-inline-start: 1px; margin-inline-start: 1px;…`,
  ]);
  await set('$glow', 'none');
  const [{ changes }] = await theme.history(MAIN.cssPath);
  expect(changes).toMatchObject([{ from: expect.stringMatching(/^0 0 1px black, .{100,200}…$/), to: 'none' }]);
});

describe('after a colour is changed', () => {
  test('each place that still puts it into the CSS is listed, with a mark where it may mean something else', async () => {
    const { theme, set } = await designed(THEME);
    expect(await theme.leftovers()).toEqual([]);
    await set('$brand', PINK);
    const leftovers = await theme.leftovers();
    expect(leftovers.map(({ line, value, doubt, kind }) => [line, value, doubt ?? kind].join(' '))).toEqual([
      '2 #3A6EA5 color',
      '3 #3a6ea5 palette',
      '4 58, 110, 165 color',
      '4 58 110 165 color',
      '7 #2e5884 shade',
      '8 #3a6ea5 color',
      '8 #3a6ea566 color',
      '9 58, 110, 165 color',
      '10 #3a6ea5 color',
      '11 %233a6ea5 color',
      '12 #3a6ea5 status',
    ]);
    expect(leftovers[0]).toMatchObject({
      file: MAIN.scssPath,
      token: '$brand',
      context: '$accent: #3A6EA5;',
    });
  });

  test('the fixes leave no spelling of it, edit no source, and follow the next change and the reset', async () => {
    const { site, theme, set, add, css, idOf, warnings } = await designed(THEME);
    const original = await css();
    await set('$brand', PINK);
    const fixed = await add(fixesOf(await theme.leftovers()));
    expect(fixed.replace('see #3a6ea5', '')).not.toMatch(OLD);
    for (const part of ['233, 30, 99', "fill='%23e91e63'", 'rgba(233,30,99,.4)', '#a53a3a', '#6b7280'])
      expect(fixed).toContain(part);
    expect([fixed.includes('#2e5884'), await theme.leftovers(), await warnings(), site.read(MAIN.scssPath)]).toEqual([
      false,
      [],
      [],
      THEME,
    ]);

    const next = await set('$brand', '#008800');
    expect(next).not.toMatch(/e91e63|233, ?30/);
    expect(next).toContain('rgba(0,136,0,.4)');
    expect(await add({ [await idOf('$brand')]: null })).toBe(original);
  });

  test.each([0, 1, 2])(
    'a picture in base64 is recoloured, and keeps the rest of its bytes (shifted by %i)',
    async (shift) => {
      const picture = (a, b, c) =>
        `<svg${' '.repeat(shift)}><title>Grün</title><use href="#36a"/><a fill="${a}" style="stroke:${b}" color='${c}'/></svg>`;
      const url = `data:image/svg+xml;base64,${Buffer.from(picture('#3366AA', '#36a', 'rgb(51,102,170)')).toString('base64')}`;
      const { theme, set, add } = await designed(
        `$brand: #3366aa; $icon: url("${url}"); a { color: $brand; mask: $icon; background: url(${url}) }
      @mixin unused { background: url(${url}) }`,
      );
      await set('$brand', PINK);
      const leftovers = await theme.leftovers();
      expect(leftovers.map(({ value }) => value)).toEqual(Array(2).fill(['#3366AA', '#36a', 'rgb(51,102,170)']).flat());
      expect(leftovers[0].context).toContain('<a fill="#3366AA"');

      const picturesIn = (css) =>
        css.match(/(?<=base64,)[^")]+/g).map((data) => Buffer.from(data, 'base64').toString());
      expect(picturesIn(await add(fixesOf(leftovers)))).toEqual(Array(2).fill(picture(PINK, PINK, `${PINK}  `)));
      expect(await theme.leftovers()).toEqual([]);
      expect(picturesIn(await set('$brand', 'navy'))).toEqual(Array(2).fill(picture('navy', 'navy', 'navy  ')));
    },
  );

  test('a fix stays on its place when the theme gains the same literal above it', async () => {
    const { site, theme, set, add, css } = await designed('$brand: #3a6ea5; a { color: $brand } .x { color: #3a6ea5 }');
    await set('$brand', PINK);
    await add(fixesOf(await theme.leftovers()));
    site.write(MAIN.scssPath, `.new { color: #3a6ea5 } ${site.read(MAIN.scssPath)}`);
    expect(await css()).toBe(`.new{color:#3a6ea5}a{color:${PINK}}.x{color:${PINK}}`);
  });

  test('by a preset or to a computed value, across modules, the fixes work too', async () => {
    const files = {
      'scss/_kit.scss': '$brand: #3a6ea5 !default; a { color: $brand }',
      'scss/_card.sass': '.card\n  color: #3a6ea5',
    };
    const { theme, add } = await designed('@use "kit"; @use "card";', files);
    await theme.updateSettings({ variables: { brand: 'mix(red, blue)' } });
    const [, first, second] = /color:(.*?)}.*color:(.*?)}/.exec(await add(fixesOf(await theme.leftovers())));
    expect([second, OLD.test(second)]).toEqual([first, false]);
  });

  test('in a draft, the leftovers are there before anything is saved; those in custom SCSS have no fix', async () => {
    const { theme, call, idOf } = await hosted('$brand: #3a6ea5; a { color: $brand } .x { color: #3a6ea5 }');
    const changes = {
      overrides: { [await idOf('$brand')]: PINK },
      customScss: { [MAIN.cssPath]: '.y { color: #3a6ea5 }' },
    };
    const { leftovers } = (await call('POST', 'design/leftovers', { changes })).json();
    expect(leftovers).toMatchObject([
      { file: MAIN.scssPath, fix: {} },
      { file: MAIN.cssPath, fix: null },
    ]);
    expect(await theme.leftovers()).toEqual([]);
  });
});

describe('after a font is changed', () => {
  const RULES =
    '$font: "Open Sans", sans-serif; $title: "Open Sans"; body { font-family: $font } h1 { font-family: $title } .x { font: bold 1em "Open Sans", Arial }';
  const URL = 'https://fonts.example.test/css?family=Open+Sans:400,700';

  test.each([`@import url("${URL}");`, `@import "${URL}";`, `$path: "${URL}"; @import url("#{$path}");`])(
    '%s goes with its last use, and comes back with it',
    async (rule) => {
      const { theme, set, add, css, idOf } = await designed(`${rule} ${RULES}`);
      const original = await css();
      await set('$font', 'Georgia, serif');
      const leftovers = await theme.leftovers();
      expect(leftovers).toHaveLength(3);
      expect(await add(leftovers.at(-1).fix)).toBe(
        'body{font-family:Georgia,serif}h1{font-family:Georgia,serif}.x{font:bold 1em Georgia,serif}',
      );
      expect(await add({ [await idOf('$font')]: null })).toBe(original);
    },
  );

  test('an @import that also loads a font in use stays', async () => {
    const { theme, set } = await designed(
      `@import url("${URL}|Lora"); $font: "Open Sans", sans-serif; a { font-family: $font } b { font-family: Lora }`,
    );
    await set('$font', 'Georgia, serif');
    expect(await theme.leftovers()).toMatchObject([{ value: 'Lora', doubt: 'secondFont' }]);
  });
});

test('a list that is cut short says how many places it leaves out, and unused places do not fill it', async () => {
  const rules = (count) => Array.from({ length: count }, (_, at) => `.r${at} { color: #3a6ea5 }`).join('\n');
  const scss = (rest) => `$primary: #3a6ea5; a { color: $primary }\n${rest}`;
  const { site, theme, set } = await designed(scss(rules(1005)));
  await set('$primary', PINK);
  const cut = await theme.leftovers();
  expect([cut.length, cut.at(-1).omitted]).toEqual([1000, 5]);

  site.write('scss/main.scss', scss(`@mixin unused { ${rules(1000)} }\nb { color: #3a6ea5 }`));
  expect((await theme.leftovers()).map(({ context, omitted }) => [context, omitted])).toEqual([
    ['b { color: #3a6ea5 }', undefined],
  ]);
});
