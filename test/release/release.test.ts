// These tests assert what the release stored and no more, so that they hold whatever later versions add.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { createComponents } from '../../src/components.ts';
import { startNode } from '../support/cli.ts';
import { MAIN, PROJECT } from '../support/site.ts';
import { fixturesOf } from './fixtures.ts';

const { copyOf, stored, upgraded, imported } = fixturesOf('0.1.0');

describe.each(['sqlite', 'postgres'])('the site that the release kept in %s', (kind) => {
  test('has its pairs, versions, links, settings and variables', async () => {
    const { theme, expected } = await upgraded(kind);
    expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
    expect(expected.pairs.map(({ cssPath }) => theme.styleUrl(cssPath))).toEqual(expected.urls);
  });

  test('serves the same CSS at the same URLs, also for the pair that was restored', async () => {
    const { site, expected, databaseUrl } = await stored(kind);
    const app = await site.host({ databaseUrl, stored: null, plugins: [fileLoader({ limit: 0 })] });
    // A plugin's code is part of the settings. Vitest rewrites it, so here a check would replace the restored build.
    await app.themeScss.compile({ cssPath: 'css/admin.css', force: true });
    for (const [at, { cssPath }] of expected.pairs.entries()) {
      expect(app.themeScss.styleUrl(cssPath)).toBe(expected.urls[at]);
      expect((await app.inject(expected.urls[at])).body).toBe(
        expected.files[expected.histories[cssPath][0].id][cssPath],
      );
    }
  });

  test('has its history, and every build can be restored with all its files', async () => {
    const { site, theme, expected } = await upgraded(kind);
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
    const { theme, expected } = await upgraded(kind);
    const [restored, newer] = expected.histories[MAIN.cssPath];
    const { rules } = await theme.diff(MAIN.cssPath, restored.id, newer.id);
    expect(rules).toMatchObject([{ kind: 'changed', path: ['a'] }]);
    expect(rules[0].lines).toContainEqual(expect.objectContaining({ kind: 'added', text: 'margin: 2px' }));
  });

  test('compiles on with its variables and its version, and keeps the CSS that it had found', async () => {
    const { site, theme, expected } = await upgraded(kind);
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

test.each(['sqlite', 'postgres'])("the release's export gives its settings and its CSS in %s", async (kind) => {
  const { site, theme, expected } = await imported(kind, { plugins: [fileLoader({ limit: 0 })] });
  expect(await theme.state()).toMatchObject({ pairs: expected.pairs, settings: expected.settings });
  await theme.compile();
  // An export has no builds, so the pair that was restored gets the CSS of its newest compile.
  for (const builds of Object.values(expected.histories)) {
    const files = Object.entries(expected.files[builds.find(({ trigger }) => trigger === 'check').id]);
    expect(files.map(([file]) => [file, site.read(file)])).toEqual(files);
  }
  expect(theme.styleUrl('css/admin.css')).toBe(expected.urls[1]);
});

test('a build that the release restored stays live', async () => {
  const site = copyOf('restored');
  const theme = await site.open();
  await theme.compile();
  expect(await theme.status()).toMatchObject([{ state: 'held', ...JSON.parse(site.read('../expected.json')) }]);
  expect(site.read()).toContain('color:red');
});

test('a build that the release restored with fileLoader stays live, until a source changes', async () => {
  const { site, expected } = await stored('sqlite');
  // The built package runs here, because the text of its plugin counts.
  const script = `
    import { createThemeScss } from 'theme-scss';
    import { fileLoader } from 'theme-scss/compiler';
    const folders = ${JSON.stringify({ themeDir: site.themeDir, dataDir: site.dataDir })};
    const theme = await createThemeScss({ ...folders, plugins: [fileLoader({ limit: 0 })] });
    console.log(JSON.stringify(await theme.compile()));
    await theme.close();`;
  const check = async () =>
    JSON.parse((await startNode(['--input-type=module', '-e', script], { cwd: PROJECT }).ended).stdout);
  expect(await check()).toMatchObject([
    { state: 'held', url: expected.urls[0] },
    { state: 'fresh', url: expected.urls[1] },
  ]);
  site.write(MAIN.scssPath, 'a { color: tan }');
  expect(await check()).toMatchObject([{ state: 'fresh', outcome: 'changed' }, { outcome: 'skipped' }]);
});

test('CSS that the release built with targets is stale, and is rebuilt with its query intact', async () => {
  const site = copyOf('targets');
  expect(site.read()).toContain('(width>=768px)');
  const theme = await site.open();
  expect(await theme.state()).toMatchObject({ settings: { targets: 'safari >= 12' }, pairs: [{ state: 'stale' }] });
  expect(await theme.compile()).toMatchObject([{ outcome: 'changed', version: '2.3.1' }]);
  expect(site.read()).toMatch(/\(min-width: ?768px\).*-webkit-user-select/s);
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
