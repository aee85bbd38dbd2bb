import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { cli } from '../support/cli.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite, MAIN } from '../support/site.ts';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

/** Two servers at 1.0.0 in red. A deploy in blue has reached `fresh`, which has published it, and not `old`. */
async function midDeploy({ prepare, oldOptions, ...options } = {}) {
  const databaseUrl = postgres.freshUrl();
  const [freshSite, oldSite] = [createSite(), createSite()];
  prepare?.(oldSite);
  const fresh = await freshSite.built({ databaseUrl, ...options });
  const old = await oldSite.open({ databaseUrl, ...options, ...oldOptions?.(oldSite) });
  await old.compile();
  freshSite.paint('blue');
  await fresh.compile();
  expect(await checkOf(old)).toBe('held 1.0.1');
  // File systems stamp with a coarse clock.
  await delay(30);
  return { databaseUrl, freshSite, oldSite, fresh, old };
}

async function checkOf(theme, options) {
  const [{ state, version }] = await theme.compile(options);
  return `${state} ${version}`;
}

function skipAhead(minutes) {
  vi.setSystemTime(Date.now() + minutes * 60_000);
  onTestFinished(() => vi.useRealTimers());
}

test('a server that is behind says what it lacks, and has the new CSS on its disk', async () => {
  const { old, oldSite } = await midDeploy();
  expect(await old.status()).toMatchObject([{ changes: [{ kind: 'changed', file: 'scss/_part.scss' }] }]);
  expect(oldSite.read()).toBe('a{color:blue}\n');
});

test('it waits for as long as a server has the published sources', async () => {
  const { old } = await midDeploy();
  skipAhead(60);
  expect(await checkOf(old)).toBe('held 1.0.1');
});

test('it publishes its own sources by itself once those servers are gone for good', async () => {
  const databaseUrl = postgres.freshUrl();
  const [canarySite, site] = [createSite(), createSite()];
  const app = await site.host({ databaseUrl });
  canarySite.paint('blue');
  const canary = await canarySite.open({ databaseUrl });
  await canary.compile();
  await canary.close();
  expect(await checkOf(app.themeScss)).toBe('held 1.0.1');
  skipAhead(11);
  await expect.poll(() => app.themeScss.styleUrl(MAIN.cssPath)).toContain('ver=1.0.2');
  expect(site.read()).toBe('a{color:red}\n');
});

test.each([
  ['an edit', ({ oldSite }) => oldSite.paint('tan')],
  ['its old sources, deployed again', ({ oldSite }) => oldSite.paint('red')],
  ['Compile now', ({ old }) => old.compile({ force: true })],
])('it publishes for %s, and the other then holds still', async (_, change) => {
  const deploy = await midDeploy();
  await change(deploy);
  expect(await checkOf(deploy.old)).toBe('fresh 1.0.2');
  expect(await checkOf(deploy.fresh)).toBe('held 1.0.2');
});

test('a link that is pointed back at an old release is a rollback', async () => {
  const { old, oldSite } = await midDeploy({
    prepare: (site) => site.link('../current', '.'),
    oldOptions: (site) => ({ themeDir: site.at('../current') }),
  });
  fs.unlinkSync(oldSite.at('../current'));
  oldSite.link('../current', '.');
  expect(await checkOf(old)).toBe('fresh 1.0.2');
});

test("a setting that is changed on a new server is not compiled again from an old server's sources", async () => {
  const { fresh, old } = await midDeploy();
  await fresh.updateSettings({ outputStyle: 'expanded' });
  expect([await checkOf(fresh), await checkOf(old)]).toEqual(['fresh 1.0.2', 'held 1.0.2']);
});

test('a setting that is changed on an old server is compiled by a new one, from the new sources', async () => {
  const databaseUrl = postgres.freshUrl();
  const [oldSite, freshSite] = [createSite(), createSite()];
  const old = await oldSite.built({ databaseUrl });
  freshSite.paint('blue');
  await freshSite.host({ databaseUrl });
  expect(await checkOf(old)).toBe('held 1.0.1');
  await old.updateSettings({ outputStyle: 'expanded' });
  expect(await checkOf(old)).toMatch(/^held/);
  await expect.poll(() => oldSite.read()).toBe('a {\n  color: blue;\n}\n');
  expect(await checkOf(old)).toBe('held 1.0.2');
});

test('an override and a look that are saved on an old server are built by a new one, where the token has moved', async () => {
  const databaseUrl = postgres.freshUrl();
  const sourcesWith = (name) => ({
    [MAIN.scssPath]: `@use "${name}" as *; a { color: $c }`,
    [`scss/_${name}.scss`]: '$c: red;',
  });
  const [oldSite, freshSite] = [createSite(sourcesWith('colors')), createSite(sourcesWith('brand'))];
  const old = await oldSite.built({ databaseUrl });
  const [{ id }] = await old.tokens();
  await freshSite.host({ databaseUrl });
  expect(await checkOf(old)).toMatch(/^held/);
  await old.saveLook('sale', { changes: { overrides: { [id]: 'gold' } } });
  await expect.poll(async () => (await old.looks())[0].pairs[0].url).toContain('.look-');
  await old.updateSettings({ overrides: { [id]: 'tan' } });
  await expect.poll(() => oldSite.read()).toBe('a{color:tan}\n');
});

test("an old server's error in a pair that the deploy adds is not a new server's", async () => {
  const { fresh, freshSite, old } = await midDeploy();
  freshSite.write('scss/extra.scss', 'b { c: d }');
  await fresh.setPairs([MAIN, { scssPath: 'scss/extra.scss', cssPath: 'css/extra.css' }]);
  await fresh.compile();
  const statesOn = async (theme) => (await theme.compile()).map(({ state, version }) => `${state} ${version}`);
  expect(await statesOn(old)).toEqual(['held 1.0.1', 'failed 1.0.0']);
  await fresh.status();
  skipAhead(60);
  expect(await statesOn(old)).toEqual(['held 1.0.1', 'failed 1.0.0']);
  expect(await statesOn(fresh)).toEqual(['fresh 1.0.1', 'fresh 1.0.0']);
});

test('a broken deploy fails on the servers that it has reached, and on no other', async () => {
  const databaseUrl = postgres.freshUrl();
  const old = await createSite().built({ databaseUrl });
  const site = createSite();
  site.paint('$nothing');
  const broken = await site.open({ databaseUrl });
  for (const _ of [1, 2]) expect([await checkOf(broken), await checkOf(old)]).toEqual(['failed 1.0.0', 'fresh 1.0.0']);
});

test('a deploy that changes only an option in code does not flip either', async () => {
  const databaseUrl = postgres.freshUrl();
  const old = await createSite().built({ databaseUrl });
  const fresh = await createSite().open({ databaseUrl, outputStyle: 'expanded' });
  expect([await checkOf(fresh), await checkOf(old)]).toEqual(['fresh 1.0.1', 'held 1.0.1']);
});

test('a fix is not undone by a server that still has the error', async () => {
  const databaseUrl = postgres.freshUrl();
  const sites = [createSite(), createSite()];
  const themes = [await sites[0].built({ databaseUrl }), await sites[1].open({ databaseUrl })];
  for (const site of sites) site.paint('$nothing');
  for (const theme of themes) expect(await checkOf(theme)).toBe('failed 1.0.0');
  sites[0].paint('blue');
  expect([await checkOf(themes[0]), await checkOf(themes[1])]).toEqual(['fresh 1.0.1', 'held 1.0.1']);
});

test('a server that starts from the old image holds still, unless no server has the new sources', async () => {
  const { databaseUrl, fresh } = await midDeploy();
  const image = createSite();
  fs.utimesSync(image.at('scss/_part.scss'), 1, 1);
  const early = await image.open({ databaseUrl });
  expect(await checkOf(early)).toBe('held 1.0.1');
  await Promise.all([early.close(), fresh.close()]);
  await expect
    .poll(async () => (await postgres.query("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'")).rowCount)
    .toBe(0);
  expect(await checkOf(await image.open({ databaseUrl }))).toBe('fresh 1.0.2');
});

test('a checkout of the old sources and "theme-scss compile" is a rollback', async () => {
  const { databaseUrl, freshSite, old } = await midDeploy();
  freshSite.paint('red');
  await cli(['compile'], { cwd: freshSite.themeDir, env: { TSCSSCOMPILER_DATABASE_URL: databaseUrl } });
  expect(await old.status()).toMatchObject([{ state: 'fresh', version: '1.0.2' }]);
});

test("assets and maps follow a build to every disk, and CSS that is somebody's work is left to a check", async () => {
  const options = { databaseUrl: postgres.freshUrl(), plugins: [fileLoader({ limit: 0, name: 'a/[name].[ext]' })] };
  const files = { 'scss/main.scss': 'a { background: url(dot.png) }', 'scss/dot.png': 'dot' };
  const [here, there] = [createSite(files), createSite(files)];
  const follower = await there.open(options);
  const theme = await here.open(options);
  await theme.updateSettings({ sourceMap: 'file' });
  await theme.setPairs([MAIN]);
  await theme.compile();
  await expect.poll(() => there.list('.')).toEqual(here.list('.'));
  expect(there.list('.')).toEqual(expect.arrayContaining(['a/dot.png', 'css/main.css.map']));

  await theme.updateSettings({ sourceMap: 'none' });
  await theme.compile();
  await expect.poll(() => there.list('css')).toEqual(['main.css']);

  there.write(MAIN.cssPath, 'mine {}');
  await theme.updateSettings({ outputStyle: 'expanded' });
  await theme.compile();
  await follower.compile();
  expect(there.read()).toBe(here.read());
  expect(await theme.history(MAIN.cssPath)).toContainEqual(expect.objectContaining({ trigger: 'found', bytes: 7 }));
});
