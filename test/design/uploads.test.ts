import { once } from 'node:events';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { designed, hosted } from '../support/design.ts';
import { fontFile } from '../support/font.ts';
import { BITMAPS, png } from '../support/images.ts';
import { ADMIN, createSite, MAIN } from '../support/site.ts';

const THEME =
  '$font: Georgia, serif; $logo: url("../img/logo.png"); a { font-family: $font; background: $logo } .hero { background: url(../img/hero.jpg) center }';
const svg = (inside, attributes = '') =>
  Buffer.from(`<?xml version="1.0"?>\n<!-- c --><svg xmlns="http://www.w3.org/2000/svg"${attributes}>${inside}</svg>`);
const urlsIn = (css) =>
  Array.from(css.matchAll(/url\("?([^")]+)/g), ([, url]) => new URL(url, 'http://site.test/theme/css/'));

test('a font says what it is, the files of a family are one choice, and only what is used gets a @font-face', async () => {
  const { site, app, theme, call, set, css } = await hosted(THEME);
  const regular = await theme.upload('whatever.png', fontFile());
  const bold = await theme.upload('bold.ttf', fontFile({ weight: 700, italic: true }));
  await theme.upload('other.ttf', fontFile({ family: 'Other 2' }));
  expect(regular).toMatchObject({ name: 'whatever.png', kind: 'font', value: '"Acme Sans", sans-serif' });
  expect(bold.value).toBe(regular.value);
  expect((await call('GET', 'fonts')).json().fonts).toMatchObject([
    { family: 'Acme Sans', faces: [{}, {}] },
    { family: 'Other 2' },
  ]);
  expect([await theme.status(), await css()]).toMatchObject([
    [{ state: 'fresh' }],
    expect.not.stringContaining('@font-face'),
  ]);

  const published = await set('$font', regular.value);
  expect(published.match(/font-style:\w+;font-weight:\d+/g).sort()).toEqual([
    'font-style:italic;font-weight:700',
    'font-style:normal;font-weight:400',
  ]);
  expect(published).not.toContain('Other');
  for (const { pathname, search } of urlsIn(published).filter((url) => url.pathname.endsWith('.ttf'))) {
    const { headers, rawPayload } = await app.inject(pathname + search);
    expect(headers).toMatchObject({
      'content-type': 'font/ttf',
      'cache-control': expect.stringContaining('immutable'),
    });
    expect(site.read(pathname.replace('/theme/', ''))).toBe(rawPayload.toString());
  }
});

test("an image takes the place of a token's url() and of one in a rule, and a new file under its name is published", async () => {
  const { app, theme, call, set, site, warnings } = await hosted(THEME);
  const { value, kind } = await theme.upload('C:\\photos\\my "hero" #{1}.png', png(1));
  await set('$logo', value);
  const published = await set(({ kind, name }) => kind === 'image' && name.includes('hero'), value);
  expect([kind, published.includes('img/'), await warnings('URL_NOT_FOUND')]).toEqual(['image', false, []]);
  const [{ name }] = await theme.uploads();
  await call('POST', `uploads?${new URLSearchParams({ name })}`, png(2), {
    ...ADMIN,
    'content-type': 'application/octet-stream',
  });
  const served = await Promise.all(
    urlsIn(site.read()).map(async ({ pathname, search }) => (await app.inject(pathname + search)).rawPayload),
  );
  expect(served).toEqual([png(2), png(2)]);
});

test('an upload cannot be deleted while the design or a look uses it, and deleting can be undone', async () => {
  const { theme, set, idOf } = await designed(THEME);
  const { name, value } = await theme.upload('a.png', png(1));
  await set('$logo', value);
  await expect(theme.deleteUpload(name)).rejects.toMatchObject({
    code: 'UPLOAD_IN_USE',
    message: expect.stringContaining('$logo'),
  });
  await theme.updateSettings({ overrides: {} });
  await theme.saveLook('winter', { changes: { overrides: { [await idOf('$logo')]: value } } });
  await expect(theme.deleteUpload(name)).rejects.toMatchObject({
    code: 'UPLOAD_IN_USE',
    message: expect.stringContaining('winter'),
  });
  await theme.deleteLook('winter');
  await theme.deleteUpload(name);
  expect(await theme.uploads()).toEqual([]);
  await theme.revert((await theme.activity())[0].id);
  expect(await set('$logo', value)).toContain('theme-scss-uploads/');
});

test('formats are told by content, and what is too large, damaged or active is refused', async () => {
  const { theme } = await designed(THEME);
  const images = Object.values(BITMAPS);
  for (const [at, bytes] of [...images, svg('<path d="M0 0"/><use href="#a"/>')].entries())
    await theme.upload(`${at}.bin`, bytes);
  expect((await theme.uploads()).map(({ url }) => /\.(\w+)\?/.exec(url)[1])).toEqual([
    'png',
    'jpg',
    'gif',
    'webp',
    'avif',
    'svg',
  ]);

  const refused = [
    [Buffer.from('<html>'), 'UPLOAD_FORMAT'],
    [Buffer.alloc(0), 'UPLOAD_FORMAT'],
    [fontFile().subarray(0, 200), 'UPLOAD_DAMAGED'],
    [png(5 * 2 ** 20), 'UPLOAD_TOO_LARGE'],
    [svg('<script>1</script>'), 'UPLOAD_SCRIPTED'],
    [svg('', ' onload="1"'), 'UPLOAD_SCRIPTED'],
    [svg('<a href="java&#x09;script:1"/>'), 'UPLOAD_SCRIPTED'],
    [svg('<foreignObject/>'), 'UPLOAD_SCRIPTED'],
  ];
  for (const [bytes, code] of refused) await expect(theme.upload('a.png', bytes)).rejects.toMatchObject({ code });
  expect(await theme.uploads()).toHaveLength(6);
});

test('all uploads together have 50 MB at most', async () => {
  const { theme } = await designed(THEME);
  const large = (at) => png(5 * 2 ** 20 - png().length, at);
  for (let at = 0; at < 10; at++) await theme.upload(`${at}.png`, large(at));
  await expect(theme.upload('more.png', png(1))).rejects.toMatchObject({ code: 'UPLOADS_FULL' });
});

test('the list of fonts has those that the theme loads, without its icons', async () => {
  const faces =
    '@font-face { font-family: "Own"; src: url(../f/own.woff2) } @font-face { font-family: Icons; src: url(i.woff) }';
  const { call } = await hosted(
    `@import url("https://fonts.example.test/css2?family=Lora:wght@400"); ${faces} a { font-family: Lora, serif }`,
  );
  expect((await call('GET', 'fonts')).json().fonts).toEqual([
    {
      family: 'Own',
      value: '"Own", sans-serif',
      source: 'theme',
      faces: [{ url: '/theme/f/own.woff2', weight: '400', style: 'normal' }],
    },
    { family: 'Lora', value: '"Lora", serif', source: 'theme', faces: [] },
  ]);
});

test('an export takes the design to another site whole, after a dry run that stores nothing; the import can be undone', async () => {
  const from = await hosted(THEME);
  await from.set('$font', (await from.theme.upload('a.ttf', fontFile())).value);
  const css = await from.set('$logo', (await from.theme.upload('a.png', png(2 * 2 ** 20))).value);
  await from.theme.saveLook('winter', { changes: { customScss: { [MAIN.cssPath]: 'i { j: k }' } }, hosts: ['w.test'] });
  const { path } = await from.theme.shareLook('winter');
  const { transfer } = (await from.call('GET', 'export')).json();
  expect(JSON.stringify(transfer)).not.toMatch(new RegExp(`share|${path.split('/').at(-1)}`));

  // The other site's theme has gained a namesake, which only the anchors tell from the right place.
  const to = await hosted(`$font: monospace; pre { font-family: $font } ${THEME}`);
  const before = await to.css();
  const { changes, warnings } = (await to.call('POST', 'import?dryRun=true', transfer)).json();
  expect([changes.map(({ name }) => name), warnings, await to.theme.uploads()]).toEqual([
    ['$font', '$logo', MAIN.cssPath, 'a.ttf', 'a.png', 'winter'],
    [expect.objectContaining({ code: 'LOOK_GOES_LIVE' })],
    [],
  ]);
  await to.call('POST', 'import?publish=true', transfer);
  expect(to.site.read().trim()).toBe(`pre{font-family:monospace}${css}`);
  expect(await to.theme.looks()).toMatchObject([
    { name: 'winter', hosts: ['w.test'], shares: [], pairs: [{ state: 'fresh' }] },
  ]);

  await to.theme.revert((await to.theme.activity())[0].id);
  expect([to.site.read().trim(), await to.theme.uploads(), await to.theme.looks()]).toEqual([before, [], []]);
});

test('a dry run names what would not apply here', async () => {
  const { call } = await hosted('$gap: 1px !default; a { gap: $gap }', {}, { sourceMap: 'none' });
  const settings = {
    sourceMap: 'file',
    variables: { gap: 'red' },
    overrides: { 'scss/x.scss|$c||1': 'red' },
    customScss: { 'css/gone.css': 'a { b: c }' },
  };
  const { warnings } = (await call('POST', 'import?dryRun=true', { format: 2, settings })).json();
  expect(warnings.map(({ code }) => code)).toEqual([
    'OVERRIDE_NOT_APPLIED',
    'IMPORT_WOULD_YIELD',
    'CUSTOM_SCSS_HOMELESS',
    'VALUE_INVALID',
  ]);
});

test('an undo that would bring back a deleted font is refused until that is back', async () => {
  const { site, theme, set } = await designed(THEME);
  await set('$font', (await theme.upload('a.ttf', fontFile())).value);
  await set('$font', 'serif');
  await theme.deleteUpload('a.ttf');
  const [deletion, change] = await theme.activity();
  await expect(theme.revert(change.id)).rejects.toMatchObject({ code: 'UPLOAD_GONE' });
  for (const { id } of [deletion, change]) await theme.revert(id);
  expect(site.read()).toContain('@font-face');
});

test("a stranger's file is refused before it is read, and anyone's that is too large is refused too", async () => {
  const { call } = await hosted(THEME);
  const BYTES = { 'content-type': 'application/octet-stream' };
  const endless = new Readable({ read: () => undefined });
  expect((await call('POST', 'import', endless, { ...BYTES, 'transfer-encoding': 'chunked' })).statusCode).toBe(403);
  expect((await call('POST', 'uploads?name=a.png', png(6 * 2 ** 20), { ...ADMIN, ...BYTES })).statusCode).toBe(413);
});

/** A host whose `$logo` is an upload, and whose database has just been swapped for an empty one. */
async function emptied(before = () => undefined) {
  const host = await hosted(THEME);
  const { site, theme, set } = host;
  const logo = await theme.upload('logo.png', png(10, 1));
  const spare = await theme.upload('spare.png', png(10, 2));
  const published = await set('$logo', logo.value);
  before(site);
  const empty = createSite();
  const other = await empty.open();
  // A database that has never been written to would be filled from the old one's open file.
  await other.setPairs([]);
  await other.close();
  const recovered = Promise.all([once(theme, 'backgroundError'), once(theme, 'compileNeeded')]);
  site.swap('../data', empty.dataDir);
  expect((await recovered)[0]).toMatchObject([{ code: 'DATABASE_EMPTIED' }]);
  return { ...host, logo, spare, published };
}

test('an emptied database gets a published upload back, and one that is lost is refused with the cure', async () => {
  const { app, theme, call, css, idOf, logo, spare, published } = await emptied();
  expect([await css(), await theme.status()]).toMatchObject([published, [{ state: 'fresh' }]]);
  expect((await app.inject(logo.url)).rawPayload).toEqual(png(10, 1));

  const changes = { overrides: { [await idOf(({ value }) => value.includes('hero.jpg'))]: spare.value } };
  const save = () => call('POST', 'design?publish=true', { changes });
  expect(Object.values((await save()).json().fields)).toEqual([
    expect.stringContaining('"spare.png" is missing from the database. Upload the file again'),
  ]);
  await theme.upload('spare.png', png(10, 2));
  expect((await save()).statusCode).toBe(200);
});

test('a pair whose upload is lost keeps its CSS, and compiles once the file is uploaded again', async () => {
  const { theme, css, published } = await emptied((site) => {
    const [file] = site.list('theme-scss-uploads');
    site.write(`theme-scss-uploads/${file}`, 'Not the upload any more.');
    // Otherwise the compile that tried the value would be used again, and it holds the upload's bytes.
    site.write('scss/main.scss', `${THEME}\n// edited`);
  });
  expect([await css(), await theme.status()]).toMatchObject([
    published,
    [{ error: { code: 'UPLOAD_LOST', params: { name: 'logo.png' } } }],
  ]);
  await theme.upload('logo.png', png(10, 1));
  expect([await css(), await theme.status()]).toMatchObject([published, [{ state: 'fresh', error: null }]]);
});
