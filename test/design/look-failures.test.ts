import { describe, expect, test } from 'vitest';
import { PINK } from '../support/design.ts';
import { EARLY, THEME, withLooks } from '../support/looks.ts';
import { ADMIN, MAIN } from '../support/site.ts';

const CODED = { customScss: { [MAIN.cssPath]: 'i { j: $c }' } };

/** Collects what the theme announces about looks. The function waits for the announcements that are under way. */
function logOf(theme) {
  const log = [];
  theme.on('warning', ({ code, params }) => code === 'LOOK_FAILED' && log.push(params.name));
  return () => theme.warnings.current().then(() => log.toSorted());
}

describe('LOOK_FAILED', () => {
  test('is a warning of the site while a live or scheduled look does not compile or has lost a value', async () => {
    const { site, theme, look, css, call, warnings } = await withLooks();
    const logged = logOf(theme);
    await theme.saveLook('broken', { changes: CODED, hosts: ['a.test'] });
    await theme.saveLook('broken draft', { changes: CODED });
    await theme.saveLook('ended', { changes: CODED, until: '2020-01-01T00:00:00Z' });
    await look('lost', PINK, { from: EARLY });
    await look('lost draft', PINK);
    expect(await warnings('LOOK_FAILED')).toEqual([]);

    site.write(MAIN.scssPath, 'a { color: tan }');
    await css();
    await css();
    const state = (await call('GET', 'state', undefined, { ...ADMIN, 'accept-language': 'de' })).json();
    expect(state.warnings).toMatchObject([
      {
        code: 'LOOK_FAILED',
        message: expect.stringMatching(/Look „broken“.* von css\/main\.css .*Undefined variable/),
        cause: { code: 'CUSTOM_SCSS_FAILED' },
      },
      { code: 'LOOK_FAILED', message: expect.stringMatching(/Look „lost“.* Wert #e91e63/) },
    ]);
    expect(await logged()).toEqual(['broken', 'broken draft', 'lost']);
    const looks = await theme.looks();
    expect(JSON.stringify([state, looks], (key, value) => (key === 'url' ? '' : value))).not.toContain('.look-');

    site.write(MAIN.scssPath, THEME);
    await css();
    expect(await warnings('LOOK_FAILED')).toEqual([]);
  });

  test('does not repeat an error of the site, neither while it lasts nor while it is mended', async () => {
    const { site, theme, look, css, warnings } = await withLooks();
    const logged = logOf(theme);
    for (const name of ['a', 'b', 'c', 'd']) await look(name, PINK, { hosts: [`${name}.test`] });
    site.write(MAIN.scssPath, `${THEME} i {`);
    await css();
    expect([(await theme.looks())[0].error.code, await warnings('LOOK_FAILED')]).toEqual(['SASS_ERROR', []]);
    site.write(MAIN.scssPath, `${THEME} i { j: k }`);
    await css();
    expect(await logged()).toEqual([]);
  });

  test('is seen by another process, and tells of values that a locked setting takes away', async () => {
    const { site, look } = await withLooks();
    await look('shop', PINK, { hosts: ['shop.test'] });
    const other = await site.open({ overrides: {} });
    expect((await other.state()).warnings).toMatchObject([{ code: 'LOOK_FAILED', cause: { code: 'LOOK_LOCKED' } }]);
  });
});
