import { expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const SCSS =
  '$primary: #3a6ea5; $link: $primary; $radius: 4px; a { color: $link; border-radius: $radius } b { color: $primary } .dark { --bg: #111111 }';

test('shows what derives from a draft, and keeps a row under Brand whatever it is set to', async () => {
  const { theme, call, idOf, set } = await hosted(SCSS);
  const changes = { overrides: { [await idOf('$primary')]: PINK } };
  expect((await call('POST', 'design/tokens', { changes })).json().tokens).toContainEqual(
    expect.objectContaining({ name: '$link', resolved: PINK }),
  );
  const brand = async () =>
    (await theme.tokens()).filter(({ featured }) => featured).map(({ name, kind, role }) => [name, kind, role]);
  const before = await brand();
  await set('$primary', 'var(--elsewhere)');
  expect(await brand()).toEqual(before);
});

test('has a custom property by the name that it has in the CSS', async () => {
  const { theme } = await designed(
    '$prefix: "--kit-"; :root { #{$prefix}primary: #3a6ea5 } a { color: var(--kit-primary) }',
  );
  expect((await theme.tokens())[0]).toMatchObject({ name: '--kit-primary', label: 'Primary', role: 'primary' });
});

test('features the colour of a palette that the CSS calls the brand', async () => {
  const kit =
    '$palette: (blue: (primary: #1d70b8), yellow: (primary: #ffdd00)); @each $use, $hue in (brand: blue, focus: yellow) { $c: map-get(map-get($palette, $hue), primary); :root { --#{$use}-colour: #{$c} } }';
  const rules = 'a { color: var(--brand-colour) } b { color: var(--focus-colour); fill: var(--focus-colour) }';
  const { theme } = await designed(`@use "kit"; ${rules}`, { 'node_modules/kit/_index.scss': kit });
  expect(await theme.tokens()).toMatchObject([{ name: '$palette.blue.primary', role: 'primary' }]);
});

test.each([
  ['is the main colour of a theme that has no other', '', ['$highlight']],
  ['is left out beside a primary colour', '$primary: #e65100; i { color: $primary }', ['$primary']],
])('a colour named "highlight" %s', async (_, more, expected) => {
  const { theme } = await designed(`$highlight: #18bfef; a { color: $highlight } ${more}`);
  expect((await theme.tokens()).filter(({ featured }) => featured).map(({ name }) => name)).toEqual(expected);
});

test('has a renamed token once, also if a second stylesheet loads it and does not use it', async () => {
  const files = { 'scss/_vars.scss': '$main: #123456;', 'scss/print.scss': '@import "vars"; b { top: 0 }' };
  const pairs = [MAIN, { scssPath: 'scss/print.scss', cssPath: 'css/print.css' }];
  const { site, theme, set, css } = await designed('@import "vars"; a { color: $main }', files, {}, pairs);
  await set('$main', PINK);
  site.write('scss/_vars.scss', '$brand: #123456;');
  site.write(MAIN.scssPath, '@import "vars"; a { color: $brand }');
  await css();
  expect(await theme.tokens('$brand')).toMatchObject([{ name: '$brand', resolved: PINK }]);
});

test.each([
  ['Brand colour', '$primary'],
  ['Markenfarbe', '$primary'],
  ['ecken', '$radius'],
  ['Hintergrund', '--bg'],
])('finds %s', async (search, name) => {
  const { theme } = await designed(SCSS);
  expect((await theme.tokens(search)).map((token) => token.name)).toContain(name);
});

test('runs no Sass after a restart, until a source changes', async () => {
  const { site, theme, set } = await designed(SCSS);
  await set('$radius', '9px');
  const before = await theme.tokens();
  await theme.close();
  const [again, runs] = [await site.open(), countRuns()];
  expect([await again.tokens(), runs()]).toEqual([before, 0]);
  site.write(MAIN.scssPath, SCSS.replace('#3a6ea5', 'tan'));
  expect(await again.tokens('primary')).toMatchObject([{ resolved: '#d2b48c' }]);
});

test.each([
  ['for the values', 'while it runs', 1],
  ['for the values', 'after a restart', 1],
  ['for the flow of colours', 'while it runs', 2],
  ['for the flow of colours', 'after a restart', 2],
])('does not remember a scan whose run %s ran out of time, %s', async (_, when, slowRun) => {
  let runs = Number.NEGATIVE_INFINITY;
  const functions = { 'pause()': () => (++runs === slowRun ? new Promise(() => undefined) : 1) };
  const scss = `$x: pause(); ${SCSS}`;
  const { site, theme } = await designed(scss, {}, { functions, timeoutMs: 3000 });
  runs = 0;
  expect(await (await theme.tokenIndex()).list(theme.snapshot, '')).toMatchObject({ timedOut: true });
  runs = Number.NEGATIVE_INFINITY;

  const again = when === 'after a restart' ? await theme.close().then(() => site.open({ functions })) : theme;
  const undisturbed = await designed(scss, {}, { functions });
  expect(await (await again.tokenIndex()).list(again.snapshot, '')).toEqual({
    tokens: await undisturbed.theme.tokens(),
    orphans: [],
    incomplete: false,
    timedOut: false,
    unread: [],
  });
});

test('takes a variable for a font if the CSS uses it as one, whatever its name', async () => {
  const { theme } = await designed(`$font-primary: "Open Sans"; $title: Lora; $glyphs: "icomoon"; $label: "New";
    a { font-family: $font-primary, serif } h1 { font: 700 2em/1.2 $title } i { font-family: $glyphs; content: $label }`);
  const fonts = (await theme.tokens()).filter(({ kind }) => kind === 'font');
  expect(fonts.map(({ name }) => name).sort()).toEqual(['$font-primary', '$title']);
});
