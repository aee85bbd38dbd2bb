import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/store/store.ts';
import { cli } from '../support/cli.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite, hrefsIn, MAIN } from '../support/site.ts';

const FILE = '../data/theme-scss.db';
const PAIR = { ...MAIN, context: 'frontend', version: '1.0.0', baseVersion: '1.0.0' };

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

async function cssOf(app) {
  const [link] = hrefsIn((await app.inject('/')).body);
  return link && (await app.inject(link)).body;
}

/** A store with one pair, and the codes of the losses that it tells of. */
async function watchedStore({ dataDir }) {
  const [store, losses] = [await openStore({ dataDir }), []];
  onTestFinished(() => store.close());
  store.subscribe(
    () => undefined,
    ({ code }) => losses.push(code),
  );
  await store.configure(() => ({ pairs: [PAIR] }));
  await store.read();
  return { store, losses };
}

const swapFolder = (site, other) => site.swap('../data', other.dataDir);

test.each([
  ['stored', {}, {}],
  ['given', { pairs: [MAIN], stored: null }, { TSCSSCOMPILER_PAIRS: JSON.stringify([MAIN]) }],
])('after dataDir is deleted, a server with %s pairs follows the CLI', async (_, options, pairs) => {
  const site = createSite();
  const app = await site.host(options);
  site.remove('../data');
  site.paint('blue');
  if (!options.pairs) await expect.poll(() => site.exists('../data/last-known.json')).toBe(true);
  const env = { TSCSSCOMPILER_THEME_DIR: site.themeDir, TSCSSCOMPILER_DATA_DIR: site.dataDir, ...pairs };
  expect(await cli(['compile'], { cwd: site.dir, env })).toMatchObject({ status: 0 });
  await expect.poll(() => cssOf(app)).toBe('a{color:blue}\n');
});

test.each(['../data', FILE])('when %s is deleted, a running server puts everything back', async (deleted) => {
  const site = createSite();
  const app = await site.host();
  await app.themeScss.updateSettings({ variables: { brand: 'teal' } });
  site.paint('blue');
  await app.themeScss.compile();
  const everything = async (theme) => [await theme.state(), await theme.history(MAIN.cssPath)];
  const before = await everything(app.themeScss);
  site.remove(deleted);
  await expect.poll(() => site.exists(FILE)).toBe(true);
  expect(await cssOf(app)).toBe('a{color:blue}\n');
  await app.close();

  const theme = await site.open();
  expect(await everything(theme)).toEqual(before);
  await theme.restore(MAIN.cssPath, before[1][1].id);
  expect(site.read()).toBe('a{color:red}\n');
});

const REPLACEMENTS = {
  'its folder': swapFolder,
  'its file': (site, other) => fs.renameSync(other.at(FILE), site.at(FILE)),
  "SQLite's backup": async (site, other) => {
    const backup = new Sqlite(other.at(FILE));
    await backup.backup(site.at(FILE));
    backup.close();
  },
};

test.each(
  Object.keys(REPLACEMENTS).flatMap((way) => ['lower', 'equal', 'higher'].map((revision, at) => [way, revision, at])),
)('a database is replaced by way of %s, with a revision that is %s', async (way, _, writes) => {
  const [site, other] = [createSite(), createSite()];
  other.paint('blue');
  const theme = await other.built();
  for (let count = 0; count < writes; count++) await theme.updateSettings({ bumpVersion: true });
  await theme.close();
  // Otherwise the server would go on to compile its own sources over what it has followed.
  const app = await site.host({ autoCompile: false });
  await app.themeScss.compile();
  await app.themeScss.updateSettings({ bumpVersion: true });
  await REPLACEMENTS[way](site, other);
  await expect.poll(() => cssOf(app)).toBe('a{color:blue}\n');
});

test.each([
  ['DATABASE_PUT_BACK', undefined, [PAIR]],
  ['DATABASE_EMPTIED', {}, [PAIR]],
  ['DATABASE_REPLACED', { settings: { watch: true } }, []],
])('a loss is told once, as %s', async (code, change, pairs) => {
  const [site, other] = [createSite(), createSite()];
  const { store, losses } = await watchedStore(site);
  const replacement = await openStore(other);
  await (change ? replacement.configure(() => change) : replacement.read());
  await replacement.close();
  swapFolder(site, other);
  await store.read();
  expect([(await store.read()).pairs, losses]).toEqual([pairs, [code]]);
});

test('a deleted database waits in memory until dataDir can be made again', async () => {
  const site = createSite();
  const { store, losses } = await watchedStore(site);
  site.remove('../data');
  site.write('../data', 'A file is in the way.');
  await expect(store.read()).rejects.toMatchObject({ code: 'DATA_DIR_UNUSABLE' });
  site.remove('../data');
  expect([(await store.read()).pairs, losses]).toEqual([[PAIR], ['DATABASE_GONE', 'DATABASE_PUT_BACK']]);
});

test('on PostgreSQL, a server follows a schema that takes the place of its own at the same revision', async () => {
  const [site, other] = [createSite(), createSite()];
  other.paint('blue');
  await (await other.built({ databaseUrl: `${postgres.url}?schema=backup` })).close();
  const app = await site.host({ databaseUrl: `${postgres.url}?schema=live` });
  await postgres.query('DROP SCHEMA live CASCADE; ALTER SCHEMA backup RENAME TO live');
  await expect.poll(() => cssOf(app)).toBe('a{color:blue}\n');
});
