import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startNode } from '../support/cli.ts';
import { PINK } from '../support/design.ts';
import { fontFile } from '../support/font.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite, hrefsIn, MAIN, PROJECT } from '../support/site.ts';

const FILES = {
  [MAIN.scssPath]: '$c: #123456; $font: serif; $gap: 1px !default; a { color: $c; font-family: $font; gap: $gap }',
};

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

async function twoServers() {
  const databaseUrl = postgres.freshUrl();
  const sites = [createSite(FILES), createSite(FILES)];
  const apps = [await sites[0].host({ databaseUrl }), await sites[1].host({ databaseUrl, stored: null })];
  const [c, font] = await Promise.all(
    ['$c', '$font'].map(async (name) => (await apps[0].themeScss.tokens(name))[0].id),
  );
  return { sites, apps, c, font };
}

test('of two admins on two servers who change the same value, one is stored with its entry and one is refused', async () => {
  const { apps, c } = await twoServers();
  const save = (app, value) =>
    app.inject({
      method: 'POST',
      url: '/admin/scss/api/design?publish=true',
      headers: { 'x-user': 'admin' },
      payload: { changes: { overrides: { [c]: value } } },
    });
  const values = [PINK, '#008800'];
  const statuses = (await Promise.all(apps.map((app, at) => save(app, values[at])))).map(
    ({ statusCode }) => statusCode,
  );
  expect(statuses.toSorted()).toEqual([200, 409]);
  const [entry, ...earlier] = await apps[1].themeScss.activity();
  expect([entry.changes, earlier.length]).toEqual([[{ name: '$c', from: null, to: values[statuses.indexOf(200)] }], 1]);
  const undone = await Promise.allSettled(apps.map(({ themeScss }) => themeScss.revert(entry.id)));
  expect(undone.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

test("uploads, looks and share links from one server work on the other, and its disk gets the site's files", async () => {
  const { sites, apps, c, font } = await twoServers();
  const [{ themeScss: theme }, other] = apps;
  const { value, url } = await theme.upload('a.ttf', fontFile());
  await theme.updateSettings({ overrides: { [font]: value } });
  await theme.saveLook('draft', { changes: { overrides: { [c]: PINK } } });
  const cookie = (await other.inject((await theme.shareLook('draft')).path)).headers['set-cookie'].split(';')[0];
  const css = async () =>
    (await other.inject(hrefsIn((await other.inject({ url: '/', headers: { cookie } })).body)[0])).body;
  expect(await css()).toMatch(/#e91e63.*@font-face/);
  expect((await other.inject(url)).rawPayload).toEqual(fontFile());
  await expect.poll(() => sites[1].exists(url.replace(/^\/theme\/|\?.*/g, ''))).toBe(true);
  await theme.unshareLook('draft');
  await expect.poll(css).not.toContain(PINK);
});

test.each(['save', 'restore'])(
  'after kill -9 at each step of a %s, design and journal agree, and the next check publishes them',
  async (action) => {
    const site = createSite(FILES);
    const functions = { 'wait()': () => 1 };
    const first = await site.built({ functions });
    const [{ id: buildId }] = await first.history(MAIN.cssPath);
    await first.close();
    const outcomes = new Set();
    for (let at = 1; ; at++) {
      const before = await site.open({ functions });
      await before.updateSettings({ variables: { gap: '2px' } });
      await before.compile({ force: true });
      await before.close();
      const work = action === 'save' ? { settings: { variables: { gap: '1px' } } } : { buildId };
      const given = {
        options: { themeDir: site.themeDir, dataDir: site.dataDir },
        halt: { at, among: 'after rename|INSERT|UPDATE outputs', signal: 'SIGKILL' },
        ...work,
      };
      const { signal } = await startNode([path.join(PROJECT, 'test/support/checker.js'), JSON.stringify(given)]).ended;
      if (site.exists('../data/compile.lock')) site.remove('../data/compile.lock');

      const theme = await site.open({ functions });
      await theme.compile();
      const gap = (await theme.state()).settings.variables.gap ?? '1px';
      const [{ changes }] = await theme.activity({ limit: 1 });
      expect([changes.at(-1).to ?? '1px', /gap:(\w+)/.exec(site.read())[1]]).toEqual([gap, gap]);
      await theme.close();
      if (signal === null) break;
      outcomes.add(gap);
    }
    expect([...outcomes].sort()).toEqual(['1px', '2px']);
  },
);
