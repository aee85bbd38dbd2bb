import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite, hrefsIn, MAIN } from '../support/site.ts';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

function copyOf(name) {
  const site = createSite({});
  fs.cpSync(path.join(import.meta.dirname, 'schema-2', name), site.dir, { recursive: true });
  return site;
}

/** An update after which the old id of `$brand` spells another place. */
function addNamesake(site) {
  site.write('scss/_tokens.scss', `$brand: #999999;\nhr { color: $brand }\n${site.read('scss/_tokens.scss')}`);
}

describe.each(['sqlite', 'postgres'])('the site that was kept in %s', (kind) => {
  async function upgraded() {
    const site = copyOf(kind);
    const databaseUrl = kind === 'postgres' ? postgres.freshUrl() : undefined;
    if (databaseUrl) {
      const schema = new URL(databaseUrl).searchParams.get('schema');
      await postgres.query(site.read('../database.sql').replaceAll('theme_scss', schema));
    }
    return { site, theme: await site.open({ databaseUrl }), expected: JSON.parse(site.read('../expected.json')) };
  }

  test('has the same URLs, history and CSS, before a check and after it', async () => {
    const { site, theme, expected } = await upgraded();
    const css = site.read();
    for (const step of [() => undefined, () => theme.compile()]) {
      await step();
      expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
      for (const [cssPath, builds] of Object.entries(expected.histories))
        expect(await theme.history(cssPath)).toEqual(builds);
      expect(site.read()).toBe(css);
    }
    expect(await theme.activity()).toEqual([]);
  });

  test('has its overrides anchored by the first check, and warns of the one whose place is gone', async () => {
    const { site, theme } = await upgraded();
    await theme.compile();
    addNamesake(site);
    await theme.compile();
    expect(site.read()).toContain('hr{color:#999}');
    expect(site.read()).toContain('a{color:#e91e63;gap:7px;font-size:22px');
    expect((await theme.state()).warnings).toMatchObject([{ code: 'OVERRIDE_NOT_APPLIED', params: { name: '$old' } }]);
  });

  test('can go back to a build with its values, and undo that', async () => {
    const { site, theme, expected } = await upgraded();
    const css = site.read();
    await theme.restore(MAIN.cssPath, expected.histories[MAIN.cssPath].at(-1).id, { settings: true });
    expect((await theme.state()).settings).toMatchObject({ overrides: {}, customScss: {} });
    await theme.revert((await theme.activity())[0].id);
    expect([site.read(), (await theme.state()).settings]).toMatchObject([css, expected.settings]);
  });
});

test('its export gives the same CSS, with anchors from the first build', async () => {
  const site = copyOf('sqlite');
  const css = site.read();
  for (const folder of ['../data', 'css']) site.remove(folder);
  const env = { TSCSSCOMPILER_THEME_DIR: site.themeDir, TSCSSCOMPILER_DATA_DIR: site.dataDir };
  expect(await cli(['import', 'export.json'], { cwd: site.dir, env })).toMatchObject({ status: 0 });
  const theme = await site.open();
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', state: 'fresh' }, { state: 'fresh' }]);
  expect(site.read()).toBe(css);
  addNamesake(site);
  await theme.compile();
  expect(site.read()).toContain('a{color:#e91e63');
});

test('its last-known.json links the CSS while the database cannot be read', async () => {
  const site = copyOf('sqlite');
  site.write('../data/theme-scss.db', 'not a database '.repeat(100));
  const app = await site.host({ stored: null });
  expect(hrefsIn((await app.inject('/')).body)).toEqual(
    JSON.parse(site.read('../expected.json')).pairs.map(({ url }) => url),
  );
});

test('its build cache still tells which files may be cleaned away', async () => {
  const site = copyOf('build');
  site.write('main.scss', 'a { color: blue }');
  const options = { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache', clean: true };
  const [{ path: written }] = await site.compiler().build({ 'main.scss': 'main.css' }, options);
  expect(site.list('../public')).toEqual([written]);
});
