import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect } from 'vitest';
import { cli } from '../support/cli.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite } from '../support/site.ts';

/** Ways to open copies of what `release` stored. PostgreSQL starts on first use, and ends with the test file. */
export function fixturesOf(release) {
  let postgres: Awaited<ReturnType<typeof startPostgres>> | undefined;
  afterAll(() => postgres?.remove());

  function copyOf(name) {
    const site = createSite({});
    fs.cpSync(path.join(import.meta.dirname, release, name), site.dir, { recursive: true });
    return site;
  }

  async function emptyDatabase() {
    postgres ??= await startPostgres();
    return postgres.freshUrl();
  }

  /** The site that was kept in `sqlite` or `postgres`, not yet opened, and what the release reported about it. */
  async function stored(kind) {
    const site = copyOf(kind);
    const expected = JSON.parse(site.read('../expected.json'));
    if (kind === 'sqlite') return { site, expected };
    const databaseUrl = await emptyDatabase();
    const schema = new URL(databaseUrl).searchParams.get('schema');
    await postgres.query(site.read('../database.sql').replaceAll('theme_scss', schema));
    return { site, expected, databaseUrl };
  }

  async function upgraded(kind) {
    const { site, expected, databaseUrl } = await stored(kind);
    return { site, expected, theme: await site.open({ databaseUrl }) };
  }

  /** The same theme with a new database of this kind, into which the release's export has been imported. */
  async function imported(kind, options) {
    const { site, expected } = await stored('sqlite');
    site.remove('../data');
    const databaseUrl = kind === 'postgres' ? await emptyDatabase() : undefined;
    const env = {
      TSCSSCOMPILER_THEME_DIR: site.themeDir,
      TSCSSCOMPILER_DATA_DIR: site.dataDir,
      ...(databaseUrl && { TSCSSCOMPILER_DATABASE_URL: databaseUrl }),
    };
    expect(await cli(['import', 'export.json'], { cwd: site.dir, env })).toMatchObject({ status: 0 });
    return { site, expected, databaseUrl, theme: await site.open({ databaseUrl, ...options }) };
  }

  return { copyOf, stored, upgraded, imported };
}
