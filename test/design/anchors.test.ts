import { describe, expect, test } from 'vitest';
import { designed, hosted, PINK, stepsOn } from '../support/design.ts';
import { createSite, MAIN } from '../support/site.ts';

const USE = 'a { b: $c }';
const OWN = `a{b:${PINK}}`;

async function updated(before, after, which = '$c', options = {}) {
  const { [MAIN.scssPath]: entry, ...files } = before;
  const it = await designed(entry, files, options);
  await it.set(which, PINK);
  for (const [file, text] of Object.entries(after)) text === null ? it.site.remove(file) : it.site.write(file, text);
  return it;
}
const main = (text) => ({ [MAIN.scssPath]: text });
const PARTIAL = { ...main(`@import "colors"; ${USE}`), 'scss/_colors.scss': '$c: #123456;' };

test.each([
  [
    'a namesake is added above',
    main(`$c: #123456; ${USE}`),
    main(`$c: #999999; i { j: $c } $c: #123456; ${USE}`),
    `i{j:#999}${OWN}`,
  ],
  ['the theme changes the value', main(`$c: #123456; ${USE}`), main(`$c: #654321; ${USE}`), OWN],
  [
    'the branches of an @if are swapped',
    main(`$dark: false; $c: null; @if $dark { $c: #000001; } @else { $c: #123456; } ${USE}`),
    main(`$dark: false; $c: null; @if not $dark { $c: #123456; } @else { $c: #000001; } ${USE}`),
    OWN,
  ],
  [
    'its file is renamed',
    PARTIAL,
    { ...main(`@import "brand"; ${USE}`), 'scss/_colors.scss': null, 'scss/_brand.scss': '$c: #123456;' },
    OWN,
  ],
  ['its file moves into a load path', PARTIAL, { 'scss/_colors.scss': null, 'lib/_colors.scss': '$c: #123456;' }, OWN],
  [
    'it moves to another file',
    PARTIAL,
    { ...main(`@import "colors"; $c: #123456; ${USE}`), 'scss/_colors.scss': '$d: 1;' },
    OWN,
  ],
  [
    'its default is now set earlier',
    { ...PARTIAL, 'scss/_colors.scss': '$c: #123456 !default;' },
    main(`$c: #abcdef; @import "colors"; ${USE}`),
    OWN,
  ],
  [
    'its default is now set through with',
    { ...main('@use "kit";'), 'scss/_kit.scss': `$c: #123456 !default; ${USE}` },
    main('@use "kit" with ($c: #abcdef);'),
    OWN,
  ],
  [
    'its value has moved to another file and a namesake has taken its place',
    PARTIAL,
    {
      ...main(`@import "colors"; i { j: $c } @import "brand"; ${USE}`),
      'scss/_colors.scss': '$c: #999999;',
      'scss/_brand.scss': '$c: #123456;',
    },
    `i{j:#999}${OWN}`,
  ],
  ['a later assignment leaves nothing of it', PARTIAL, main(`@import "colors"; $c: #abcdef; ${USE}`), OWN],
  [
    'its file has a | in its name',
    { ...main(`@import "a|b"; ${USE}`), 'scss/_a|b.scss': '$c: #123456;' },
    { 'scss/_a|b.scss': '$d: 1; $c: #123456;' },
    OWN,
  ],
])('an override stays with its token when %s', async (_, before, after, expected) => {
  const { css, warnings, theme } = await updated(before, after, '$c', { loadPaths: ['lib'] });
  expect(await css()).toBe(expected);
  expect(await warnings()).toEqual([]);
  const [id] = Object.keys((await theme.state()).settings.overrides);
  expect((await theme.tokens()).filter((token) => token.id === id)).toMatchObject([{ resolved: PINK }]);
});

test('a fallback in front of a custom property does not take its override', async () => {
  const { css } = await updated(main(':root { --c: #123456 }'), main(':root { --c: #111111; --c: #123456 }'), '--c');
  expect(await css()).toMatch(new RegExp(`--c: ?#111111;--c: ?${PINK}`));
});

test('the token that the old id now spells can be set too', async () => {
  const { css, set } = await updated(main(`$c: #123456; ${USE}`), main(`$c: #999999; i { j: $c } $c: #123456; ${USE}`));
  await css();
  expect(await set(({ value }) => value === '#999999', 'tan')).toBe(`i{j:tan}${OWN}`);
});

test('an override follows when its theme becomes the parent of a child theme', async () => {
  const { site, theme } = await updated(PARTIAL, { '../child/readme.txt': '' });
  await theme.close();
  const child = await site.open({ themeDir: site.at('../child'), parentThemeDir: site.themeDir });
  await child.compile();
  expect(await stepsOn(site, child).warnings()).toEqual([]);
  expect(site.read('../child/css/main.css').trim()).toBe(OWN);
});

describe('an override that cannot be placed', () => {
  test('rests in a branch that is not taken, and comes back with it', async () => {
    const branches = (dark) =>
      main(`$dark: ${dark}; $c: null; @if $dark { $c: #000001; } @else { $c: #123456; } ${USE}`);
    const { site, css, warnings } = await updated(branches(false), branches(true));
    expect(await css()).toBe('a{b:#000001}');
    expect(await warnings()).toMatchObject([{ advice: { code: 'OVERRIDE_RESTING' } }]);
    site.write(MAIN.scssPath, branches(false)[MAIN.scssPath]);
    expect([await css(), await warnings()]).toEqual([OWN, []]);
  });

  test('applies nowhere if two tokens can be meant, and both are offered', async () => {
    const { theme, css } = await updated(PARTIAL, {
      ...main('@use "x"; @use "y"; e { b: x.$c; d: y.$c }'),
      'scss/_colors.scss': null,
      'scss/_x.scss': '$c: #123456;',
      'scss/_y.scss': '$c: #123456;',
    });
    expect(await css()).toBe('e{b:#123456;d:#123456}');
    expect(await theme.status()).toMatchObject([
      { warnings: [{ code: 'OVERRIDE_NOT_APPLIED', advice: { code: 'OVERRIDE_AMBIGUOUS' } }] },
    ]);
    const { orphans } = await (await theme.tokenIndex()).list(theme.snapshot, '');
    expect(orphans).toMatchObject([{ name: '$c', candidates: [{ file: 'scss/_x.scss' }, { file: 'scss/_y.scss' }] }]);
  });

  test('is warned of on the pair that it used to affect, and on no other', async () => {
    const other = { scssPath: 'scss/other.scss', cssPath: 'css/other.css' };
    const { site, theme, set, warnings } = await designed(
      `$c: #123456; ${USE}`,
      { [other.scssPath]: 'x { y: z }' },
      {},
      [MAIN, other],
    );
    await set('$c', PINK);
    expect(await warnings()).toEqual([]);
    site.write(MAIN.scssPath, '$d: #123456; e { f: $d }');
    expect(await theme.compile()).toMatchObject([{ warnings: [{ code: 'OVERRIDE_NOT_APPLIED' }] }, { warnings: [] }]);
  });

  test('is warned of on the site and in the log if it never applied', async () => {
    const lines = [];
    const logger = { level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line).code) } };
    const { theme } = await hosted(
      USE.replace('$c', 'red'),
      {},
      { overrides: { 'scss/gone.scss|$c||1': PINK }, server: { logger } },
    );
    expect(await theme.state()).toMatchObject({
      pairs: [{ warnings: [] }],
      warnings: [{ code: 'OVERRIDE_NOT_APPLIED' }],
    });
    await expect.poll(() => lines).toEqual(['OVERRIDE_NOT_APPLIED']);
  });
});

test('an override that is stored before the first build gains its anchor from that build', async () => {
  const site = createSite(main(`$c: #123456; ${USE}`));
  const theme = await site.open();
  await theme.setPairs([MAIN]);
  const { set, css } = stepsOn(site, theme);
  await set('$c', PINK);
  expect(await theme.status()).toMatchObject([{ state: 'fresh', version: '1.0.0' }]);
  site.write(MAIN.scssPath, `$c: #999999; i { j: $c } $c: #123456; ${USE}`);
  expect(await css()).toBe(`i{j:#999}${OWN}`);
});

test.each([
  ['loses to a plain assignment', '$accent: red; a { b: $accent }', 'accent', 'VARIABLE_OUTDONE'],
  ['is misspelt', '$accent: red !default; a { b: $accent }', 'acent', 'VARIABLE_MISSPELT'],
])('a preset that %s leaves the rule as it is, with a warning', async (_, scss, name, code) => {
  const { css, warnings } = await designed(scss, {}, { variables: { [name]: PINK } });
  expect(await css()).toBe('a{b:red}');
  expect(await warnings('VARIABLE_NOT_APPLIED')).toMatchObject([{ params: { name: `$${name}` }, advice: { code } }]);
});

test('a preset of null replaces a default', async () => {
  const { css } = await designed('$c: red !default; a { b: $c; d: e }', {}, { variables: { c: 'null' } });
  expect(await css()).toBe('a{d:e}');
});
