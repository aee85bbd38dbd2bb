import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CLI, startNode } from '../support/cli.ts';
import { countRuns, createGate, createSite, MAIN, SIMPLE } from '../support/site.ts';

const BLUE = 'a{color:blue}\n';
const cssOf = (site) => expect.poll(() => site.exists(MAIN.cssPath) && site.read());

test('a save rebuilds only the pairs that use the file', async () => {
  const site = createSite({ ...SIMPLE, 'scss/other.scss': 'b { c: d }' });
  const theme = await site.built({ watch: true }, [MAIN, { scssPath: 'scss/other.scss', cssPath: 'other.css' }]);
  const runs = countRuns();
  site.paint('blue');
  await expect
    .poll(() => theme.status())
    .toMatchObject([{ version: '1.0.1', build: { trigger: 'watch' } }, { version: '1.0.0' }]);
  expect([site.read(), runs()]).toEqual([BLUE, 1]);
});

test.each([
  [{ outputStyle: 'expanded' }, 'a {\n  left: 0;\n}\n'],
  [{ direction: 'rtl' }, 'a{right:0}\n'],
])('a pair that gets %o is rebuilt', async (fields, css) => {
  const site = createSite({ [MAIN.scssPath]: 'a { left: 0 }' });
  await (await site.built()).close();
  const theme = await site.open({ watch: true });
  await theme.setPairs([{ ...MAIN, ...fields }]);
  await cssOf(site).toBe(css);
});

test("an editor's atomic saves are seen, one after another", async () => {
  const site = createSite();
  await site.built({ watch: true });
  for (const colour of ['blue', 'teal', 'navy']) {
    site.write('scss/.part.swp', `a { color: ${colour} }`);
    fs.renameSync(site.at('scss/.part.swp'), site.at('scss/_part.scss'));
    await cssOf(site).toBe(`a{color:${colour}}\n`);
  }
});

test('after a failed build, a file in a new folder is seen, and then edits to it', async () => {
  const site = createSite();
  const theme = await site.built({ watch: true });
  site.write('scss/main.scss', '@use "deep/down/kit";');
  await expect.poll(() => theme.status()).toMatchObject([{ state: 'failed' }]);
  site.write('scss/deep/down/kit/_index.scss', 'a { color: teal }');
  await cssOf(site).toBe('a{color:teal}\n');
  site.write('scss/deep/down/kit/_index.scss', 'a { color: blue }');
  await cssOf(site).toBe(BLUE);
});

test('a folder that is replaced, as by a checkout, is watched again; deleted CSS comes back', async () => {
  const site = createSite();
  await site.built({ watch: true });
  site.remove('scss');
  site.write('scss/main.scss', SIMPLE['scss/main.scss']);
  site.paint('teal');
  await cssOf(site).toBe('a{color:teal}\n');
  site.paint('blue');
  await cssOf(site).toBe(BLUE);
  site.remove('css');
  await cssOf(site).toBe(BLUE);
});

test('a deploy that repoints the theme is seen', async () => {
  const site = createSite({ ...SIMPLE, '../next/scss/main.scss': 'a { color: blue }' });
  site.link('../current', '.');
  await site.built({ themeDir: site.at('../current'), outputDir: site.themeDir, watch: true });
  site.link('../new', '../next');
  fs.renameSync(site.at('../new'), site.at('../current'));
  await cssOf(site).toBe(BLUE);
});

test('a partial that is empty during an upload is not published, whatever else happens meanwhile', async () => {
  const site = createSite();
  const theme = await site.built({ watch: true });
  site.write('scss/_part.scss', '');
  // The pauses are the slow upload.
  await sleep(200);
  site.write('scss/_other.scss', 'b { top: 0 }');
  await theme.updateSettings({ autoEnqueue: false });
  await sleep(400);
  site.paint('blue');
  await expect.poll(() => theme.status()).toMatchObject([{ state: 'fresh', version: '1.0.1' }]);
  expect([site.read(), (await theme.history(MAIN.cssPath)).length]).toEqual([BLUE, 2]);
});

test('a partial that stays empty is published', async () => {
  const site = createSite({ ...SIMPLE, 'scss/main.scss': '@use "part"; b { top: 0 }' });
  await site.built({ watch: true });
  site.write('scss/_part.scss', '');
  await cssOf(site).toBe('b{top:0}\n');
});

test.each([
  ['a service with watch', (site, options) => site.built({ ...options, watch: true })],
  ['a host with autoCompile', async (site, options) => (await site.host(options)).themeScss],
  [
    'a host with watch alone',
    async (site, options) => (await site.host({ ...options, autoCompile: false, watch: true })).themeScss,
  ],
])('%s compiles when other servers leave that to it', async (_, run) => {
  const site = createSite({ 'scss/main.scss': '@use "db:part";' });
  // An importer's content changes with no file event.
  let colour = 'red';
  const load = () => ({ contents: `a { color: ${colour} }`, syntax: 'scss' });
  const theme = await run(site, {
    importers: [{ canonicalize: (url) => (url === 'db:part' ? new URL(url) : null), load }],
  });
  await cssOf(site).toBe('a{color:red}\n');
  // The watch answers its own writing with one more check, which must not be the one that finds the change.
  await sleep(300);
  await theme.compile();
  colour = 'blue';
  theme.emit('compileNeeded');
  await cssOf(site).toBe(BLUE);
});

test('the setting turns the watch on and off while the host runs', async () => {
  const site = createSite();
  const { themeScss: theme } = await site.host();
  site.paint('blue');
  await theme.updateSettings({ watch: true });
  await cssOf(site).toBe(BLUE);
  await theme.updateSettings({ watch: false });
  const other = createSite();
  await other.built({ watch: true });
  // Once a later save in another theme has been built, this one would have been too.
  site.paint('teal');
  other.paint('blue');
  await cssOf(other).toBe(BLUE);
  expect(await theme.status()).toMatchObject([{ state: 'stale' }]);
});

test('theme-scss watch builds, reports errors, goes on, and ends on a signal', async () => {
  const site = createSite();
  const env = { TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css' };
  const { child, output, ended } = startNode([CLI, 'watch'], { cwd: site.themeDir, env });
  await expect.poll(() => output.stdout).toContain('Watching');
  site.paint('$nope');
  await expect.poll(() => output.stderr).toContain('scss/_part.scss:1:12: Undefined variable.');
  site.paint('blue');
  await cssOf(site).toBe(BLUE);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0 });
});

test('a partial that is emptied while Sass is running is not published either', async () => {
  const site = createSite({ ...SIMPLE, 'scss/main.scss': '@import "part";' });
  const gate = createGate();
  const theme = await site.built({ watch: true, functions: gate.functions });
  site.write('scss/main.scss', '$step: wait(); @import "part";');
  await gate.reached;
  site.write('scss/_part.scss', '');
  gate.open();
  await sleep(400);
  site.paint('blue');
  await expect.poll(() => theme.status()).toMatchObject([{ state: 'fresh', version: '1.0.1' }]);
  expect(site.read()).toBe(BLUE);
});
