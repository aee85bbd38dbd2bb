import { oklch } from 'culori';
import { describe, expect, test } from 'vitest';
import { haveSameStem, shadeBetween } from '../../src/studio/leftovers/shades.ts';
import { designed, PINK } from '../support/design.ts';

/** The fixes that the page selects by itself. */
const selected = (leftovers) => Object.assign({}, ...leftovers.filter(({ doubt }) => !doubt).map(({ fix }) => fix));

describe('the shades of a colour', () => {
  test.each([
    ['#2196f3', '#0d47a1', false, 'alike'],
    ['#f44336', '#ffcdd2', false, 'alike'],
    ['#2563eb', '#eff6ff', false, 'alike'],
    ['#ffc107', '#ff6f00', true, 'named'],
    ['#1b2a49', '#2f4a6d', true, 'named'],
    ['#5e42a6', '#5052b5', false, 'distant'],
    ['#ffc107', '#ff6f00', false, undefined],
    ['#2563eb', '#16a34a', true, undefined],
    ['#2563eb', '#f5f5f5', true, undefined],
    ['#333333', '#555555', true, undefined],
    ...['#0f172a', '#334155', '#64748b', '#cbd5e1', '#e2e8f0'].map((slate) => ['#3a6ea5', slate, false, undefined]),
  ])('beside %s, %s (named as a shade: %s) is %s', (base, color, isNamed, kinship) => {
    expect(shadeBetween(base, color, isNamed)?.kinship).toBe(kinship);
  });

  test.each([
    ['$primary', '$primaryDarker', true],
    ['--brand-500', '--brand-50', true],
    ['$colors.brand.base', '$colors.brand.light', true],
    ['$accent1', '$accent2', false],
    ['$primary', '$text-primary', false],
    ['$dark', '$light', false],
  ])('%s and %s have the same stem: %s', (a, b, expected) => {
    expect(haveSameStem(a, b)).toBe(expected);
  });

  test('follow it at their distance, each time that it changes, while a status colour and a grey stay', async () => {
    const { theme, set, add } = await designed(`@use "sass:map";
      $primary: #e8590c;
      $primary-light: #ffc078;
      $tones: (deep: #8f1d0a);
      $warning: #f08c00;
      :root { --primary-100: #fff0d6 }
      a { color: $primary }
      .light { color: $primary-light } .deep { color: map.get($tones, deep) } .pale { color: var(--primary-100) }
      .literal { color: #ffc078 }
      .note { color: $warning; background: #78716c; border-color: #f08c00 }`);
    await set('$primary', PINK);
    const leftovers = await theme.leftovers();
    expect(leftovers.map(({ value, doubt, kind }) => `${value} ${doubt ?? kind}`)).toEqual([
      '#ffc078 shade',
      '#8f1d0a shade',
      '#f08c00 status',
      '#fff0d6 shade',
      '#ffc078 shade',
      '#f08c00 status',
    ]);
    await add(selected(leftovers));
    for (const brand of ['#1971c2', '#2f9e44']) {
      const css = await set('$primary', brand);
      const colorOf = (name) => oklch(new RegExp(`${name}[^#]*(#\\w+)`).exec(css)[1]);
      const [pale, light, base, deep] = [colorOf('--primary-100'), colorOf('light'), oklch(brand), colorOf('deep')];
      expect([pale.l > light.l, light.l > base.l + 0.1, base.l > deep.l + 0.1]).toEqual([true, true, true]);
      expect(deep.h - base.h).toBeCloseTo(oklch('#8f1d0a').h - oklch('#e8590c').h, -0.5);
      expect(colorOf('literal')).toEqual(light);
      expect(css).toContain('.note{color:#f08c00;background:#78716c;border-color:#f08c00}');
    }
  });

  test('are all that is left on a theme with no variables, whose colours are changed in every rule at once', async () => {
    const { theme, set, add } = await designed(`a { color: #6cb670 } b { color: #6cb670 } i { color: #6cb670 }
      a:hover { color: #2f7d4a } nav { background: #2f7d4a } aside { background: #d9f0d0 }`);
    await set('#6cb670', PINK);
    await set('#d9f0d0', 'beige');
    const leftovers = await theme.leftovers();
    expect(leftovers).toMatchObject(Array(2).fill({ value: '#2f7d4a', kind: 'shade', token: '#6cb670' }));
    expect(await add(selected(leftovers))).not.toMatch(/6cb670|2f7d4a/);
    expect(await theme.leftovers()).toEqual([]);
  });
});

describe('a second font', () => {
  const FONTS = `$font: "Open Sans", sans-serif; $display: "Roboto Slab", serif; $code: "Fira Code", monospace;
    body { font-family: $font } h1 { font-family: $display } pre { font-family: $code }
    .icon { font-family: "Font Awesome 5 Free" } button { font-family: inherit }`;

  test.each(['"Open Sans"', 'system-ui'])(
    'beside %s is pointed out, unlike the fonts of code and icons',
    async (font) => {
      const { theme, set, add } = await designed(FONTS.replace('"Open Sans"', font));
      await set('$font', 'Georgia, serif');
      const leftovers = await theme.leftovers();
      expect(leftovers).toMatchObject([{ value: '"Roboto Slab", serif', token: '$font', doubt: 'secondFont' }]);
      expect(await add(leftovers[0].fix)).toContain('h1{font-family:Georgia,serif}');
    },
  );

  test('that is changed alone leaves the font of the body unmentioned', async () => {
    const { theme, set } = await designed(FONTS);
    await set('$display', 'Georgia, serif');
    expect(await theme.leftovers()).toEqual([]);
  });

  test.each([
    'url("https://fonts.example.test/css?family=Open+Sans:400,600|Roboto+Slab:700")',
    '"https://fonts.example.test/css2?family=Open+Sans:wght@400;600&family=Roboto+Slab"',
  ])('shares @import %s, which is gone only while neither font is used', async (url) => {
    const { theme, set, add, warnings } = await designed(`@import ${url}; ${FONTS}`);
    await set('$font', 'Roboto, sans-serif');
    await set('$display', 'Georgia, serif');
    expect(await add(selected(await theme.leftovers()))).not.toContain('@import');
    expect([await theme.leftovers(), await warnings()]).toEqual([[], []]);
    expect(await set('$display', null)).toContain('@import');
    expect(await warnings()).toEqual([]);
  });
});

test('the versions of a replaced image for other screens are offered, and follow it', async () => {
  const { theme, set, add, css } = await designed(`
    .hero { background: url(overlay.png), url(img/hero.jpg);
      @media (max-width: 600px) { background-image: url(overlay.png), url(img/crop.jpg) }
      @supports (color: red) { background-image: image-set(url(img/a.avif) 1x, "img/b.avif" 2x) } }
    $small: url(img/hero-small.jpg);
    .phone { background: $small } .sharp { background: url("img/hero@2x.webp") } .again { background: url(img/hero.jpg) }
    .other { background: url(img/hero-2.jpg), url(team/hero.jpg) } .hero:hover { background: url(img/hover.jpg) }
    @mixin unused { background: url(img/hero-large.jpg) }`);
  const original = await css();
  const isHero = ({ value, line }) => value === 'url(img/hero.jpg)' && line === 2;
  await set(isHero, 'url("/new.jpg")');
  const leftovers = await theme.leftovers();
  expect(leftovers.map(({ value }) => /img\/([^")]+)/.exec(value)[1]).sort()).toEqual([
    'a.avif',
    'b.avif',
    'crop.jpg',
    'hero-small.jpg',
    'hero.jpg',
    'hero@2x.webp',
  ]);
  expect((await add(selected(leftovers))).match(/new\.jpg/g)).toHaveLength(7);
  expect(await theme.leftovers()).toEqual([]);
  expect((await set(isHero, 'url("/next.jpg")')).match(/next\.jpg/g)).toHaveLength(7);
  expect(await set(isHero, null)).toBe(original);
});
