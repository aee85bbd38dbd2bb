import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hosted, PINK, stepsOn } from '../support/design.ts';
import { fontFile } from '../support/font.ts';
import { ADMIN, createSite, MAIN } from '../support/site.ts';

/** Applies the patch in the theme, which lies below the top of its repository. Gives the codes of the notes. */
async function deploy({ site, call }) {
  const { patch, notes } = (await call('GET', 'patch')).json();
  execFileSync('git', ['init', '-q'], { cwd: site.dir });
  if (patch)
    execFileSync('git', ['apply', '--whitespace=nowarn'], { cwd: site.themeDir, input: Buffer.from(patch, 'base64') });
  return notes.map(({ code }) => code);
}

async function withoutDesign({ site }) {
  const bare = await site.built({ dataDir: site.at('../bare'), outputDir: site.at('../out') });
  expect(await bare.status()).toMatchObject([{ error: null }]);
  return site.read('../out/css/main.css').trim();
}

test('after the patch the theme gives the same CSS alone; with the design nothing is there twice, and all of it can be cleared', async () => {
  const entry = `@use "sass:map";
@use "my kit" as kit with ($radius: 2px, $font: serif);
@import url("https://fonts.example.test/css?family=Lora");
$c: #3a6ea5; $gap: 1px !default; $sizes: (s: 1px, l: 2px); $body: Lora, serif;
:root { --ink: #000001 }
a { color: $c; gap: $gap; width: map.get($sizes, l); fill: rgba(58, 110, 165, .5); font-family: $body }
i { mask: url(data:image/svg+xml;base64,${btoa('<svg fill="#3a6ea5"/>')}) }
$last: 1 // no semicolon`;
  const it = await hosted(entry, {
    'scss/_my kit.scss':
      '$radius: 0 !default; $font: x !default;\nb { border-radius: $radius; font-family: $font; color: #3a6ea5 }',
  });
  const { theme, set, add, call } = it;
  const custom = '@use "sass:math";\n.x { top: math.div($gap, 2) }\n';
  await theme.updateSettings({ variables: { gap: '8px' }, customScss: { [MAIN.cssPath]: custom } });
  for (const pair of Object.entries({
    $c: PINK,
    '$sizes.l': '9px',
    $radius: '7px',
    $font: 'Arial, sans-serif',
    '--ink': '$c',
    $body: 'Georgia, serif',
  }))
    await set(...pair);
  const css = await add(Object.assign({}, ...(await theme.leftovers()).map(({ fix }) => fix)));
  expect((await call('GET', 'patch/redundant')).json().changes).toEqual({});

  expect(await deploy(it)).toEqual([]);
  expect([await withoutDesign(it), await it.css()]).toEqual([css, css]);
  expect((await call('GET', 'patch')).json().patch).toBe('');
  await theme.updateSettings({ customScss: { [MAIN.cssPath]: `${custom}.y { top: math.div(4px, 2) }` } });
  expect(await it.css()).toBe(`${css}.y{top:2px}`);
  await theme.updateSettings({ customScss: { [MAIN.cssPath]: custom } });

  const { changes } = (await call('GET', 'patch/redundant')).json();
  const { variables, overrides, customScss } = (await theme.state()).settings;
  const { settings } = (
    await call('POST', 'design?publish=true', { changes, base: { variables, overrides, customScss } })
  ).json();
  expect([settings.overrides, settings.variables, settings.customScss, await it.css()]).toEqual([{}, {}, {}, css]);
});

test.each([
  ['CRLF and a byte-order mark', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['mixed line ends', (text) => Buffer.from(text.replace('\n', '\r\n'))],
])('a file keeps %s', async (_, encode) => {
  const text = (color) => `$c: ${color}; // Grün\n// Größe\na { color: $c }`;
  const it = await hosted(encode(text('#123456')));
  await it.set('$c', PINK);
  await deploy(it);
  expect(fs.readFileSync(it.site.at(MAIN.scssPath))).toEqual(encode(text(PINK)));
});

test('what cannot be written is named, and stays out of the offer to clear', async () => {
  const files = {
    'node_modules/kit/_index.scss': '$k: #123456 !default; k { color: $k }',
    'scss/_wide.scss': Buffer.from('\uFEFF$w: 1px; w { top: $w }', 'utf16le'),
  };
  const it = await hosted(
    '@use "kit"; @use "wide"; $font: serif; $gap: 1px; a { font-family: $font; gap: $gap }',
    files,
  );
  const { value } = await it.theme.upload('a.ttf', fontFile());
  for (const pair of Object.entries({ $k: PINK, $font: value, $w: '2px', $gap: '3px' })) await it.set(...pair);
  const css = await it.add({ 'scss/gone.scss|$x||1': '1' });
  expect(await deploy(it)).toEqual(['PATCH_FOREIGN', 'PATCH_UPLOAD', 'PATCH_UNAPPLIED', 'PATCH_ENCODING']);
  expect(await it.css()).toBe(css);
  expect((await it.call('GET', 'patch/redundant')).json().changes.overrides).toEqual({ [await it.idOf('$gap')]: null });
});

test('the patch applies through symbolic links, and leaves out a file that lies outside the theme', async () => {
  const site = createSite({
    'src/main.scss': '@use "parts/a"; @use "b"; @use "again"; @use "c";\n$m: 1px; m { top: $m }\n',
    'src/parts/_a.scss': '$a: 1px; a { top: $a }\n',
    'shared/_b.scss': '$b: 1px;\n$d: 1px;\nb { top: $b; left: $d }\n',
    '../kit/_c.scss': '$c: 1px; c { top: $c }\n',
  });
  const links = {
    'scss/main.scss': '../src/main.scss',
    'scss/parts': '../src/parts',
    'scss/_b.scss': '../shared/_b.scss',
    'scss/_again.scss': '../shared/_b.scss',
    'scss/_c.scss': '../../kit/_c.scss',
  };
  fs.mkdirSync(site.at('scss'), { recursive: true });
  for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, site.at(link));
  const app = await site.host({ loadPaths: ['../kit'] });
  const call = (method, path) => app.inject({ method, url: `/admin/scss/api/${path}`, headers: ADMIN });
  const { add } = stepsOn(site, app.themeScss);
  await app.themeScss.updateSettings({ customScss: { [MAIN.cssPath]: 'x { top: 0 }' } });
  const css = await add(Object.fromEntries((await app.themeScss.tokens()).map(({ id }) => [id, '2px'])));
  expect(css).not.toContain('1px');

  expect(await deploy({ site, call })).toEqual(['PATCH_FOREIGN']);
  await app.themeScss.updateSettings({ overrides: {}, customScss: {} });
  expect(await add({})).toBe(css.replace('c{top:2px}', 'c{top:1px}'));
  expect(Object.keys(links).map((link) => fs.readlinkSync(site.at(link)))).toEqual(Object.values(links));
});

test("a font's removed @import gets a warning only if the theme loads that font by another URL", async () => {
  const theme = (query) => `@import url("https://fonts.example.test/css?family=${query}");
$body: Lora, serif; a { font-family: $body }`;
  const it = await hosted(theme('Lora'));
  await it.set('$body', 'Georgia, serif');
  const css = await it.add(Object.assign({}, ...(await it.theme.leftovers()).map(({ fix }) => fix)));
  await deploy(it);
  expect([await it.css(), await it.warnings()]).toEqual([css, []]);
  it.site.write(MAIN.scssPath, theme('Lora:700'));
  expect([await it.css(), (await it.warnings()).length]).toEqual([expect.stringContaining('Lora:700'), 1]);
});

test('after the patch, a warning about a tied value names its token', async () => {
  const it = await hosted('$c: #3a6ea5;\na { color: $c }\nb { color: #3a6ea5 }\n');
  await it.set('$c', PINK);
  await it.add((await it.theme.leftovers())[0].fix);
  await deploy(it);
  await it.css();
  expect(await it.warnings()).toMatchObject([{ params: { value: '$c' } }]);
  expect(JSON.stringify(await it.warnings())).not.toContain('same-as');
});

test('a literal whose override has its own text gives no empty diff, and the override can be cleared', async () => {
  const it = await hosted('a { background: url("/a.png") }\n');
  const { id, value } = (await it.theme.tokens()).find(({ kind }) => kind === 'image');
  await it.add({ [id]: value });
  expect((await it.call('GET', 'patch')).json()).toMatchObject({ patch: '', notes: [] });
  expect((await it.call('GET', 'patch/redundant')).json().changes.overrides).toEqual({ [id]: null });
});

test('a tie stays out of the offer to clear while a look changes its token', async () => {
  const it = await hosted('$c: #3a6ea5;\n$link: #3a6ea5;\n$gap: 1px;\na { color: $c; fill: $link; gap: $gap }\n');
  await it.set('$gap', '2px');
  await it.set('$c', PINK);
  await it.add((await it.theme.leftovers())[0].fix);
  await it.theme.saveLook('shop', { changes: { overrides: { [await it.idOf('$c')]: 'tan' } }, hosts: ['shop.test'] });
  expect(await deploy(it)).toEqual([]);
  await it.css();
  expect((await it.call('GET', 'patch/redundant')).json().changes.overrides).toEqual({ [await it.idOf('$gap')]: null });
});

test('each look that the patch changes is named first, and the others stay as they were', async () => {
  const it = await hosted('$c: #3a6ea5;\n$gap: 1px;\na { color: $c; gap: $gap }\nb { color: #3a6ea5 }\n');
  const { app, theme, call } = it;
  const [c, gap] = [await it.idOf('$c'), await it.idOf('$gap')];
  await it.add({ [c]: PINK, [gap]: '2px' });
  await it.add((await theme.leftovers())[0].fix);
  await theme.saveLook('tied', { changes: { overrides: { [c]: 'tan' } }, hosts: ['tied.test'] });
  await theme.saveLook('draft', { changes: { overrides: { [gap]: null } } });
  await theme.saveLook('wide', { changes: { overrides: { [gap]: '9px' } }, hosts: ['wide.test'] });
  const served = async () => {
    await it.css();
    await theme.checkVariants();
    const urls = [null, 'wide', 'tied', 'draft'].map((look) => theme.styleUrl(MAIN.cssPath, { look }));
    return Promise.all(urls.map(async (url) => (await app.inject(url)).body));
  };
  const before = await served();

  const { effects, notes } = (await call('GET', 'patch')).json();
  expect(effects).toMatchObject([{ look: 'tied', cssPath: MAIN.cssPath, rules: 1 }]);
  expect(notes.map(({ params }) => params.name).sort()).toEqual(['draft', 'tied']);
  expect(await served()).toEqual(before);
  expect(await deploy(it)).toEqual(['PATCH_CHANGES_LOOK', 'PATCH_CHANGES_LOOK']);
  expect((await served()).map((css, at) => css === before[at])).toEqual([true, true, false, false]);
});
