// These tests assert what the release stored and no more, so that they hold whatever later versions add.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createComponents } from '../../src/components.ts';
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
  fs.cpSync(path.join(import.meta.dirname, '0.1.0', name), site.dir, { recursive: true });
  return site;
}

describe.each(['sqlite', 'postgres'])('the site that the release kept in %s', (kind) => {
  async function upgraded() {
    const site = copyOf(kind);
    const databaseUrl = kind === 'postgres' ? postgres.freshUrl() : undefined;
    if (databaseUrl) {
      const schema = new URL(databaseUrl).searchParams.get('schema');
      await postgres.query(site.read('../database.sql').replaceAll('theme_scss', schema));
    }
    return { site, theme: await site.open({ databaseUrl }), expected: JSON.parse(site.read('../expected.json')) };
  }

  test('has its pairs, versions, links, settings and variables', async () => {
    const { theme, expected } = await upgraded();
    expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
    expect(expected.pairs.map(({ cssPath }) => theme.styleUrl(cssPath))).toEqual(expected.urls);
  });

  test('has its history, and every build can be restored with all its files', async () => {
    const { site, theme, expected } = await upgraded();
    expect(expected.histories[MAIN.cssPath].map(({ trigger }) => trigger)).toEqual([
      'restore',
      'check',
      'check',
      'found',
    ]);
    for (const [cssPath, builds] of Object.entries(expected.histories)) {
      expect(await theme.history(cssPath)).toMatchObject(builds);
      for (const { id, hash } of builds) {
        const files = Object.entries(expected.files[id]);
        for (const [file] of files) fs.rmSync(site.at(file), { force: true });
        expect(await theme.restore(cssPath, id)).toMatchObject({ build: { hash } });
        expect(files.map(([file]) => [file, site.read(file)])).toEqual(files);
      }
    }
  });

  test('compares its builds', async () => {
    const { theme, expected } = await upgraded();
    const [restored, newer] = expected.histories[MAIN.cssPath];
    const { rules } = await theme.diff(MAIN.cssPath, restored.id, newer.id);
    expect(rules).toMatchObject([{ kind: 'changed', path: ['a'] }]);
    expect(rules[0].lines).toContainEqual(expect.objectContaining({ kind: 'added', text: 'margin: 2px' }));
  });

  test('compiles on with its variables and its version, and keeps the CSS that it had found', async () => {
    const { site, theme, expected } = await upgraded();
    for (let round = 1; round <= 21; round++) {
      site.write(MAIN.scssPath, `$brand: red !default; a { color: $brand; order: ${round} }`);
      await theme.compile({ cssPath: MAIN.cssPath });
    }
    expect(site.read()).toContain('color: #336699');
    const history = await theme.history(MAIN.cssPath);
    expect([expected.pairs[0].version, history[0].version]).toEqual(['2.3.3', '2.3.24']);
    expect(history.at(-1)).toMatchObject(expected.histories[MAIN.cssPath].at(-1));
  });
});

test("the release's last-known.json links the CSS while the database cannot be read", async () => {
  const site = copyOf('sqlite');
  site.write('../data/theme-scss.db', 'not a database '.repeat(100));
  const app = await site.host({ stored: null });
  const [url] = JSON.parse(site.read('../expected.json')).urls;
  expect(hrefsIn((await app.inject('/')).body)).toEqual([url]);
  expect((await app.inject(url)).body).toBe(site.read());
});

test("the release's export is imported", async () => {
  const site = copyOf('sqlite');
  site.remove('../data');
  const env = { TSCSSCOMPILER_THEME_DIR: site.themeDir, TSCSSCOMPILER_DATA_DIR: site.dataDir };
  expect(await cli(['import', 'export.json'], { cwd: site.dir, env })).toMatchObject({ status: 0 });
  const { pairs, settings } = JSON.parse(site.read('../expected.json'));
  expect(await (await site.open()).state()).toMatchObject({ pairs, settings });
});

test('CSS that the release built with targets is stale, and is rebuilt with its query intact', async () => {
  const site = copyOf('targets');
  expect(site.read()).toContain('(width>=768px)');
  const theme = await site.open();
  expect(await theme.state()).toMatchObject({ settings: { targets: 'safari >= 12' }, pairs: [{ state: 'stale' }] });
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', version: '2.3.1' }]);
  expect(site.read()).toMatch(/\(min-width: ?768px\).*-webkit-user-select/s);
});

test("the release's build cache still tells which files may be cleaned away", async () => {
  const site = copyOf('build');
  const options = { publicDir: '../public', fileName: '[name].[hash]', cacheDir: '../cache', clean: true };
  const build = async () => (await site.compiler().build({ 'main.scss': 'main.css' }, options))[0].path;
  expect(site.list('../public')).toHaveLength(1);
  site.write('main.scss', 'a { color: blue }');
  const written = await build();
  expect(site.list('../public')).toEqual([written]);
});

test('a component that the release precompiled renders without its source', async () => {
  const site = copyOf('components');
  site.remove('../source');
  const folders = { sourceDir: site.at('../source'), outputDir: site.at('../out') };
  const components = await createComponents({ ...folders, precompiled: true });
  onTestFinished(() => components.close());
  const markup = String(await components.render('Counter', { label: 'Tea & cake' }));
  expect(markup).toContain('<h2>Tea &amp; cake</h2>');
  expect(markup).toContain('data-icecube="Counter"');
  expect(components.styles()).toContain('button{color:teal}');
  expect(components.script()).toMatch(/\/components\/Counter[\w.]*\.js\?h=/);
});
