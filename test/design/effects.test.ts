import http from 'node:http';
import { describe, expect, test, vi } from 'vitest';
import { KEPT_REMOVED } from '../../src/store/store.ts';
import { hosted } from '../support/design.ts';
import { EARLY, LATE, PRINT, withLooks } from '../support/looks.ts';
import { ADMIN, countRuns, createGate, MAIN } from '../support/site.ts';

const SHOP = { hosts: ['shop.example.org'] };
const codes = (list) => list.map(({ code }) => code);
const brief = (effects) => effects.map(({ look, cssPath, rules }) => [look, cssPath, rules]);

/** A host with two pairs. `ask` gives the answer of a request that must succeed. */
async function site() {
  const it = await withLooks();
  const [color, gap] = [await it.idOf('$c'), await it.idOf('$gap')];
  const ask = async (...request) => {
    const response = await it.call(...request);
    expect(response.statusCode, response.body).toBe(200);
    return response.json();
  };
  const design = (query, overrides) => ask('POST', `design?publish=true&${query}`, { changes: { overrides } });
  return { ...it, ask, design, color, gap };
}

describe('a dry run', () => {
  test('covers the site and the looks in force, stores nothing, and leaves the save no compile', async () => {
    const { theme, site: files, look, design, gap } = await site();
    await look('Shop', 'red', SHOP);
    await look('Later', 'blue', { from: EARLY });
    await look('Draft', 'green');
    const [activity, css] = [await theme.activity(), files.read()];
    const { effects, warnings, surprises, pairs } = await design('dryRun=true', { [gap]: '2px' });
    expect(brief(effects)).toEqual([null, 'Shop', 'Later'].map((name) => [name, MAIN.cssPath, 1]));
    for (const { values } of effects)
      expect(values).toEqual([{ name: '$gap', from: null, to: '2px', themeValue: '1px' }]);
    expect([warnings, surprises, pairs.length]).toEqual([[], [], 2]);
    expect([await theme.activity(), files.read()]).toEqual([activity, css]);

    await theme.deleteLook('Draft');
    const runs = countRuns();
    expect(await design('askFirst=true', { [gap]: '2px' })).not.toHaveProperty('surprises');
    expect([runs(), files.read()]).toEqual([0, expect.stringContaining('gap:2px')]);
  });

  test('and the real call warn of a live look that sets the same value', async () => {
    const { look, design, color } = await site();
    await look('Shop', 'red', SHOP);
    const dry = await design('dryRun=true', { [color]: 'teal' });
    expect(dry.warnings.map(({ message }) => message)).toEqual([
      'The live look “Shop” covers $c, so this change does not show for shop.example.org.',
    ]);
    expect([brief(dry.effects), dry.surprises]).toEqual([[[null, MAIN.cssPath, 1]], []]);
    expect((await design('', { [color]: 'teal' })).warnings).toEqual(dry.warnings);
  });

  test('sees a look that hides a value by setting what is made of it, and asks if nobody is left', async () => {
    const { theme, call, idOf } = await hosted('$brand: red; $link: $brand; a { color: $link }');
    await theme.saveLook('Sale', { changes: { overrides: { [await idOf('$link')]: 'blue' } }, until: LATE });
    const changes = { overrides: { [await idOf('$brand')]: 'teal' } };
    const { warnings, surprises } = (await call('POST', 'design?publish=true&askFirst=true', { changes })).json();
    expect([codes(warnings), codes(surprises)]).toEqual([['HIDDEN_BY_LOOK'], ['NOBODY_AFFECTED']]);
    expect((await theme.state()).settings.overrides).toEqual({});
  });

  test('is left out with effects=false, so that neither a surprise nor a save waits for every look', async () => {
    const { theme, call, idOf } = await hosted('$c: red; $gap: 1px; $unused: 1px; a { color: $c; gap: $gap }');
    for (let shop = 1; shop <= 6; shop++) {
      const changes = { overrides: { [await idOf('$c')]: `#00000${shop}` } };
      await theme.saveLook(`Shop ${shop}`, { changes, hosts: [`${shop}.test`] });
    }
    const save = async (id) =>
      (await call('POST', 'design?askFirst=true&effects=false', { changes: { overrides: { [id]: '2px' } } })).json();
    const [unused, gap] = [await idOf('$unused'), await idOf('$gap')];
    const runs = countRuns();
    const { surprises, effects } = await save(unused);
    expect([codes(surprises), effects]).toEqual([['NOBODY_AFFECTED'], undefined]);
    expect([runs(), (await theme.state()).settings.overrides]).toEqual([3, {}]);
    expect((await save(gap)).settings.overrides).toEqual({ [gap]: '2px' });
  });

  test('and the real call warn of a look that the change breaks', async () => {
    const scss = '$a: 1px; $b: 1px; @if $a == 2px and $b == 2px { @error "no" } a { top: $a; left: $b }';
    const { theme, call, idOf } = await hosted(scss);
    await theme.saveLook('Shop', { changes: { overrides: { [await idOf('$a')]: '2px' } }, ...SHOP });
    const changes = { overrides: { [await idOf('$b')]: '2px' } };
    const dry = (await call('POST', 'design?publish=true&dryRun=true', { changes })).json();
    expect([brief(dry.effects), codes(dry.warnings)]).toEqual([[[null, MAIN.cssPath, 1]], ['LOOK_FAILED']]);
    expect((await call('POST', 'design?publish=true', { changes })).json().warnings).toEqual(dry.warnings);
  });

  test('and the real call that follows it have the same warnings with more looks than a save waits for', async () => {
    const scss = '$a: 1px; $b: 1px; $c: $b; @if $a == 2px and $b == 2px { @error "no" } a { top: $a; left: $c }';
    const { theme, call, idOf } = await hosted(scss);
    const values = [3, 4, 5, 6]
      .map((size) => ['$a', `${size}px`])
      .concat([
        ['$c', '7px'],
        ['$a', '2px'],
      ]);
    for (const [at, [name, value]] of values.entries())
      await theme.saveLook(`Shop ${at}`, {
        changes: { overrides: { [await idOf(name)]: value } },
        hosts: [`${at}.test`],
      });
    const changes = { overrides: { [await idOf('$b')]: '2px' } };
    const dry = (await call('POST', 'design?publish=true&dryRun=true', { changes })).json();
    expect(dry.warnings).toMatchObject([
      { code: 'LOOK_FAILED', params: { name: 'Shop 5' } },
      { code: 'HIDDEN_BY_LOOK', params: { name: 'Shop 4' } },
    ]);
    expect((await call('POST', 'design?publish=true', { changes })).json().warnings).toEqual(dry.warnings);
  });

  test.each([
    ['en', /^shop\.example\.org and \*\.example\.com, until Mar 1, 2090.* UTC$/],
    ['de', /^shop\.example\.org und \*\.example\.com, bis 01\.03\.2090.* UTC$/],
  ])('says in %s who gets a look', async (language, words) => {
    const { look, ask } = await site();
    await look('Shop', 'red');
    const body = { name: 'Shop', hosts: ['shop.example.org', '*.example.com'], until: LATE };
    const headers = { ...ADMIN, 'accept-language': language };
    const { effects, warnings, surprises } = await ask('PUT', 'looks?dryRun=true', body, headers);
    expect(effects[0]).toMatchObject({ look: 'Shop', audience: { from: null, to: expect.stringMatching(words) } });
    expect([codes(warnings), surprises]).toEqual([['LOOK_GOES_LIVE'], []]);
    expect((await ask('PUT', 'looks', body, headers)).warnings).toEqual(warnings);
  });

  test.each([
    ['deleting', 'DELETE', 'looks?name=Shop&askFirst=true', undefined, []],
    [
      'ending',
      'PUT',
      'looks?askFirst=true',
      { name: 'Shop', until: '2020-01-01T00:00:00Z' },
      [{ code: 'LOOK_ALREADY_ENDED' }],
    ],
  ])('says that %s one look uncovers another', async (_, method, path, body, hints) => {
    const { look, ask, colorFor } = await site();
    await look('Shop', 'red', SHOP);
    await look('Sale', 'blue', { until: LATE });
    const { effects, warnings, surprises } = await ask(method, path, body);
    expect(effects[0]).toMatchObject({ look: 'Shop', audience: { from: 'shop.example.org', to: null } });
    expect(warnings).toMatchObject([
      ...hints,
      { code: 'LOOK_GOES_LIVE', params: { name: 'Sale', audience: SHOP.hosts[0] } },
    ]);
    expect([codes(surprises), await colorFor({ host: SHOP.hosts[0] })]).toEqual([['LOOK_GAINS_VISITORS'], 'red']);
  });

  test('compiles with an upload that is not stored yet', async () => {
    const { theme, ask } = await site();
    const svg = (width) => Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}"/>`);
    const { value } = await theme.upload('logo.svg', svg(1));
    await theme.updateSettings({ customScss: { [MAIN.cssPath]: `b { background: ${value} }` } });
    await theme.compile();
    const [uploads, headers] = [await theme.uploads(), { ...ADMIN, 'content-type': 'application/octet-stream' }];
    const { effects, surprises } = await ask('POST', 'uploads?name=logo.svg&dryRun=true', svg(2), headers);
    expect([brief(effects), codes(surprises)]).toEqual([[[null, MAIN.cssPath, 1]], ['DELETED_FOR_GOOD']]);
    expect(await theme.uploads()).toEqual(uploads);
  });

  test('of a restore is not mixed up with the restore itself', async () => {
    const { theme, ask, design, color, site: files } = await site();
    const [{ id }] = await theme.history(MAIN.cssPath);
    await design('', { [color]: 'teal' });
    const body = { cssPath: MAIN.cssPath, buildId: id };
    const answers = await Promise.all(
      ['dryRun=true', '', 'dryRun=true'].map((query) => ask('POST', `restore?${query}`, body)),
    );
    expect(answers.map((answer) => 'effects' in answer)).toEqual([true, false, true]);
    expect(files.read()).toContain('#123456');
  });

  test('tells its progress, and stops compiling when its client goes away', async () => {
    const { app, theme, look, ask, gap } = await site();
    for (let at = 0; at < 12; at++)
      await look(`Shop ${at}`, `#00000${at.toString(16)}`, { hosts: [`${at}.example.org`] });
    const gate = createGate();
    const { draft } = theme.compiles;
    const signals = [];
    vi.spyOn(theme.compiles, 'draft').mockImplementation(async (target, hints) => {
      if (target.base) {
        signals.push(hints.signal);
        await gate.functions['wait()']();
      }
      return draft.call(theme.compiles, target, hints);
    });
    const origin = await app.listen({ port: 0, host: '127.0.0.1' });
    const headers = { ...ADMIN, 'content-type': 'application/json' };
    const request = http.request(`${origin}/admin/scss/api/design?dryRun=true`, { method: 'POST', headers });
    request.on('error', () => undefined).end(JSON.stringify({ changes: { overrides: { [gap]: '2px' } } }));
    await gate.reached;
    expect(await ask('GET', 'effects/progress')).toMatchObject({ total: 13 });

    request.destroy();
    await vi.waitFor(() => expect(signals[0].aborted).toBe(true));
    const runs = countRuns();
    gate.open();
    await vi.waitFor(async () => expect(await ask('GET', 'effects/progress')).toEqual({ done: 0, total: 0 }));
    expect(runs()).toBe(0);
  });
});

describe('a request that asks first', () => {
  test('is stored at once if it is ordinary, and compiles no more looks than any save waits for', async () => {
    const { theme, look, design, gap } = await site();
    for (let at = 0; at < 6; at++) await look(`Shop ${at}`, `#00000${at}`, { hosts: [`${at}.example.org`] });
    const drafts = vi.spyOn(theme.compiles, 'draft');
    expect((await design('askFirst=true', { [gap]: '2px' })).results[0].outcome).toBe('changed');
    const looks = drafts.mock.calls.filter(([target]) => target.base && target.base.pair.cssPath === MAIN.cssPath);
    expect(looks).toHaveLength(3);
  });

  test('is held back if a stylesheet loses its rules, or is removed', async () => {
    const { theme, ask, site: files } = await site();
    files.write('scss/few.scss', 'a { top: 0 }');
    files.write(MAIN.scssPath, 'a { top: 0 } @media print { b { top: 1px } i { top: 2px } }');
    await theme.compile();
    const pairs = [{ ...MAIN, scssPath: 'scss/few.scss' }, PRINT];
    expect((await ask('PUT', 'pairs?publish=true&askFirst=true', { pairs })).surprises).toMatchObject([
      { code: 'SHEET_LOSES_RULES', params: { kept: 1, total: 3 } },
    ]);
    const { effects, surprises } = await ask('PUT', 'pairs?publish=true&askFirst=true', { pairs: [MAIN] });
    expect([brief(effects), codes(surprises)]).toEqual([[[null, PRINT.cssPath, 1]], ['SHEET_REMOVED']]);
    expect(await theme.status()).toHaveLength(2);
  });

  test('is held back if removing a pair deletes the builds of one that was removed long ago', async () => {
    const { theme, ask } = await site();
    const copies = Array.from({ length: KEPT_REMOVED }, (_, at) => ({ ...PRINT, cssPath: `css/copy-${at}.css` }));
    await theme.setPairs([MAIN, PRINT, ...copies]);
    await theme.compile();
    const deleted = async (pairs) =>
      (await ask('PUT', 'pairs?dryRun=true', { pairs })).surprises.filter(({ code }) => code === 'BUILDS_DELETED');
    expect(await deleted([MAIN])).toEqual([]);
    await theme.setPairs([MAIN]);
    expect([await deleted([MAIN]), await deleted([])]).toMatchObject([[], [{ params: { path: PRINT.cssPath } }]]);
    expect(await theme.store.removedBuilds(PRINT.cssPath)).not.toEqual([]);
    await theme.setPairs([]);
    expect(await theme.store.removedBuilds(PRINT.cssPath)).toEqual([]);
  });

  test('is held back if it would replace a restored build', async () => {
    const { theme, design, color, gap } = await site();
    const [{ id }] = await theme.history(MAIN.cssPath);
    await design('', { [color]: 'teal' });
    await theme.restore(MAIN.cssPath, id);
    const { effects, surprises } = await design('askFirst=true', { [gap]: '2px' });
    expect(codes(surprises)).toEqual(['RESTORED_BUILD_REPLACED']);
    expect(effects[0].values.map(({ name }) => name).sort()).toEqual(['$c', '$gap']);
    expect((await theme.status())[0].state).toBe('held');
  });

  test('is held back if it takes visitors from another look', async () => {
    const { look, ask } = await site();
    await look('Sale', 'blue', { until: LATE });
    const { surprises } = await ask('PUT', 'looks?askFirst=true', { name: 'Shop', ...SHOP });
    expect(surprises.map(({ message }) => message)).toEqual(['This takes the look “Sale” away from shop.example.org.']);
  });
});
