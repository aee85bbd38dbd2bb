import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { designed, hosted, PINK } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const THEME = '$primary: #123456; $gap: 4px !default; a { color: $primary; gap: $gap }';
const OTHER = { scssPath: 'scss/other.scss', cssPath: 'css/other.css' };
const FILES = { [OTHER.scssPath]: '@import "main"; b { color: $primary }' };
const newest = async (theme) => (await theme.activity({ limit: 1 }))[0];

describe('the journal', () => {
  test('says who changed what, whichever way it came', async () => {
    const told = [];
    const options = { userName: () => 'Ada <b>', onActivity: (activity) => told.unshift(activity) };
    const { theme, call, idOf } = await hosted(THEME, {}, options);
    await call('POST', 'design?publish=true', { changes: { overrides: { [await idOf('$primary')]: PINK } } });
    await call('PATCH', 'settings', { outputStyle: 'expanded' });
    await theme.updateSettings({ variables: { gap: '8px' }, customScss: { [MAIN.cssPath]: '// a note' } });
    await theme.updateSettings({ outputStyle: 'expanded' });
    const activity = await theme.activity();
    expect(activity).toMatchObject([
      {
        by: null,
        action: 'design',
        changes: [
          { name: '$gap', from: null, to: '8px' },
          { name: MAIN.cssPath, from: null, to: '// a note' },
        ],
      },
      { by: 'Ada <b>', action: 'settings', changes: [{ name: 'outputStyle', from: 'compressed', to: 'expanded' }] },
      { by: 'Ada <b>', action: 'design', changes: [{ name: '$primary', from: null, to: PINK }] },
      { by: null, action: 'pairs', changes: [{ name: MAIN.cssPath, from: null }] },
    ]);
    expect(told).toEqual(activity);
    expect(await theme.activity({ limit: 1, before: activity[1].id })).toEqual([activity[2]]);
    expect((await call('GET', 'activity?limit=2')).json()).toEqual({ activity: activity.slice(0, 2) });
  });

  test('is not harmed by a host whose callbacks fail', async () => {
    const fail = () => Promise.reject(new Error('down'));
    const { theme, call } = await hosted(THEME, {}, { userName: fail, onActivity: fail });
    expect((await call('PATCH', 'settings', { watch: false, sourceMap: 'file' })).statusCode).toBe(200);
    expect(await newest(theme)).toMatchObject({ by: null, changes: [{ name: 'sourceMap' }] });
  });

  test('notes when a pair begins to fail and when it recovers, and nothing in between', async () => {
    const { site, theme, css } = await designed(THEME);
    for (const text of ['a { b: $no }', 'a { b: $never }', THEME]) {
      site.write(MAIN.scssPath, text);
      await css();
    }
    const activity = await theme.activity();
    expect(activity.map(({ action }) => action)).toEqual(['recovered', 'failed', 'pairs']);
    expect(activity[1].changes).toEqual([
      { name: MAIN.cssPath, from: null, to: expect.stringContaining('Undefined variable') },
    ]);
    await expect(theme.revert(activity[0].id)).rejects.toMatchObject({ code: 'NOT_REVERTIBLE' });
  });

  test('keeps the newest 1,000 entries', async () => {
    const { theme } = await designed(THEME);
    for (let round = 1; round <= 1002; round++) await theme.updateSettings({ variables: { gap: `${round}px` } });
    const all = await theme.activity({ limit: 5000 });
    expect([all.length, all[0].changes[0].to, all.at(-1).changes[0].to]).toEqual([1000, '1002px', '3px']);
    await expect(theme.revert(all.at(-1).id - 1)).rejects.toMatchObject({ code: 'UNKNOWN_ACTIVITY' });
  });

  test('gets nothing of a change that is refused', async () => {
    const { theme, call, idOf } = await hosted(THEME);
    const before = await theme.activity();
    const changes = { overrides: { [await idOf('$primary')]: PINK }, customScss: { [MAIN.cssPath]: 'a { b: $no }' } };
    expect((await call('POST', 'design?publish=true', { changes })).statusCode).toBe(400);
    expect([await theme.activity(), (await theme.state()).settings.overrides]).toEqual([before, {}]);
  });
});

describe('revert', () => {
  test('undoes one entry, keeps the later ones, and publishes', async () => {
    const { site, theme, set } = await designed(THEME);
    await set('$primary', PINK);
    const { id } = await newest(theme);
    await set('$gap', '9px');
    expect(await theme.revert(id)).toMatchObject([{ outcome: 'changed' }]);
    expect(site.read()).toBe('a{color:#123456;gap:9px}\n');
    expect(await newest(theme)).toMatchObject({
      action: 'revert',
      changes: [{ name: '$primary', from: PINK, to: null }],
    });
    await expect(theme.revert(id)).rejects.toMatchObject({ code: 'DESIGN_CONFLICT' });
  });

  test('is refused while a later entry has changed the same thing', async () => {
    const { site, theme, set } = await designed(THEME);
    await set('$primary', PINK);
    const first = await newest(theme);
    await set('$primary', 'tan');
    const second = await newest(theme);
    await expect(theme.revert(first.id)).rejects.toMatchObject({ code: 'DESIGN_CONFLICT' });
    for (const { id } of [second, first]) await theme.revert(id);
    expect(site.read()).toContain('#123456');
  });

  test('brings an override back with its anchor', async () => {
    const { site, theme, set } = await designed(THEME);
    await set('$primary', PINK);
    await theme.updateSettings({ overrides: {} });
    const { id } = await newest(theme);
    site.write(MAIN.scssPath, `$primary: tan; i { color: $primary } ${THEME}`);
    await theme.revert(id);
    expect(site.read()).toBe(`i{color:tan}a{color:${PINK};gap:4px}\n`);
  });

  test('brings back custom SCSS that changed no CSS', async () => {
    const { theme } = await designed(THEME);
    const customScss = { [MAIN.cssPath]: `@mixin m { a: b } // ${'long '.repeat(500)}` };
    await theme.updateSettings({ customScss });
    await theme.updateSettings({ customScss: {} });
    await theme.revert((await newest(theme)).id);
    expect((await theme.state()).settings.customScss).toEqual(customScss);
  });

  test.each([
    ['a new pair', [MAIN, OTHER, { ...MAIN, cssPath: 'css/third.css' }]],
    ['a removed pair', [OTHER]],
    ['a new order', [OTHER, MAIN]],
    ['a changed field', [{ ...MAIN, media: 'print' }, OTHER]],
    ['a rename', [{ ...MAIN, cssPath: 'css/site.css', previousCssPath: MAIN.cssPath }, OTHER]],
    [
      'swapped targets',
      [
        { ...MAIN, cssPath: OTHER.cssPath, previousCssPath: MAIN.cssPath },
        { ...OTHER, cssPath: MAIN.cssPath, previousCssPath: OTHER.cssPath },
      ],
    ],
  ])('undoes %s', async (_, pairs) => {
    const { site, theme, css } = await designed(THEME, FILES, {}, [MAIN, OTHER]);
    await theme.updateSettings({ customScss: { [MAIN.cssPath]: '.x { y: z }' } });
    const shape = async () =>
      (await theme.status()).map(({ scssPath, cssPath, media, state }) => [scssPath, cssPath, media, state]);
    const before = [await css(), await shape()];
    await theme.setPairs(pairs);
    const { id } = await newest(theme);
    await theme.compile();
    await theme.revert(id);
    expect([site.read().trim(), await shape()]).toEqual(before);
  });

  test('of a rename takes along the custom SCSS that was written since', async () => {
    const { site, theme } = await designed(THEME);
    await theme.setPairs([{ ...MAIN, cssPath: 'css/site.css', previousCssPath: MAIN.cssPath }]);
    const { id } = await newest(theme);
    await theme.updateSettings({ customScss: { 'css/site.css': '.x { y: z }' } });
    await theme.revert(id);
    expect(site.read()).toContain('.x{y:z}');
  });

  test('leaves what code has locked', async () => {
    const { site, theme } = await designed(THEME);
    await theme.updateSettings({ outputStyle: 'expanded' });
    const locked = await site.open({ outputStyle: 'expanded' });
    await expect(locked.revert((await newest(theme)).id)).rejects.toMatchObject({ code: 'LOCKED_BY_CODE' });
  });
});

describe('builds', () => {
  test('name what changed since the last published one, not since the last attempt', async () => {
    const { site, theme, css } = await designed('@use "a"; @use "b";', {
      'scss/_a.scss': 'a { x: 1 }',
      'scss/_b.scss': 'b { x: 1 }',
    });
    site.write('scss/_a.scss', 'a { x: 2 }');
    site.write('scss/_b.scss', 'b { x: ');
    await css();
    site.write('scss/_b.scss', 'b { x: 1 }');
    await css();
    expect((await theme.history(MAIN.cssPath))[0].changes).toEqual([{ kind: 'changed', file: 'scss/_a.scss' }]);
  });

  test('of a save say so, and saving what was previewed runs no Sass', async () => {
    const { theme, call, idOf } = await hosted(THEME);
    const changes = { overrides: { [await idOf('$primary')]: PINK } };
    await call('POST', 'design/preview', { changes });
    const runs = countRuns();
    expect((await call('POST', 'design?publish=true', { changes })).json().results).toMatchObject([
      { outcome: 'changed' },
    ]);
    expect(runs()).toBe(0);
    expect((await theme.history(MAIN.cssPath))[0]).toMatchObject({
      trigger: 'save',
      changes: [{ name: '$primary', from: '#123456', to: PINK }],
    });
  });

  test('are not taken from a preview that an edit has outdated', async () => {
    const { site, call, idOf } = await hosted(THEME);
    const changes = { overrides: { [await idOf('$primary')]: PINK } };
    await call('POST', 'design/preview', { changes });
    site.write(MAIN.scssPath, `${THEME} i { j: k }`);
    await call('POST', 'design?publish=true', { changes });
    expect(site.read()).toBe(`a{color:${PINK};gap:4px}i{j:k}\n`);
  });

  test('differ in nothing when only the output style does', async () => {
    const scss =
      '@media (min-width: 0.5em) and (hover) { a > b, c { d: -0.5px rgba(0, 0, 0, 0.5) #ff0000 white transparent hsl(10, 50%, 50%); e: calc(1px * 0.5 + 2%) !important; f: 1/2 } }';
    const { theme, css } = await designed(scss);
    await theme.updateSettings({ outputStyle: 'expanded' });
    await css();
    const [expanded, compressed] = await theme.history(MAIN.cssPath);
    expect(await theme.diff(MAIN.cssPath, compressed.id, expanded.id)).toEqual({
      rules: [],
      total: 0,
      reordered: false,
    });
  });

  test('that were found at the target are kept up to a limit, the first one always', async () => {
    const { site, theme, css } = await designed(THEME);
    for (let round = 0; round < 14; round++) {
      site.write(MAIN.cssPath, `/* ${'x'.repeat(round)} */`);
      await css();
    }
    const found = (await theme.history(MAIN.cssPath)).filter(({ trigger }) => trigger === 'found');
    expect(found.map(({ bytes }) => bytes - 6)).toEqual([13, 12, 11, 10, 9, 8, 7, 6, 5, 0]);
  });
});

describe('a restore', () => {
  async function withTwoBuilds() {
    const it = await hosted(THEME, FILES, { stored: [MAIN, OTHER] });
    await it.set('$primary', PINK);
    const history = await it.theme.history(MAIN.cssPath);
    return { ...it, history, body: { cssPath: MAIN.cssPath, buildId: history[1].id, settings: true } };
  }

  test('is a new line, leaves the old ones as they were, and can be undone', async () => {
    const { site, theme, call, history, body } = await withTwoBuilds();
    const plan = (await call('GET', `restore/plan?${new URLSearchParams(body)}`)).json();
    expect(plan).toMatchObject({ changes: [{ name: '$primary', from: PINK, to: null }], otherPairs: [OTHER.cssPath] });
    await call('POST', 'restore?publish=true', body);
    const [restored, ...earlier] = await theme.history(MAIN.cssPath);
    expect(restored).toMatchObject({ trigger: 'restore', hash: history[1].hash, version: '1.0.2' });
    expect(earlier).toMatchObject(history.map(({ hasOtherSettings, ...build }) => build));
    expect(site.read(OTHER.cssPath)).not.toContain(PINK);

    const entry = await newest(theme);
    expect(entry).toMatchObject({
      action: 'restore',
      changes: [{ name: MAIN.cssPath }, { name: '$primary', to: null }],
    });
    expect(await theme.revert(entry.id)).toMatchObject([{ state: 'fresh' }, { state: 'fresh' }]);
    expect(site.read()).toContain(PINK);
  });

  test('that cannot be written says so, and changes no value', async () => {
    const { site, theme, call, body } = await withTwoBuilds();
    site.remove(MAIN.cssPath);
    fs.mkdirSync(site.at(`${MAIN.cssPath}/in-the-way`), { recursive: true });
    const response = await call('POST', 'restore', body);
    expect([response.statusCode, response.json().code]).toEqual([503, 'RESTORE_FAILED']);
    expect(Object.values((await theme.state()).settings.overrides)).toEqual([PINK]);
    expect((await theme.activity()).map(({ action }) => action)).not.toContain('restore');
  });

  test('with values clears the error that the newer values had caused', async () => {
    const { theme, css, body } = await withTwoBuilds();
    await theme.updateSettings({ customScss: { [MAIN.cssPath]: 'a { b: $no }' } });
    await css();
    expect(await theme.restore(MAIN.cssPath, body.buildId, { settings: true })).toMatchObject({
      state: 'held',
      error: null,
    });
  });
});
