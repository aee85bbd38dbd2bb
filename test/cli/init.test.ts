import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { createSite, SIMPLE } from '../support/site.ts';

const run = (site, ...args) => cli(args, { cwd: site.dir });

test('with no terminal and no --yes, init prints the proposal and changes nothing', async () => {
  const site = createSite({ ...SIMPLE, 'css/main.css': 'old' });
  const before = site.list('..');
  const { stdout, status } = await run(site, 'init', 'theme');
  expect(stdout).toMatch(/scss\/main\.scss → css\/main\.css[\s\S]*will be replaced[\s\S]*history[\s\S]*--yes/);
  const json = await run(site, 'init', 'theme', '--json', '--yes');
  expect(JSON.parse(json.stdout).pairs).toMatchObject([{ cssPath: 'css/main.css', recommended: true, replaces: true }]);
  expect([status, site.list('..'), site.read()]).toEqual([0, before, 'old']);
});

test('init --yes stores and compiles, never replaces pairs, and its result can be exported and imported', async () => {
  const site = createSite({ ...SIMPLE, 'scss/print.scss': '@use "util";', 'lib/_util.scss': 'b { c: d }' });
  expect((await run(site, 'init', 'theme', '--yes')).status).toBe(0);
  expect([site.read(), site.read('css/print.css')]).toEqual(['a{color:red}\n', 'b{c:d}\n']);
  const env = { TSCSSCOMPILER_THEME_DIR: 'theme' };
  const exported = (await cli(['export'], { cwd: site.dir, env })).stdout;
  expect(JSON.parse(exported)).toMatchObject({ pairs: [{}, { media: 'print' }], settings: { loadPaths: ['lib'] } });

  site.write('scss/editor.scss', 'c { d: e }');
  expect(await run(site, 'init', 'theme', '--yes')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('has pairs already'),
  });
  expect((await cli(['export'], { cwd: site.dir, env })).stdout).toBe(exported);
  const elsewhere = { cwd: site.dir, env: { ...env, TSCSSCOMPILER_DATA_DIR: 'other' } };
  await cli(['import'], { ...elsewhere, input: exported });
  expect((await cli(['export'], elsewhere)).stdout).toBe(exported);
});

test('init fails with the cure if nothing compiles, and with 2 if there is no theme', async () => {
  const site = createSite({ 'main.scss': '@use "kit";', 'package.json': '{"dependencies":{"kit":"1"}}' });
  expect(await run(site, 'init', 'theme', '--yes')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('npm install'),
  });
  expect((await run(site, 'init', 'nowhere')).status).toBe(2);
});
