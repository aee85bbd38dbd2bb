import { expect, test } from 'vitest';
import { isValid, newlyInvalid } from '../../src/design/values/grammar.ts';
import { spoiledDeclarations } from '../../src/design/values/validity.ts';

/** Values by property. */
const VALID = {
  color: [
    'rgb(from red r g b / 50%)',
    'oklch(from var(--brand) calc(l + 0.1) c h)',
    'hsl(from #369 calc(h + 30) s l)',
    'color-mix(in oklch longer hue, red 40%, blue)',
    'color-mix(red, blue)',
    'color-mix(in srgb, red, blue, green)',
    'light-dark(oklch(20% 0 0), #fff)',
    'oklch(70% 0.1 200deg / 0.5)',
    'oklab(0.5 -0.1 none)',
    'lab(50% -40 -30)',
    'hwb(200 10% 10%)',
    'color(rec2020 1 0 0)',
    'contrast-color(red)',
    'alpha(from red / 0.5)',
    'if(style(--dark): white; else: black)',
    'attr(data-color type(<color>), red)',
    'RGB(0 0 0 / calc(1 - 0.5))',
    'AccentColor',
    '#d624',
    'revert-layer',
  ],
  width: [
    'calc-size(auto, size + 1rem)',
    'calc(100% - env(safe-area-inset-left, 0px))',
    'calc(var(--gap-2) * -1 + 3px)',
    'calc(1px - -2px)',
    'calc(1e+3px + 1e-3px)',
    'calc(-1*(2px + 3vw))',
    'calc(infinity * 1px)',
    'calc(sibling-index() * 1rem)',
    'calc(sin(30deg) * 1px + 2px)',
    'clamp(-1rem,-2vw + 1rem,3rem)',
    'min(10px,5vw)',
    'round(up, 1.3em, 1px)',
    'anchor-size(width)',
    'fit-content(10rem)',
    'stretch',
    ...'dvh svw lvmin cqi cqmax rlh lh rex rch cap ic vi Q'.split(' ').map((unit) => `2${unit}`),
  ],
  margin: ['-1px', '0 -0.5rem', 'calc(-1 * var(--gap))'],
  'letter-spacing': ['-0.02em'],
  'outline-offset': ['-2px'],
  'transition-delay': ['-1s'],
  border: ['calc(1px - 2px) solid', '1px solid oklab(0.5 -0.1 0)', '-0px solid'],
  'box-shadow': ['0 -1px 2px -3px red', 'inset -1px -1px red, #000 -2px -2px 0 -1px', 'calc(1px + 1em) 0 0 -1px red'],
  filter: ['hue-rotate(-90deg) drop-shadow(-1px -1px red)'],
  background: ['linear-gradient(in oklch, red, blue)', 'url(a+1-b.png), image-set("a.avif" type("image/avif") 1x)'],
  'grid-template-columns': ['repeat(auto-fit, minmax(min(10rem, 100%), 1fr))', 'subgrid'],
  'transition-timing-function': ['linear(0, 0.5 25%, 1)', 'cubic-bezier(0.3, -0.5, 0.7, 1.5)', 'spring(1 100 10 0)'],
};

const INVALID = {
  color: ['cmyk(0, 83, 26, 16)', 'device-cmyk(0 0.5 0.2 0.1)', 'hsv(10, 20%, 30%)', 'color-mix(in srgb, bleu, red)'],
  background: ['pantone(186)', 'linear-gradient(cmyk(0, 0, 0, 1), red)', 'linear-gradiant(red, blue)'],
  border: ['-1px solid red', '1px solid cmyk(0, 0, 0, 1)'],
  'border-top-width': ['-.5px'],
  outline: ['-1px solid'],
  gap: ['1px -1px'],
  'line-height': ['-1'],
  'transition-duration': ['-1s'],
  'box-shadow': ['0 0 1px red, 0 0 -1px red'],
  filter: ['blur(-1px)'],
  width: [
    'clamp(1rem, 2vw+1rem, 3rem)',
    'calc(100%-2px)',
    'calc(1rem -2px)',
    'calc(1rem+ 2px)',
    'calc(var(--x)+2px)',
    'calc(1rem + 2)',
    'clmap(1px, 2vw, 3px)',
  ],
};

const rows = (table) => Object.entries(table).flatMap(([property, values]) => values.map((value) => [property, value]));

test.each(rows(VALID))('%s: %s is valid', (property, value) => {
  expect(isValid(property, value)).toBe(true);
});

test.each(rows(INVALID))('%s: %s is invalid', (property, value) => {
  expect(isValid(property, value)).toBe(false);
});

test.each([
  ['red', 'cmyk(0, 0, 0, 1)', 1],
  ['1rem', 'calc(2vw+1rem)', 1],
  ['red', 'linear-gradient(red, blue)', 0],
  ['ease', 'spring(1 100 10 0)', 0],
])('a custom property that the sheet never reads, from %s to %s, has %i faults', (from, to, count) => {
  expect(newlyInvalid({ before: `:root{--x:${from}}`, after: `:root{--x:${to}}` })).toHaveLength(count);
});

test.each([
  ['a{top:0}b{left:1px}', 'a{top:red}b{left:1px}', ['top']],
  ['a{top:0}b{left:1px}', 'a{top:0}b{left:1pxx}', ['left']],
  ['a{top:1px;left:0}', 'a{top:1px 1px;left:0}', ['top']],
  ['a{color:red}', 'a{top:red}', ['top']],
  ['a{top:0}', 'a{top:0}a{top:0}a{top:0 0}', ['top']],
  ['', 'a{top:red}', ['top']],
  [':root{--a:1px}b{top:var(--a)}', ':root{--a:red}b{top:var(--a)}', ['top']],
  ['a{top:red}b{left:1px}', 'a{top:red}b{left:2px}', []],
  ['a{top:red}', 'a{top:red}b{top:red}', []],
])('wherever %j and %j differ, what is spoiled is %j', async (before, after, properties) => {
  const spoiled = await spoiledDeclarations(after, before, async () => before);
  expect(spoiled.map(({ property }) => property)).toEqual(properties);
});
