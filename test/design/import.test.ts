import { expect, test } from 'vitest';
import { hosted } from '../support/design.ts';
import { fontFile } from '../support/font.ts';
import { MAIN } from '../support/site.ts';

const THEME = '$c: #123456; $font: serif; $logo: url(a.png); a { color: $c; font-family: $font; background: $logo }';
const svg = (fill) => Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg"><path fill="${fill}"/></svg>`);
const exportOf = async ({ call }) => (await call('GET', 'export')).json().transfer;
const codesOf = (response) => response.json().warnings.map(({ code }) => code);

async function cssInLook({ app, theme }, look) {
  await theme.checkVariants();
  return (await app.inject(theme.styleUrl(MAIN.cssPath, { look }))).body;
}

test('an import keeps an upload of the same name, and its own values use its file under a new name', async () => {
  const [staging, live] = [await hosted(THEME), await hosted(THEME)];
  const id = await live.idOf('$logo');
  const ours = await live.theme.upload('logo.svg', svg('red'));
  await live.theme.saveLook('shop', { changes: { overrides: { [id]: ours.value } }, hosts: ['shop.test'] });
  const theirs = await staging.theme.upload('logo.svg', svg('blue'));
  await staging.theme.upload('logo-2.svg', svg('green'));
  await staging.theme.saveLook('test', { changes: { customScss: { [MAIN.cssPath]: `b { mask: ${theirs.value} }` } } });
  const css = await staging.set('$logo', theirs.value);
  const [file, shop] = [await exportOf(staging), await cssInLook(live, 'shop')];

  expect((await live.call('POST', 'import?dryRun=true', file)).json().warnings).toContainEqual(
    expect.objectContaining({ code: 'IMPORT_UPLOAD_RENAMED', params: { name: 'logo.svg', newName: 'logo-3.svg' } }),
  );
  // The second import finds its files there, and adds none.
  for (const _ of [1, 2]) {
    await live.call('POST', 'import?publish=true', file);
    expect(await live.theme.uploads()).toMatchObject([
      { name: 'logo-2.svg' },
      { name: 'logo-3.svg', url: theirs.url },
      { name: 'logo.svg', url: ours.url },
    ]);
    expect([await live.css(), await cssInLook(live, 'shop')]).toEqual([css, shop]);
    expect(await cssInLook(live, 'test')).toBe(await cssInLook(staging, 'test'));
  }
});

test('an import keeps a font of the same name, and one of the same face', async () => {
  const live = await hosted(THEME);
  const ours = await live.theme.upload('brand.ttf', fontFile());
  const css = await live.set('$font', ours.value);
  const uploads = {
    'brand.ttf': fontFile({ family: 'Other' }).toString('base64'),
    'newer.ttf': Buffer.concat([fontFile(), Buffer.alloc(4)]).toString('base64'),
  };
  expect(codesOf(await live.call('POST', 'import?dryRun=true', { uploads }))).toEqual([
    'IMPORT_UPLOAD_RENAMED',
    'IMPORT_FONT_KEPT',
  ]);
  await live.call('POST', 'import?publish=true', { uploads });
  expect(await live.theme.uploads()).toMatchObject([{ name: 'brand-2.ttf', font: { family: 'Other' } }, ours]);
  expect(await live.css()).toBe(css);
});

test('the dry run says which domain loses its look and which look goes live, and the import does just that', async () => {
  const live = await hosted(THEME);
  const colored = (color) => ({ overrides: { [id]: color } });
  const id = await live.idOf('$c');
  await live.theme.saveLook('shop', { changes: colored('red'), hosts: ['shop.example.org'] });
  const looks = [
    { name: 'shop', changes: colored('tan'), hosts: ['shop.staging.test'] },
    { name: 'test', changes: colored('blue'), from: '2020-01-01T00:00:00Z' },
  ];
  const activity = await live.theme.activity();
  const plan = (await live.call('POST', 'import?dryRun=true', { looks })).json();
  expect(plan.changes.map(({ name }) => name)).toEqual(['shop', 'test']);
  expect(plan.effects).toMatchObject([
    { look: 'shop', rules: 1, audience: { from: 'shop.example.org', to: 'shop.staging.test' } },
    { look: 'test', rules: 1, values: [{ name: '$c', to: 'blue' }], audience: { from: null } },
  ]);
  expect(plan.surprises).toMatchObject([
    { code: 'LOOK_LOSES_VISITORS', params: { name: 'shop', audience: 'shop.example.org' } },
    { code: 'LOOK_GAINS_VISITORS' },
    { code: 'LOOK_GAINS_VISITORS' },
  ]);
  expect(plan.warnings.map(({ code }) => code)).toEqual(['LOOK_GOES_LIVE', 'LOOK_GOES_LIVE']);
  expect(await live.theme.activity()).toEqual(activity);

  expect((await live.call('POST', 'import?publish=true', { looks })).json().warnings).toEqual(plan.warnings);
  expect(await cssInLook(live, 'test')).toContain('color:blue');
});

test('an import warns of what the code sets only if the export has something else', async () => {
  const options = { pairs: [{ ...MAIN, outputStyle: 'expanded' }], targets: 'defaults', variables: { gap: '1px' } };
  const { call } = await hosted('$gap: 0 !default; a { gap: $gap }', {}, { ...options, stored: null });
  const same = await exportOf({ call });
  const overruled = async (file) =>
    (await call('POST', 'import?dryRun=true', file)).json().warnings.map(({ params }) => params.name);
  expect(await overruled(same)).toEqual([]);
  expect(await overruled({ ...same, pairs: [MAIN] })).toEqual(['pairs']);
  expect(await overruled({ ...same, settings: { ...same.settings, targets: null } })).toEqual(['targets']);
});

test('an import can be undone, and that again, on a site whose code sets the pairs and a setting', async () => {
  const options = { pairs: [MAIN], targets: 'defaults', stored: null };
  const [from, to] = [await hosted(THEME, {}, options), await hosted(THEME, {}, options)];
  const [imported, before] = [await from.set('$c', 'tan'), await to.css()];
  await to.call('POST', 'import', await exportOf(from));
  expect(await to.css()).toBe(imported);
  const builds = async () => (await to.theme.history(MAIN.cssPath)).map(({ id }) => id);
  for (const expected of [before, imported]) {
    const earlier = await builds();
    await to.theme.revert((await to.theme.activity())[0].id);
    expect([to.site.read().trim(), await builds()]).toEqual([expected, expect.arrayContaining(earlier)]);
  }
  expect((await to.theme.history(MAIN.cssPath)).map(({ trigger }) => trigger)).not.toContain('found');
});
