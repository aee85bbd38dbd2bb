import { describe, expect, test, vi } from 'vitest';
import { PINK } from '../support/design.ts';
import { BITMAPS } from '../support/images.ts';
import { EARLY, LATE, PRINT, THEME, withLooks } from '../support/looks.ts';
import { ADMIN, countRuns, hrefsIn, MAIN } from '../support/site.ts';

describe('a look', () => {
  test('that is deleted while it is being saved is reported as unknown', async () => {
    const { theme, look } = await withLooks();
    vi.spyOn(theme, 'checkVariants').mockImplementation(() => theme.deleteLook('brief'));
    await expect(look('brief', PINK)).rejects.toMatchObject({ code: 'UNKNOWN_LOOK' });
  });

  test('has CSS of its own only where it differs, and leaves the site and the disk alone', async () => {
    const { site, app, theme, look, colorFor } = await withLooks();
    const before = [await theme.status(), site.list('.')];
    expect(await look('Winter ❄', PINK)).toMatchObject({
      name: 'Winter ❄',
      state: 'draft',
      hosts: [],
      from: null,
      error: null,
    });
    expect([await theme.status(), site.list('.'), await colorFor()]).toEqual([...before, '#123456']);
    const inLook = { look: 'Winter ❄' };
    expect((await app.inject(theme.styleUrl(MAIN.cssPath, inLook))).body).toContain(PINK);
    expect(hrefsIn(theme.linkTags('frontend', inLook))).toEqual([
      theme.styleUrl(MAIN.cssPath, inLook),
      theme.styleUrl(PRINT.cssPath),
    ]);
    expect(theme.linkTags('frontend', { look: 'constructor' })).toBe(theme.linkTags());
  });

  test("follows the theme and the site's design by checks, and is never built by a visitor", async () => {
    const { site, theme, look, cssFor, set, get } = await withLooks();
    await look('shop', PINK, { hosts: ['shop.test'] });
    await set('$gap', '9px');
    const shop = { host: 'shop.test' };
    expect(await cssFor(shop)).toBe(`a{color:${PINK};gap:9px}\n`);
    site.write(MAIN.scssPath, `${THEME} i { j: k }`);
    const runs = countRuns();
    expect([await cssFor(shop), runs(), (await theme.looks())[0].pairs[0].state]).toEqual([
      `a{color:${PINK};gap:9px}\n`,
      0,
      'stale',
    ]);
    await get(ADMIN, '/admin');
    expect(await cssFor(shop)).toBe(`a{color:${PINK};gap:9px}i{j:k}\n`);
  });

  test('keeps its last good CSS on an error of its own, and shows its own warnings', async () => {
    const { site, theme, look, cssFor, css } = await withLooks();
    await theme.saveLook('coded', { changes: { customScss: { [MAIN.cssPath]: 'i { j: $c }' } }, hosts: ['a.test'] });
    await look('plain', PINK);
    site.write(MAIN.scssPath, 'a { color: tan }');
    await css();
    expect(await cssFor({ host: 'a.test' })).toContain('i{j:#123456}');
    expect(await theme.looks()).toMatchObject([
      { error: { code: 'CUSTOM_SCSS_FAILED' } },
      { error: null, warnings: [{ code: 'OVERRIDE_NOT_APPLIED' }] },
    ]);
    expect(await theme.state()).toMatchObject({
      pairs: [{ state: 'fresh', warnings: [] }, {}],
      warnings: [{ code: 'LOOK_FAILED', params: { name: 'coded' } }],
    });
  });

  test('is published, deleted and brought back, each step on record', async () => {
    const { site, theme, look } = await withLooks();
    await look('winter', PINK);
    await theme.publishLook('winter');
    expect([site.read(), theme.styleUrl(MAIN.cssPath, { look: 'winter' })]).toEqual([
      expect.stringContaining(PINK),
      theme.styleUrl(MAIN.cssPath),
    ]);
    await theme.deleteLook('winter');
    await theme.compile();
    expect([...theme.snapshot.stored.outputs.keys()].sort()).toEqual([MAIN.cssPath, PRINT.cssPath]);
    const activity = await theme.activity({ limit: 3 });
    expect(activity.map(({ action, changes }) => `${action} ${changes[0].name}`)).toEqual([
      'look winter',
      'design $c',
      'look winter',
    ]);
    await theme.revert(activity[0].id);
    expect(await theme.looks()).toMatchObject([{ name: 'winter' }]);
  });

  test('keeps its CSS and its custom SCSS when the pair is renamed', async () => {
    const { theme, cssFor } = await withLooks();
    await theme.saveLook('coded', { changes: { customScss: { [MAIN.cssPath]: 'i { j: k }' } }, hosts: ['a.test'] });
    await theme.setPairs([{ ...MAIN, cssPath: 'css/site.css', previousCssPath: MAIN.cssPath }]);
    expect(await cssFor({ host: 'a.test' })).toContain('i{j:k}');
    await theme.compile();
    expect(await cssFor({ host: 'a.test' })).toContain('i{j:k}');
  });

  test('is refused with the field that is wrong, and when someone else has changed it', async () => {
    const { theme, look, call } = await withLooks();
    const wrong = [
      [{ hosts: ['a b'] }, 'hosts.0'],
      ...['a?b', '2001', '10.1', '2001:db8:1', 'ftp://a.test', 'me:secret@a.test'].map((host) => [
        { hosts: [host] },
        'hosts.0',
      ]),
      [{ from: '2090-01-01T10:00' }, 'from'],
      [{ from: '2090-02-30' }, 'from'],
      [{ from: LATE, until: EARLY }, 'until'],
    ];
    for (const [rest, field] of wrong)
      await expect(look('x', PINK, rest)).rejects.toMatchObject({ fields: { [field]: expect.any(String) } });
    await expect(look(' ', PINK)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
    await expect(look('x', '5px')).rejects.toMatchObject({ code: 'INVALID_INPUT' });
    await expect(theme.publishLook('x')).rejects.toMatchObject({ code: 'UNKNOWN_LOOK' });
    const { revision, hosts } = await look('x', PINK, { hosts: ['https://Bücher.test:8080/a'] });
    expect(hosts).toEqual(['xn--bcher-kva.test']);
    const save = async (base, hosts) => (await call('PUT', 'looks', { name: 'x', base, hosts })).json().code;
    expect([
      await save(null, []),
      await save(revision, []),
      await save(revision, []),
      await save(revision, ['b.test']),
    ]).toEqual(['LOOK_EXISTS', undefined, undefined, 'LOOK_CONFLICT']);
  });

  test.each([
    [
      { hosts: ['2001:DB8::1', '[::1]', '10.0.0.1', 'https://a.test/'], from: EARLY },
      { hosts: ['[2001:db8::1]', '[::1]', '10.0.0.1', 'a.test'] },
      [],
    ],
    [{ hosts: ['a.test/shop'] }, { hosts: ['a.test'] }, ['LOOK_WHOLE_HOST']],
    [{ from: '2090-01-01' }, { from: '2090-01-01T00:00:00.000Z' }, ['LOOK_DATE_IS_UTC']],
    [{ until: '2020-01-01T00:00:00Z' }, { state: 'ended' }, ['LOOK_ALREADY_ENDED']],
  ])('says how it has read the schedule %j', async (schedule, stored, codes) => {
    const { theme, call } = await withLooks();
    const expected = { ...stored, warnings: codes.map((code) => ({ code })) };
    expect(await theme.saveLook('x', schedule)).toMatchObject(expected);
    const dry = (await call('PUT', 'looks?dryRun=true', { name: 'x', ...schedule })).json();
    const real = (await call('PUT', 'looks', { name: 'x', ...schedule })).json();
    expect([real.looks, dry.warnings, real.warnings]).toMatchObject([[expected], expected.warnings, dry.warnings]);
  });

  test('is built on Sass 2 too, with the fixes of its leftovers', async () => {
    const { site, theme, look, cssFor, add, set } = await withLooks({ sassVersion: 2 });
    site.write(MAIN.scssPath, `${THEME} $area: 1 / 3; b { grid-row: $area; color: rgba(18, 52, 86, .5) }`);
    await set('$c', 'tan');
    await add((await theme.leftovers())[0].fix);
    await look('shop', PINK, { hosts: ['shop.test'] });
    expect(await cssFor({ host: 'shop.test' })).toMatch(/grid-row:1\/3;color:rgba\(233,30,99,.5\)/);
  });

  test('is saved without a run of Sass after its preview, and without publishing what the site has waiting', async () => {
    const { site, look, call, idOf } = await withLooks({ autoCompile: false });
    await call('POST', 'compile');
    site.write(MAIN.scssPath, `${THEME} i { j: k }`);
    await call('POST', 'design/preview', { changes: { overrides: { [await idOf('$c')]: PINK } } });
    const runs = countRuns();
    expect((await look('draft', PINK)).pairs[0].state).toBe('fresh');
    await call('POST', 'uploads?name=a.gif', BITMAPS.gif, {
      ...ADMIN,
      'content-type': 'application/octet-stream',
    });
    expect([runs(), site.read().includes('i{j:k}')]).toEqual([0, false]);
  });

  test('keeps its builds when a command compiles other pairs, and says so when a restore does not reach it', async () => {
    const { site, theme, look, colorFor, set, warnings } = await withLooks();
    await look('shop', PINK, { hosts: ['shop.test'] });
    await (await site.open({ pairs: [{ ...PRINT, cssPath: 'css/once.css' }] })).compile();
    await theme.refresh();
    expect(await colorFor({ host: 'shop.test' })).toBe(PINK);
    await set('$gap', '2px');
    await theme.restore(MAIN.cssPath, (await theme.history(MAIN.cssPath))[1].id);
    expect(await warnings('LOOK_NOT_RESTORED')).toMatchObject([{ params: { name: 'shop' } }]);
  });

  test("gains its anchors, and keeps its place beside the site's override of a newer namesake", async () => {
    const { site, theme, call, idOf, set, css, cssFor } = await withLooks();
    const changes = { overrides: { [await idOf('$c')]: PINK } };
    await call('POST', 'import?publish=true', { format: 3, looks: [{ name: 'shop', changes, hosts: ['shop.test'] }] });
    site.write(MAIN.scssPath, `$c: #999999; i { j: $c } ${THEME}`);
    await css();
    const { previews } = (await call('POST', 'design/preview', { changes, look: 'shop' })).json();
    expect(previews[0].css).toBe(`i{j:#999}a{color:${PINK};gap:1px}`);
    await set(({ value }) => value === '#999999', 'tan');
    expect(await cssFor({ host: 'shop.test' })).toBe(`i{j:tan}a{color:${PINK};gap:1px}\n`);
    await theme.publishLook('shop');
    expect(site.read()).toBe(`i{j:tan}a{color:${PINK};gap:1px}\n`);
  });

  test('from an import is tried in the dry run, and does not get round a locked setting', async () => {
    const { theme, call, cssFor } = await withLooks({ variables: {} });
    const changes = {
      variables: { gap: '9px' },
      overrides: { 'scss/x.scss|$x||1': '1' },
      customScss: { [`/${MAIN.cssPath}`]: 'i { j: k }' },
    };
    const transfer = { format: 3, looks: [{ name: 'shop', changes, hosts: ['shop.test'] }] };
    expect((await call('POST', 'import?dryRun=true', transfer)).json().warnings).toMatchObject([
      { code: 'LOOK_FAILED', cause: { code: 'OVERRIDE_NOT_APPLIED' } },
      { code: 'LOOK_FAILED', cause: { code: 'LOOK_LOCKED' } },
      { code: 'IN_LOOK' },
      { code: 'LOOK_GOES_LIVE' },
    ]);
    await call('POST', 'import?publish=true', transfer);
    expect(await cssFor({ host: 'shop.test' })).toBe('a{color:#123456;gap:1px}i{j:k}\n');
    expect((await theme.looks())[0].warnings[0].code).toBe('LOOK_LOCKED');
  });

  test('is one of 100 at most', async () => {
    const { theme } = await withLooks();
    for (let at = 0; at < 100; at++) await theme.saveLook(`look ${at}`, {});
    await expect(theme.saveLook('more', {})).rejects.toMatchObject({ code: 'TOO_MANY_LOOKS' });
  });
});
