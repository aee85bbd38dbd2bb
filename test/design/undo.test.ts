import { describe, expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { MAIN } from '../support/site.ts';

const OTHER = { scssPath: 'scss/other.scss', cssPath: 'css/other.css' };
const sheet = (top) => `$gap: 1px !default; a { top: ${top}px; gap: $gap }`;
const newest = async (theme) => (await theme.activity({ limit: 1 }))[0];
const undo = async (theme) => theme.revert((await newest(theme)).id);

/** A site whose builds have `top` 1, 2 and 3. `served` gives the published `top` and the pair's state. */
async function withThreeBuilds() {
  const { site, theme } = await designed(sheet(1));
  const edit = async (scss) => {
    site.write(MAIN.scssPath, scss);
    await theme.compile();
  };
  await edit(sheet(2));
  await edit(sheet(3));
  const ids = (await theme.history(MAIN.cssPath)).map(({ id }) => id).reverse();
  const restore = (top) => theme.restore(MAIN.cssPath, ids[top - 1]);
  const served = async () => {
    const [{ state, cssPath }] = await theme.status();
    return `${/top:(\d)/.exec(site.read(cssPath))[1]} ${state}`;
  };
  return { theme, edit, restore, served };
}

/** Stores a restore or its undo as earlier releases did: with the names of both builds, and nothing else. */
async function asEarlierRelease(theme, to) {
  const [{ id: _, ...entry }] = await theme.store.journal({ limit: 1 });
  const items = entry.items.map(({ subject, key, from, ...item }) => ({ subject, key, from, to: to ?? item.to }));
  await theme.store.configure(() => ({ entry: { ...entry, items } }));
}

describe('undo', () => {
  test('of the second of two restores serves the first, and can be undone', async () => {
    const { theme, restore, served } = await withThreeBuilds();
    const { build } = await restore(1);
    await restore(2);
    await undo(theme);
    expect(await served()).toBe('1 held');
    expect((await newest(theme)).changes).toMatchObject([{ to: expect.stringContaining(build.hash) }]);
    await undo(theme);
    expect(await served()).toBe('2 held');
  });

  test('of a restore can be undone, until the sources change', async () => {
    const { theme, edit, restore, served } = await withThreeBuilds();
    await restore(1);
    for (const expected of ['3 fresh', '1 held', '3 fresh']) {
      await undo(theme);
      expect(await served()).toBe(expected);
    }
    await edit(sheet(4));
    await expect(undo(theme)).rejects.toMatchObject({ code: 'DESIGN_CONFLICT' });
  });

  test('of a restore serves the earlier CSS while the sources are broken', async () => {
    const { theme, edit, restore, served } = await withThreeBuilds();
    await edit('a {');
    await restore(1);
    await undo(theme);
    expect(await served()).toMatch(/^3 /);
  });

  test.each([
    ['a value', (theme) => theme.updateSettings({ variables: { gap: '2px' } })],
    ['an override', (theme) => theme.updateSettings({ overrides: { [`${MAIN.scssPath}|$gap||1`]: '2px' } })],
    ['a setting', (theme) => theme.updateSettings({ outputStyle: 'expanded' })],
    ['removing the pair', (theme) => theme.setPairs([])],
    [
      'a rename with a new style',
      (theme) =>
        theme.setPairs([{ ...MAIN, cssPath: 'new.css', previousCssPath: MAIN.cssPath, outputStyle: 'expanded' }]),
    ],
  ])('of %s brings back the restored build that it ended', async (_, change) => {
    const { theme, restore, served } = await withThreeBuilds();
    await restore(1);
    await change(theme);
    await theme.compile();
    await undo(theme);
    expect(await served()).toBe('1 held');
    expect((await theme.history(MAIN.cssPath)).length).toBeGreaterThan(4);
  });

  test('of a save does not hide a later edit behind the restored build', async () => {
    const { theme, edit, restore, served } = await withThreeBuilds();
    await restore(1);
    await theme.updateSettings({ variables: { gap: '2px' } });
    const [{ build }] = await theme.compile();
    expect(build.changes.map(({ kind }) => kind)).toEqual(['restoreEnded', 'value']);
    await edit(sheet(4));
    await undo(theme);
    expect(await served()).toBe('4 fresh');
  });

  test('takes back the restores of earlier releases, and their undo', async () => {
    const { theme, restore, served } = await withThreeBuilds();
    await restore(1);
    await asEarlierRelease(theme);
    await undo(theme);
    expect(await served()).toBe('3 fresh');
    await asEarlierRelease(theme, '1.0.2 0123456789');
    await undo(theme);
    expect(await served()).toBe('1 held');
    await restore(2);
    await asEarlierRelease(theme);
    await undo(theme);
    expect(await served()).toBe('1 held');
  });

  test('makes no look beyond the limit, and a site that has too many can edit and delete them', async () => {
    const { theme } = await designed(sheet(1));
    await theme.saveLook('gone');
    const look = (await theme.store.read()).settings.looks.gone;
    await theme.deleteLook('gone');
    const { id } = await newest(theme);
    const fill = (length) => {
      const looks = Array.from({ length }, (_, at) => [`look ${at}`, { ...look, id: `${at}`.padStart(24, '0') }]);
      return theme.store.configure(() => ({ settings: { looks: Object.fromEntries(looks) } }));
    };
    await fill(100);
    await expect(theme.revert(id)).rejects.toMatchObject({ code: 'TOO_MANY_LOOKS' });
    await fill(102);
    expect(await theme.saveLook('look 1', { hosts: ['example.org'] })).toMatchObject({ hosts: ['example.org'] });
    await theme.deleteLook('look 2');
    expect(await theme.looks()).toHaveLength(101);
  });
});

describe('a restore', () => {
  test('stores nothing in a dry run, and neither does its undo', async () => {
    const { site, theme, call, set } = await hosted('$brand: #111111; a { color: $brand }');
    const [{ id: buildId }] = await theme.history(MAIN.cssPath);
    await set('$brand', PINK);
    const body = { cssPath: MAIN.cssPath, buildId };
    expect((await call('POST', 'restore?dryRun=true', body)).json().effects).toMatchObject([{ rules: 1 }]);
    expect(site.read()).toContain(PINK);
    await call('POST', 'restore', body);
    const { id } = await newest(theme);
    expect((await call('POST', 'revert?dryRun=true', { id })).json().effects).toMatchObject([{ rules: 1 }]);
    expect(site.read()).not.toContain(PINK);
  });

  test('with values leaves out one whose token is gone, and keeps the one that works', async () => {
    const { site, theme, call, set, add, idOf, warnings } = await hosted('$old: #111111; a { color: $old }');
    await set('$old', PINK);
    const [{ id }] = await theme.history(MAIN.cssPath);
    await theme.updateSettings({ overrides: {} });
    site.write(MAIN.scssPath, '$new: #222222; b { background: $new }');
    const overrides = { [await idOf('$new')]: 'red' };
    await add(overrides);
    for (const path of ['restore?dryRun=true', 'restore']) {
      const answer = await call('POST', path, { cssPath: MAIN.cssPath, buildId: id, settings: true });
      expect(answer.json().warnings).toMatchObject([
        { code: 'VALUE_KEPT', params: { name: '$new' } },
        { code: 'VALUE_NOT_RESTORED', params: { name: '$old' } },
      ]);
    }
    expect(site.read()).toContain(PINK);
    expect((await theme.state()).settings.overrides).toEqual(overrides);
    expect(await warnings()).toEqual([]);
  });

  test('does not make the overrides of its pair look lost', async () => {
    const files = { [OTHER.scssPath]: 'b { top: 0 }' };
    const { theme, set, warnings } = await designed('$brand: #111111; a { color: $brand }', files, {}, [MAIN, OTHER]);
    const [{ id }] = await theme.history(MAIN.cssPath);
    await set('$brand', PINK);
    await theme.restore(MAIN.cssPath, id);
    expect(await warnings()).toEqual([]);
  });
});
