import fc from 'fast-check';
import postcss from 'postcss';
import { expect, test } from 'vitest';
import { createSite } from '../support/site.ts';

/** Every rule, declaration and comment in order, each with the rules around it. */
function partsOf(css) {
  const label = (node) =>
    ({ rule: node.selector, atrule: `@${node.name} ${node.params}`, root: '' })[node.type] ?? String(node);
  const pathOf = (node) => (node.parent ? `${pathOf(node.parent)} > ${label(node)}` : '');
  const parts = [];
  postcss.parse(css).walk((node) => void parts.push(pathOf(node)));
  return parts;
}

/** The first part of `plain` that `prefixed` lacks, or has out of order. */
function firstLost(plain, prefixed) {
  const parts = partsOf(prefixed);
  let at = 0;
  return partsOf(plain).find((part) => {
    at = parts.indexOf(part, at) + 1;
    return at === 0;
  });
}

test.each([
  ['safari >= 12', 'compressed'],
  ['ie 11', 'expanded'],
  ['defaults', 'compressed'],
])('"%s" only adds to Bootstrap, %s', async (targets, outputStyle) => {
  const site = createSite({ 'main.scss': '@use "bootstrap/scss/bootstrap";' });
  site.linkPackages();
  const [plain, prefixed] = await Promise.all(
    [null, targets].map(
      async (targets) => (await site.compiler({ outputStyle, targets }).compileFile('main.scss')).css,
    ),
  );
  expect(firstLost(plain, prefixed)).toBeUndefined();
  expect(prefixed.length).toBeGreaterThan(plain.length);
  expect(prefixed.match(/\(min-width:/g)).toHaveLength(plain.match(/\(min-width:/g).length);
});

const DECLARATIONS = `backdrop-filter: blur(2px); -webkit-backdrop-filter: blur(2px); translate: 1px 2px; scale: 2;
  transform: rotate(1deg); border-image: none; color: rgba(0, 0, 0, 0.5); top: 0; right: 0; bottom: 0; left: 0; inset: 0;
  transition: transform 1s, color 2s; transition-property: filter; -webkit-transition: transform 1s; display: flex;
  display: -webkit-box; -webkit-box-orient: vertical; display: grid; user-select: none; -moz-border-radius: 2px;
  mask: url(a.svg) exclude; mask-composite: intersect; -webkit-mask-image: linear-gradient(to right, red, blue);
  background: linear-gradient(to top, red, blue); width: fit-content; position: sticky; appearance: none; *zoom: 1;
  background-clip: text; flex: 1 1 calc(1% + 1px); image-rendering: pixelated; color-adjust: exact; --x: { a: b };
  break-inside: avoid; text-decoration: underline dotted; content: "</style>"; writing-mode: vertical-rl; /*! kept */`
  .split(';')
  .map((text) => text.trim());
const SELECTORS = [
  'a',
  '::placeholder',
  'a:fullscreen, b',
  '::selection',
  '::-moz-selection',
  'a:is(b, c)',
  ':any-link',
];
const WRAPPERS = [
  '@media (min-width: 768px)',
  '@media (min-resolution: 2dppx)',
  '@media (-webkit-min-device-pixel-ratio: 2), (min-resolution: 192dpi)',
  '@supports (backdrop-filter: none)',
  '@supports not (position: sticky)',
  '@layer base',
];

test.each(['safari >= 12', 'ie 11', 'since 2011'])('"%s" only adds to generated rules', async (targets) => {
  const site = createSite({});
  const [plain, prefixed] = [null, targets].map((targets) => site.compiler({ targets }));
  const block = fc
    .array(fc.constantFrom(...DECLARATIONS), { minLength: 1, maxLength: 6 })
    .map((all) => all.join(';\n'));
  const rule = fc.tuple(fc.constantFrom(...SELECTORS), block).map(([selector, body]) => `${selector} { ${body} }`);
  const part = fc.oneof(
    rule,
    fc.tuple(fc.constantFrom(...WRAPPERS), rule).map(([wrapper, body]) => `${wrapper} { ${body} }`),
    fc.tuple(fc.constantFrom('', '-webkit-'), block).map(([by, body]) => `@${by}keyframes k { to { ${body} } }`),
    fc.constant('/*! licence */'),
  );
  const onlyAdds = async (parts) => {
    const [before, after] = await Promise.all([plain, prefixed].map((one) => one.compileString(parts.join('\n'))));
    expect(firstLost(before.css, after.css)).toBeUndefined();
    expect(after.warnings).toEqual(before.warnings);
  };
  await fc.assert(fc.asyncProperty(fc.array(part, { minLength: 8 }), onlyAdds), { seed: 1, numRuns: 100 });
});

test('CSS that the prefixer cannot read is published as it is, with a warning', async () => {
  const compiler = createSite({}).compiler({ targets: 'safari 12', outputStyle: 'compressed' });
  const { css, warnings } = await compiler.compileString('a { b: #{"("}; user-select: none }');
  expect(css).toBe('a{b:(;user-select:none}');
  expect(warnings).toMatchObject([{ code: 'PREFIXES_SKIPPED', advice: { code: 'ADVICE_MALFORMED_CSS' } }]);
});
