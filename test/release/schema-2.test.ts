import { describe, expect, test } from 'vitest';
import { MAIN } from '../support/site.ts';
import { fixturesOf } from './fixtures.ts';

const { upgraded, imported } = fixturesOf('schema-2');

/** An update after which the old id of `$brand` spells another place. */
function addNamesake(site) {
  site.write('scss/_tokens.scss', `$brand: #999999;\nhr { color: $brand }\n${site.read('scss/_tokens.scss')}`);
}

describe.each(['sqlite', 'postgres'])('the site that was kept in %s', (kind) => {
  test('has the same URLs, history and CSS, before a check and after it', async () => {
    const { site, theme, expected } = await upgraded(kind);
    const css = site.read();
    for (const step of [() => undefined, () => theme.compile()]) {
      await step();
      expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
      for (const [cssPath, builds] of Object.entries(expected.histories))
        expect(await theme.history(cssPath)).toEqual(builds);
      expect(site.read()).toBe(css);
    }
    expect(await theme.activity()).toEqual([]);
    expect(await theme.compile({ force: true })).toMatchObject(expected.pairs.map(({ url }) => ({ url })));
  });

  test('has its overrides anchored by the first check, and warns of the one whose place is gone', async () => {
    const { site, theme } = await upgraded(kind);
    await theme.compile();
    addNamesake(site);
    await theme.compile();
    expect(site.read()).toContain('hr{color:#999}');
    expect(site.read()).toContain('a{color:#e91e63;gap:7px;font-size:22px');
    expect((await theme.state()).warnings).toMatchObject([{ code: 'OVERRIDE_NOT_APPLIED', params: { name: '$old' } }]);
  });

  test('can go back to a build with its values, and undo that', async () => {
    const { site, theme, expected } = await upgraded(kind);
    const css = site.read();
    await theme.restore(MAIN.cssPath, expected.histories[MAIN.cssPath].at(-1).id, { settings: true });
    expect((await theme.state()).settings).toMatchObject({ overrides: {}, customScss: {} });
    await theme.revert((await theme.activity())[0].id);
    expect([site.read(), (await theme.state()).settings]).toMatchObject([css, expected.settings]);
  });
});

test.each(['sqlite', 'postgres'])('its export gives the same URLs in %s', async (kind) => {
  const { theme, expected } = await imported(kind);
  await theme.compile();
  expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
});

test.each(['sqlite', 'postgres'])(
  'its export gives the same CSS in %s, with anchors from the first build',
  async (kind) => {
    const { site, theme } = await imported(kind);
    const css = site.read();
    site.remove('css');
    expect(await theme.compile()).toMatchObject([{ outcome: 'changed', state: 'fresh' }, { state: 'fresh' }]);
    expect(site.read()).toBe(css);
    addNamesake(site);
    await theme.compile();
    expect(site.read()).toContain('a{color:#e91e63');
  },
);
