import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { ADMIN, createSite, hrefsIn, MAIN } from '../support/site.ts';

const FILE = '../data/theme-scss.db';

const withSql = (sql) => (file) => new Sqlite(file).exec(sql).close();

describe.each([
  ['is no database', (file) => fs.writeFileSync(file, 'not a database '.repeat(100)), 'DATABASE_CORRUPT'],
  ['is cut short', (file) => fs.truncateSync(file, 9000), 'DATABASE_CORRUPT'],
  [
    'has damaged pages',
    (file) => fs.writeFileSync(file, fs.readFileSync(file).fill(0xff, 40_000, 50_000)),
    'DATABASE_CORRUPT',
  ],
  ['has a row that is not JSON', withSql("UPDATE outputs SET standing = '{'"), 'DATABASE_CORRUPT'],
  ['has a target outside the theme', withSql("UPDATE pairs SET css_path = '../a.css'"), 'DATABASE_CORRUPT'],
  ['is from a newer release', withSql('PRAGMA user_version = 99'), 'DATABASE_TOO_NEW'],
])('a database that %s', (_, damage, code) => {
  test('is refused and left as it is, while pages still get the CSS on disk', async () => {
    const site = createSite();
    const theme = await site.built();
    const url = theme.styleUrl(MAIN.cssPath);
    await theme.close();
    const good = fs.readFileSync(site.at(FILE));
    damage(site.at(FILE));
    const damaged = fs.readFileSync(site.at(FILE));

    await expect(site.open()).rejects.toMatchObject({ code });
    const app = await site.host({ stored: null });
    expect(hrefsIn((await app.inject('/')).body)).toEqual([url]);
    expect((await app.inject(url)).body).toBe('a{color:red}\n');
    expect((await app.inject({ url: '/admin', headers: ADMIN })).statusCode).toBe(200);
    const refusal = await app.inject({
      method: 'PUT',
      url: '/admin/scss/api/pairs',
      headers: ADMIN,
      body: { pairs: [] },
    });
    expect([refusal.statusCode, refusal.json().code]).toEqual([503, code]);
    await app.close();
    expect(fs.readFileSync(site.at(FILE)).equals(damaged)).toBe(true);

    fs.writeFileSync(site.at(FILE), good);
    expect(await (await site.open()).status()).toMatchObject([{ state: 'fresh', url }]);
  });
});

test('a dataDir that cannot be made is explained', async () => {
  const site = createSite({ file: '' });
  await expect(site.open({ dataDir: site.at('file/data') })).rejects.toThrow(
    'The database in dataDir cannot be used (ENOTDIR: not a directory).',
  );
});
