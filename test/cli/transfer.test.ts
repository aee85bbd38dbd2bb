import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, cli, startNode } from '../support/cli.ts';
import { startPostgres } from '../support/postgres.ts';
import { createSite, MAIN } from '../support/site.ts';

const ADMIN_PAIR = { scssPath: 'scss/main.scss', cssPath: 'css/admin.css', version: 'bêta "1"', context: 'admin' };

function run(site, args, { env, input } = {}) {
  return cli(args, { cwd: site.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir, ...env }, input: input ?? '' });
}

test('pairs, versions, settings and variables go from SQLite to PostgreSQL and back', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.remove());
  const [first, second, third] = [createSite(), createSite(), createSite()];
  const theme = await first.built({}, [MAIN, ADMIN_PAIR]);
  await theme.updateSettings({ outputStyle: 'expanded', variables: { font: '"Open Sans", serif' } });
  await theme.compile();

  const { stdout: json } = await run(first, ['export']);
  expect(JSON.parse(json)).toMatchObject({
    format: 4,
    pairs: [
      { ...MAIN, version: '1.0.1', context: 'frontend' },
      { ...ADMIN_PAIR, version: 'bêta "1".1' },
    ],
    settings: { outputStyle: 'expanded', variables: { font: '"Open Sans", serif' }, autoCompile: true },
  });
  const env = { TSCSSCOMPILER_DATABASE_URL: postgres.url };
  expect(await run(second, ['import'], { env, input: json })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: The preset variable \$font has no effect.*\n$/),
  });
  await run(second, ['compile'], { env });
  expect(second.read()).toBe(first.read());
  await run(second, ['export', third.at('site.json')], { env });
  await run(third, ['import', 'site.json']);
  expect((await run(third, ['export'])).stdout).toBe(json);
});

test('an import sets a version back, leaves what it does not name, and reads what PowerShell writes', async () => {
  const site = createSite();
  const theme = await site.built();
  await theme.updateSettings({ outputStyle: 'expanded' });
  await theme.compile();
  const input = Buffer.from(`\uFEFF${JSON.stringify({ pairs: [{ ...MAIN, version: '1.0.0' }] })}\r\n`, 'utf16le');
  expect(await run(site, ['import'], { input })).toMatchObject({ status: 0, stdout: 'Imported: pairs.\n' });
  expect(await theme.status()).toMatchObject([{ version: '1.0.0', state: 'fresh' }]);
});

test('what the environment sets is exported, and an import says that it is overridden', async () => {
  const site = createSite({ 'a.scss': 'a { b: c }' });
  const env = { TSCSSCOMPILER_PAIRS: 'a.scss:a.css' };
  const { stdout: input } = await run(site, ['export'], { env });
  expect((await run(site, ['import'], { env, input })).stderr).toBe(
    'warning: pairs was stored, but TSCSSCOMPILER_PAIRS overrides it.\n',
  );
  expect(await (await site.open()).status()).toMatchObject([{ cssPath: 'a.css' }]);
});

test.each([
  ['{"pairs": [', 'this is not valid JSON'],
  ['', 'this is not valid JSON'],
  ['[]', 'Expected a value of the type object'],
  ['{"format": 5, "pairs": []}', 'upgrade theme-scss'],
  ['{"name": "a package", "pairs": []}', 'name: This name is not known'],
  ['{"pairs": [], "settings": {"variables": {"a": "red; }"}}}', 'settings.variables.a: Enter one Sass expression'],
  ['{"settings": {"watch": true}, "pairs": [{"scssPath": "a.scss", "cssPath": "../a.css"}]}', 'pairs.0.cssPath: Use a'],
])('importing %j changes nothing and says why', async (input, reason) => {
  const site = createSite();
  await (await site.open()).setPairs([MAIN]);
  const before = await run(site, ['export']);
  expect(await run(site, ['import'], { input })).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  expect(await run(site, ['export'])).toEqual(before);
});

test('an export with no pairs warns', async () => {
  expect(await run(createSite(), ['export'])).toMatchObject({ status: 0, stderr: expect.stringContaining('no pairs') });
});

test.each(['import', 'export'])('%s names a file that it cannot use', async (command) => {
  const { status, stderr } = await run(createSite(), [command, 'no/such.json']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('no/such.json cannot be used (ENOENT')]);
});

test('a dry run says what would change and what would not apply, and stores nothing', async () => {
  const site = createSite({ [MAIN.scssPath]: '$gap: 1px !default; a { gap: $gap }' });
  await site.built();
  const before = await run(site, ['export']);
  const input = JSON.stringify({
    format: 2,
    settings: { variables: { gap: '2px' }, overrides: { 'scss/x.scss|$c||1': 'red' } },
  });
  const { stdout, status } = await run(site, ['import', '--dry-run'], { input });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(
      /^\$gap: \(not set\) → 2px\n\$c: .*\ncss\/main.css: 1 rule changes.\nwarning: .*\$c .* has no effect.*\n.*nothing was stored/,
    ),
  ]);
  expect(await run(site, ['export'])).toEqual(before);
});

test('patch prints a diff and names what it leaves out, and status tells of an override that has lost its place', async () => {
  const site = createSite({ [MAIN.scssPath]: '$c: red;\na { color: $c }\n' });
  const theme = await site.built();
  await theme.updateSettings({ overrides: { [(await theme.tokens())[0].id]: 'tan' }, variables: { none: '1' } });
  expect(await run(site, ['patch'])).toMatchObject({
    status: 0,
    stdout: '--- a/scss/main.scss\n+++ b/scss/main.scss\n@@ -1,2 +1,2 @@\n-$c: red;\n+$c: tan;\n a { color: $c }\n',
    stderr: expect.stringContaining('$none is not in the patch'),
  });
  site.write(MAIN.scssPath, 'a { color: red }');
  for (const command of ['compile', 'compile', 'status'])
    expect((await run(site, [command])).stderr).toContain('is set for $c in scss/main.scss has no effect');
});

test('an import says first which domain loses its look, with a dry run or without', async () => {
  const site = createSite({ [MAIN.scssPath]: '$gap: 1px !default; a { gap: $gap }' });
  const changes = { variables: { gap: '2px' } };
  await (await site.built()).saveLook('shop', { changes, hosts: ['shop.example.org'] });
  const input = JSON.stringify({ looks: [{ name: 'shop', changes }] });
  const effect =
    'css/main.css in the look "shop": 0 rules change. It was for shop.example.org, and will be for nobody.\n';
  const warning = 'warning: This takes the look “shop” away from shop.example.org.\n';
  expect((await run(site, ['import', '--dry-run'], { input })).stdout).toBe(
    `The look "shop" is replaced.\n${effect}${warning}This was a dry run, so nothing was stored.\n`,
  );
  expect(await run(site, ['import'], { input })).toMatchObject({
    stdout: `${effect}Imported: looks.\n`,
    stderr: warning,
  });
});

test('output that cannot be written is a failure, and a reader that stops early is not', async () => {
  const site = createSite();
  await site.built();
  const options = { cwd: site.themeDir, env: { ...process.env, TSCSSCOMPILER_DATA_DIR: site.dataDir } };
  const readOnly = fs.openSync(site.at(MAIN.scssPath), 'r');
  onTestFinished(() => fs.closeSync(readOnly));
  for (const args of [['export'], ['css', MAIN.scssPath]]) {
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { ...options, stdio: ['ignore', readOnly] });
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/^theme-scss: cannot write the output .*\n$/)]);
  }
  const { child, ended } = startNode([CLI, 'export'], options);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
}, 60_000);
