import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { cli } from '../support/cli.ts';
import { createServerSite, startServer } from '../support/servers.ts';
import { ADMIN, createSite, MAIN, SIMPLE } from '../support/site.ts';

const codesOf = async (theme) => (await theme.state()).warnings.map(({ code }) => code);
const api = (app, method, route, body, headers = {}) =>
  app.inject({ method, url: `/admin/scss/api/${route}`, headers: { ...ADMIN, ...headers }, body });

/** The options of a host whose warnings end up in `lines`. */
function logged() {
  const lines = [];
  return {
    lines,
    server: { logger: { level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line).msg) } } },
  };
}

function letTimePass(ms) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

describe.each([
  ['targets', 'since 2999', 'targets', 'TARGETS_MATCH_NOTHING', 'defaults'],
  ['targets', 'netscape 4', 'targets', 'TARGETS_MATCH_NOTHING', null],
  ['targets', 'safari 12, op_mob 1', 'targets', 'TARGETS_PARTLY_UNKNOWN', 'safari 12'],
  ['targets', 'the best ones', 'targets', 'SETTING_IGNORED', 'defaults'],
  ['outputStyle', 'nested', 'outputStyle', 'SETTING_IGNORED', 'compressed'],
  ['variables', { brand: 'blue', gap: '1px; 2px' }, 'variables.gap', 'SETTING_IGNORED', { gap: '1px' }],
])('a stored %s of %j', (name, value, field, code, corrected) => {
  async function createAgedSite() {
    const site = createSite({ 'scss/main.scss': '$brand: red !default; a { color: $brand }' });
    await (await site.built()).close();
    const database = new Sqlite(site.at('../data/theme-scss.db'));
    database.prepare('INSERT INTO settings (name, value) VALUES (?, ?)').run(name, JSON.stringify(value));
    database.close();
    return site;
  }

  test('is warned of at its field, stops no compile or save, and can be corrected', async () => {
    const site = await createAgedSite();
    const app = await site.host({ stored: null });
    const { warnings, settings, pairs } = (await api(app, 'GET', 'state')).json();
    expect([warnings, pairs]).toMatchObject([[{ code, field, advice: {} }], [{ state: 'fresh' }]]);
    expect(site.read()).toBe(`a{color:${value.brand ?? 'red'}}\n`);
    expect((await api(app, 'POST', 'preview', { variables: settings.variables })).statusCode).toBe(200);
    const saved = await api(app, 'PATCH', 'settings', { ...settings, bumpVersion: false });
    expect(saved.json().settings).toEqual({ ...settings, bumpVersion: false });
    expect((await api(app, 'PATCH', 'settings', { [name]: corrected })).json().warnings).toEqual([]);
  });

  test('leaves export and import working', async () => {
    const site = await createAgedSite();
    const exported = await cli(['export'], { cwd: site.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir } });
    expect(exported).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: /) });
    expect(await cli(['import'], { cwd: site.themeDir, input: exported.stdout })).toMatchObject({ status: 0 });
  });
});

test('a query in code that has aged keeps the browsers that are left; a malformed or new one is refused', async () => {
  const site = createSite({ 'scss/main.scss': 'a { user-select: none }' });
  const app = await site.host({ targets: 'op_mob 1, safari 12' });
  expect(await codesOf(app.themeScss)).toEqual(['TARGETS_PARTLY_UNKNOWN']);
  expect(site.read()).toContain('-webkit-user-select');
  await expect(site.open({ targets: 'the best ones' })).rejects.toMatchObject({ code: 'INVALID_OPTIONS' });
  const theme = await site.open();
  await expect(theme.updateSettings({ targets: 'since 2999' })).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

describe('an unknown field of a pair', () => {
  test.each([
    ['contxt', 'Did you mean "context"?'],
    ['Version', 'Did you mean "version"?'],
    ['csspath', 'Did you mean "cssPath"?'],
    ['url', 'A pair has these fields: scssPath, cssPath, version, context, media, outputStyle, direction, linkedAs.'],
  ])('%s is logged once, and shown in the language of the page', async (name, advice) => {
    const { lines, server } = logged();
    const app = await createSite().host({ server, stored: null, pairs: [{ ...MAIN, [name]: 'admin' }] });
    await api(app, 'POST', 'compile', {});
    const { warnings } = (await api(app, 'GET', 'state', undefined, { 'accept-language': 'de' })).json();
    expect(warnings).toMatchObject([{ message: expect.stringContaining(`unbekannte Feld „${name}“`) }]);
    expect(lines).toEqual([
      `theme-scss: The pair for css/main.css in pairs has the unknown field "${name}", which is ignored. ${advice}`,
    ]);
  });

  test('in the environment is printed by the command line', async () => {
    const env = { TSCSSCOMPILER_PAIRS: '[{"scss_path":"scss/main.scss","css_path":"a.css","contxt":"admin"}]' };
    expect(await cli(['compile'], { cwd: createSite().themeDir, env })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: .* TSCSSCOMPILER_PAIRS .*"contxt".*"context"\?\n$/),
    });
  });

  test('is a process warning of the service, unless it is part of a status', async () => {
    const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    onTestFinished(() => spy.mockRestore());
    const site = createSite();
    const results = await (await site.open({ pairs: [{ ...MAIN, contxt: 'admin' }] })).compile();
    expect(await codesOf(await site.open({ pairs: results }))).toEqual([]);
    expect(spy.mock.calls).toEqual([[expect.stringContaining('"contxt"'), 'ThemeScssWarning', 'PAIR_FIELD_IGNORED']]);
  });
});

test.each([
  ['k3', ['TOKEN_SHORT']],
  ['k3#Zq81-and-more', []],
])('the admin token %s gives %j', async (adminToken, codes) => {
  expect(await codesOf((await createSite().host({ adminToken })).themeScss)).toEqual(codes);
});

describe('one dataDir', () => {
  const warningsOf = async (server) => (await server.api('GET', 'state')).warnings;

  /** A running server, and a second folder with other sources. */
  async function startFirst() {
    const [site, next] = [createServerSite(), createServerSite()];
    next.paint('blue');
    const options = { dataDir: site.dataDir, pairs: [MAIN] };
    return { site, next, options, first: await startServer(site, options) };
  }

  test('is warned of once two themes take turns, on both pages and by the command line', async () => {
    const { site, next, options, first } = await startFirst();
    const second = await startServer(next, options);
    await first.adminPage();
    // So far, this could be a deploy whose old release has had a last request.
    expect([await warningsOf(first), await warningsOf(second)]).toEqual([[], []]);
    await second.adminPage();
    for (const server of [second, first]) {
      const warnings = await warningsOf(server);
      expect(warnings).toMatchObject([{ code: 'DATA_DIR_SHARED', message: expect.stringContaining('dataDir') }]);
      expect(JSON.stringify(warnings)).not.toContain(site.dir);
    }
    const { stderr } = await cli(['status'], { cwd: site.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir } });
    expect(stderr).toContain('warning: Two themes');
  });

  test('is not warned of for the command line in a new release, or for a rollback', async () => {
    const [site, next] = [createSite(), createSite()];
    next.paint('blue');
    const { lines, server } = logged();
    const app = await site.host({ server });
    for (const _ of [1, 2]) {
      await cli(['compile'], { cwd: next.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir } });
      expect(await app.themeScss.compile()).toMatchObject([{ outcome: 'changed' }]);
    }
    expect(await codesOf(app.themeScss)).toEqual([]);
    await app.close();
    for (const release of [next, site, next]) await (await release.host({ server, dataDir: site.dataDir })).close();
    expect(lines).toEqual([]);
  });

  test('is warned of when two themes stay, until one of them stops', async () => {
    const [site, other] = [createSite(undefined, 'shop'), createSite(undefined, 'blog')];
    const { lines, server } = logged();
    const [first, second] = [await site.host({ server }), await other.host({ dataDir: site.dataDir })];
    letTimePass(3000);
    await second.themeScss.state();
    expect(await codesOf(first.themeScss)).toEqual(['DATA_DIR_SHARED']);
    await second.close();
    expect(await codesOf(first.themeScss)).toEqual([]);
    expect(lines).toEqual([expect.stringMatching(/"(shop|blog)" and "(shop|blog)", are running on one dataDir/)]);
  });

  test('is not warned of for two hosts of one theme, across a repointed link', async () => {
    const [site, next] = [createSite(), createSite()];
    const current = site.at('../current');
    site.link('../current', '.');
    const first = await site.host({ themeDir: current });
    fs.unlinkSync(current);
    site.link('../current', next.themeDir);
    const second = await site.host({ themeDir: next.themeDir });
    letTimePass(120_000);
    expect([await codesOf(second.themeScss), await codesOf(first.themeScss)]).toEqual([[], []]);
  });
});

describe('one outputDir', () => {
  test('is warned of when two sites keep overwriting a file, until that has stopped', async () => {
    const [site, other] = [createSite(), createSite()];
    other.paint('blue');
    const outputDir = site.at('../out');
    const [first, second] = [(await site.host({ outputDir })).themeScss, (await other.host({ outputDir })).themeScss];
    await first.compile();
    expect(await codesOf(first)).toEqual([]);
    await second.compile();
    await first.compile();
    expect([await codesOf(first), await codesOf(second)]).toEqual([['OUTPUT_DIR_SHARED'], ['OUTPUT_DIR_SHARED']]);
    letTimePass(11 * 60_000);
    expect(await codesOf(first)).toEqual([]);
  });

  test('is not suspected when a theme that ships its CSS is uploaded again and again', async () => {
    const site = createSite();
    const theme = await site.built();
    for (const sources of [SIMPLE, SIMPLE, {}, {}, SIMPLE]) {
      site.remove('.');
      for (const [file, content] of Object.entries({ ...sources, [MAIN.cssPath]: 'shipped{}' }))
        site.write(file, content);
      await theme.compile();
      expect(site.read()).toContain('color:red');
      expect(await codesOf(theme)).toEqual([]);
    }
  });

  test('is not suspected after edits by hand, or a checkout of our own earlier CSS', async () => {
    const site = createSite();
    const theme = await site.built();
    const earlier = site.read();
    site.paint('blue');
    await theme.compile();
    for (const css of ['a{top:0}', 'a{top:1px}', earlier, earlier]) {
      site.write(MAIN.cssPath, css);
      expect(await codesOf(theme)).toEqual([]);
      await theme.compile();
    }
  });
});
