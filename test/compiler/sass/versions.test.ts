import * as sass1 from 'sass-embedded';
import * as sass2 from 'sass-embedded-2';
import { describe, expect, test } from 'vitest';
import { cli } from '../../support/cli.ts';
import { component, createSources } from '../../support/components.ts';
import { watchEngines } from '../../support/engines.ts';
import { createSite, MAIN } from '../../support/site.ts';

const AREA = '$area: 1 / 3;\na { grid-area: $area }';
const WANTS_2 = { 'package.json': '{ "devDependencies": { "sass": "^2.0.0" } }' };

async function statusOf(scss, sassVersion, files = {}) {
  const theme = await createSite({ 'scss/main.scss': scss, ...files }).built({ sassVersion });
  const [{ error, warnings }] = await theme.status();
  return { error, warnings: warnings.filter(({ code }) => code !== 'SASS_DEPRECATION') };
}

test('the setting chooses the engine, makes the pairs stale, and starts no other', async () => {
  const engines = watchEngines();
  const site = createSite({ 'scss/main.scss': AREA });
  const theme = await site.built();
  expect(site.read()).toBe('a{grid-area:.3333333333}\n');
  expect(new Set(engines.all().map(({ spawnfile }) => spawnfile)).size).toBe(1);
  await theme.updateSettings({ sassVersion: 2 });
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', warnings: [], sass2: null }]);
  expect(site.read()).toBe('a{grid-area:1/3}\n');
  await expect(theme.updateSettings({ sassVersion: 3 })).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

test('presets, overrides, custom SCSS, importers and tokens work on Sass 2', async () => {
  const site = createSite({
    'scss/main.scss': `@use "db:gap"; @use "part";\n$brand: #336699 !default;\n$area: 1 / 3;\n$font: 12px/1.5 serif;
      :root { --edge: 2px }\na { color: $brand; grid-area: $area; font: $font; gap: gap.$gap; top: part.$top }`,
    'scss/_part.scss': '$top: 1px !default;',
  });
  const importer = {
    canonicalize: (url) => (url === 'db:gap' ? new URL(url) : null),
    load: () => ({ contents: '$gap: 4px;', syntax: 'scss' }),
  };
  for (const importers of [[importer], []]) {
    if (importers.length === 0) site.write('scss/main.scss', site.read('scss/main.scss').replace('db:gap', 'gap'));
    site.write('scss/_gap.scss', '$gap: 4px;');
    const theme = await site.built({ sassVersion: 2, importers, dataDir: site.at(`../data${importers.length}`) });
    const tokens = Object.fromEntries((await theme.tokens()).map((token) => [token.name, token]));
    expect([tokens.$area.resolved, tokens.$font.resolved]).toEqual(['1 / 3', '12px/1.5 serif']);
    await theme.updateSettings({
      variables: { top: '5px' },
      overrides: { [tokens.$brand.id]: 'teal', [tokens.$area.id]: '2 / 4', [tokens['--edge'].id]: '3px' },
      customScss: { [MAIN.cssPath]: 'b { grid-row: $area }' },
    });
    expect(await theme.compile()).toMatchObject([{ error: null, warnings: [] }]);
    expect(site.read()).toBe(
      ':root{--edge: 3px }a{color:teal;grid-area:2/4;font:12px/1.5 serif;gap:4px;top:5px}b{grid-row:2/4}\n',
    );
  }
});

test('a component’s styles are compiled with the version of its set', async () => {
  const sources = createSources({ 'Box.ice.html': component('<p></p>', `<style>${AREA}</style>`) });
  const set = await sources.open({ sassVersion: 2 });
  await set.compile();
  expect(set.styles()).toContain('grid-area:1/3');
});

test.each([
  ['2', { status: 0, stdout: 'a{grid-area:1/3}\n', stderr: '' }],
  ['3', { status: 1, stdout: '', stderr: expect.stringContaining('1 or 2') }],
])('theme-scss css --sass-version %s', async (version, result) => {
  const args = ['css', '-s', 'compressed', '--sass-version', version];
  expect(await cli(args, { cwd: createSite().themeDir, input: AREA })).toMatchObject(result);
});

describe.each([1, 2])('on Sass %i, a function may return values', (sassVersion) => {
  test.each([
    [1, sass1],
    [2, sass2],
  ])('of library %i', async (_, sass) => {
    const px = new sass.SassNumber(2, 'px');
    const text = (value) => new sass.SassString(value, { quotes: false });
    const values = [
      [px, '2px'],
      [new sass.SassString('a'), '"a"'],
      [sass.sassFalse, 'false'],
      [sass.sassNull, 'null'],
      [new sass.SassColor({ red: 1, green: 2, blue: 3, alpha: 0.5, space: 'rgb' }), 'rgba(1, 2, 3, 0.5)'],
      [new sass.SassColor({ lightness: 0.5, chroma: 0.1, hue: null, space: 'oklch' }), 'oklch(50% 0.1 none)'],
      [new sass.SassList([px, text('b')], { separator: ' ', brackets: true }), '[2px b]'],
      [new sass.SassList([new sass1.SassNumber(1), new sass2.SassNumber(2)]), '1, 2'],
      [new sass.SassList([]), '()'],
      [new sass.SassMap(new sass.SassMap().contents.set(text('k'), px)), '(k: 2px)'],
      [sass.SassCalculation.calc(new sass.CalculationOperation('+', px, text('var(--a)'))), 'calc(2px + var(--a))'],
      [{ k: px }, '("k": 2px)'],
    ];
    const functions = {
      'value($at)': ([at]) => values[at.value][0],
      'maker()': () => new sass.SassFunction('made()', () => px),
    };
    const calls = [...values.map((_, at) => `value(${at})`), 'meta.call(maker())'];
    const scss = `@use "sass:meta"; a { ${calls.map((call) => `b: meta.inspect(${call});`).join('')} }`;
    const { css } = await createSite().compiler({ sassVersion, functions }).compileString(scss);
    expect(css.match(/(?<=b: ).*(?=;)/g)).toEqual([...values.map(([, shown]) => shown), '2px']);
  });
});

describe('what the other version would cure', () => {
  const remedy = (sassVersion) => ({ code: `USE_SASS_${sassVersion}`, settings: { sassVersion } });

  test.each([
    [2, '\na { color: darken(red, 1%) }', 'REMOVED_IN_SASS_2', {}],
    [2, '\na { color: saturate(rgb(1, 2, 3), 1%) }', 'REMOVED_IN_SASS_2', {}],
    [2, '\na { --b: #{fade-out(red, 0.1)} }', 'REMOVED_IN_SASS_2', {}],
    [2, '@if false { a { b: c } }\n@elseif true { a { b: d } }', 'REMOVED_IN_SASS_2', {}],
    [2, '$gap: 4px;\na { margin: 0 $gap / 2 }', 'SLASH_NOT_DIVIDED', {}],
    ...[
      'a { border-radius: $gap/2 }',
      'a { -webkit-border-radius: 0 $gap/2 0 0 }',
      'a { border-top-left-radius: $gap/2px }',
      'a { box-shadow: 0 0 rgba(0, 0, 0, 0.5), 0 $gap/2 red }',
      'a { transform: scale(2) translate(0, -$gap/2) }',
      'a { background: linear-gradient(rgb(0 0 0 / 5%), red $gap/2) }',
      'a { grid-gap: $gap/2 }',
      'a { font: $gap/2/1.5 serif }',
      'a { --half: #{$gap/2} }',
      'a { --shadow: 0 #{$gap/2} red }',
      '@media (min-width: $gap/2) { a { top: 0 } }',
    ].map((rule) => [2, `$gap: 4px;\n${rule}`, 'SLASH_NOT_DIVIDED', {}]),
    ...[
      `url("data:image/svg+xml,%3csvg viewBox='0 0 1 1' fill='#{darken(red, 1%)}'/%3e")`,
      `url('data:image/svg+xml;utf8,<svg style="fill:#{darken(red, 1%)}"/>')`,
      `url("data:image/svg+xml,<svg><style>a{fill:#{darken(red, 1%)}}</style></svg>")`,
      `url("data:image/svg+xml,%3Csvg%20fill%3D%27darken%28red, 1%%29%27/%3E") /* As escaped: darken(red, 1%) */`,
    ].map((url) => [2, `\na { background: ${url} }`, 'REMOVED_IN_SASS_2', {}]),
    [1, `\n${AREA}`, 'SLASH_DIVIDED', {}],
    [1, '\n$area: 2 / -1;\na { grid-row: $area }', 'WRITTEN_FOR_SASS_2', WANTS_2],
  ])('a result on Sass %i: %j', async (version, scss, code, files) => {
    expect(await statusOf(scss, version, files)).toMatchObject({
      error: null,
      warnings: [{ code, file: 'scss/main.scss', line: 2, advice: remedy(3 - version) }],
    });
  });

  test.each([
    [2, 'a { filter: saturate(2) saturate(var(--a, calc(1))) opacity(50%); content: "darken(" }'],
    [2, 'a { font: 1px/2 a; grid-area: 1 / 2; aspect-ratio: 16 / 9; border-top-left-radius: 1px; --a: 1/2 }'],
    [2, 'a { border-radius: 1px / 2px; background: 0 0 / 1px; width: calc(1% / 3 + 1px); color: rgb(1 2 3 / 5%) }'],
    [2, '$a: 1px; a { --b: 8px / 2; --c: #{$a} / 2; --d: #{16px/1.5 serif}; --e: #{16/9}; --f: #{1 2% 3%/0.5} }'],
    [2, 'a { grid-row: span 2 / 3; grid-template: 1px / 1fr; border-image: url(//a/1/2) 30% / 2; mask: 0 0 / 0 0 }'],
    [2, 'a { clip-path: inset(0 round 1px / 2px); top: max(1px, (var(--a) + 1px / 2)); color: rgb(var(--a) / 0.5) }'],
    [2, '@media (min-aspect-ratio: 16/9) and (-o-min-device-pixel-ratio: 3/2) { .w-1\\/2:hover { top: 0 } }'],
    [
      2,
      `a { mask: url("data:image/svg+xml,<svg xmlns='http://a/1/2'><text>red(1/2)</text></svg>"); content: " a='red(1)'" }`,
    ],
    [1, '$gap: 4px; a { margin: $gap / 2; color: darken(red, 1%) }'],
  ])('nothing on Sass %i: %s', async (version, scss) => {
    expect(await statusOf(scss, version)).toEqual({ error: null, warnings: [] });
  });

  test.each([
    [2, 'a { top: (4px / 2) * 3 }', remedy(1)],
    [2, 'a { color: rgba(darken(red, 1%), 0.5) }', remedy(1)],
    [1, '@use "sass:list"; $area: 1 / 3; a { top: list.nth($area, 2) }', remedy(2)],
    [2, 'a { top: 1px + 1s }', undefined],
    [1, '$a: 1 / 3; a { top: 1px + 1s }', undefined],
  ])('an error on Sass %i: %s', async (version, scss, advice) => {
    const { error } = await statusOf(scss, version);
    expect(error.code).toBe('SASS_ERROR');
    expect(error.advice).toEqual(advice && expect.objectContaining(advice));
  });

  test('Bootstrap 5 on Sass 2', async () => {
    const site = createSite({ 'scss/main.scss': '@import "bootstrap/scss/bootstrap";' });
    site.linkPackages();
    expect(await (await site.built({ sassVersion: 2 })).status()).toMatchObject([{ error: { advice: remedy(1) } }]);
  });

  test('an ordinary error does not start the other engine', async () => {
    const engines = watchEngines();
    await statusOf('a { top: 1px + 1s }', 1);
    expect(engines.all()).toHaveLength(1);
  });
});

test.each([
  ['a { top: 0 }', {}, {}, undefined],
  ['a { top: 0 }', WANTS_2, {}, 2],
  ['a { top: 0 }', WANTS_2, { sassVersion: 1 }, undefined],
  [AREA, {}, {}, 2],
  ['@use "sass:list"; a { top: list.nth(1 / 3, 2) }', {}, {}, 2],
  ['a { top: (4px / 2) * 3 }', WANTS_2, {}, undefined],
  ['a { color: darken(red, 1%) }', WANTS_2, {}, undefined],
])('set-up proposes the version for %j with %j and %j', async (scss, files, options, version) => {
  const theme = await createSite({ 'scss/main.scss': scss, ...files }).open(options);
  const { pairs, settings, problems } = await theme.suggest();
  expect([pairs.length, settings.sassVersion, problems]).toEqual([1, version, []]);
});
