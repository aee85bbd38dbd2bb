// The files that every release has written beside its database.
import { describe, expect, test } from 'vitest';
import { hrefsIn } from '../support/site.ts';
import { fixturesOf } from './fixtures.ts';

describe.each([
  ['0.1.0', ['css/main.css']],
  ['schema-2', ['css/main.css', 'css/print.css']],
  ['schema-3', ['css/main.css', 'css/paper.css']],
])('of %s', (release, linked) => {
  const { copyOf, stored } = fixturesOf(release);

  test('last-known.json links the CSS while the database cannot be read', async () => {
    const { site, expected } = await stored('sqlite');
    site.write('../data/theme-scss.db', 'not a database '.repeat(100));
    const app = await site.host({ stored: null });
    const all = expected.urls ?? expected.pairs.map(({ url }) => url);
    const urls = linked.map((cssPath) => all.find((url) => url.includes(cssPath)));
    expect(hrefsIn((await app.inject('/')).body)).toEqual(urls);
    expect((await app.inject(urls[0])).body).toBe(site.read());
  });

  test('the build cache still tells which files may be cleaned away', async () => {
    const site = copyOf('build');
    expect(site.list('../public')).toHaveLength(1);
    site.write('main.scss', 'a { color: blue }');
    const options = { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache', clean: true };
    const [{ path: written }] = await site.compiler().build({ 'main.scss': 'main.css' }, options);
    expect(site.list('../public')).toEqual([written]);
  });
});
