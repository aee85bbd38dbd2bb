import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, cli, modulesLoadedBy, startNode } from '../support/cli.ts';
import { createSite, PROJECT, SIMPLE } from '../support/site.ts';

const PAIR = 'scss/main.scss:css/main.css';

test('--help lists the commands, and --version gives the version', async () => {
  expect(await cli(['--help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/serve.*compile.*status/s) });
  const { version } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));
  expect(await cli(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each([
  [[], 'Usage'],
  [['build'], "unknown command 'build'"],
  [['compile', '--fast'], "unknown option '--fast'"],
  [['compile', 'main.scss'], 'Write a pair as'],
  [['compile'], 'There are no pairs'],
  [['serve', '--port', 'http'], '--port must be a number'],
  [['serve', 'missing'], 'The theme folder "missing" does not exist'],
])('%j is wrong usage', async (args, message) => {
  expect(await cli(args, { cwd: createSite().themeDir })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test('compile and status follow a pair from missing to fresh, stale and failed', async () => {
  const site = createSite();
  const run = (...args) => cli(args, { cwd: site.themeDir, env: { TSCSSCOMPILER_PAIRS: PAIR } });
  expect(await run('status')).toMatchObject({ status: 1, stdout: expect.stringMatching(/^missing/) });
  expect(await run('compile')).toMatchObject({
    status: 0,
    stdout: 'changed   scss/main.scss → css/main.css  1.0.0\n',
    stderr: '',
  });
  expect((await run('status')).status).toBe(0);
  expect(JSON.parse((await run('compile', '--force', '--json')).stdout)).toMatchObject([{ outcome: 'unchanged' }]);

  site.paint('$missing');
  expect(await run('status')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('(scss/_part.scss changed)'),
  });
  for (const _ of ['fails', 'still fails']) {
    expect(await run('compile')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('scss/_part.scss:1:12: Undefined variable.'),
    });
  }
  expect(JSON.parse((await run('status', '--json')).stdout)).toMatchObject([{ state: 'failed' }]);
  expect(site.read('.theme-scss/.gitignore')).toBe('*\n');
});

test('status tells of a live look that does not compile', async () => {
  const site = createSite({ 'scss/main.scss': '$c: tan; a { color: $c }' });
  const theme = await site.built();
  await theme.saveLook('Shop', { changes: { customScss: { 'css/main.css': 'i { color: $c }' } }, hosts: ['a.test'] });
  site.write('scss/main.scss', 'a { color: tan }');
  await theme.compile();
  const { stderr } = await cli(['status'], { cwd: site.themeDir, env: { TSCSSCOMPILER_DATA_DIR: site.dataDir } });
  expect(stderr).toMatch(/^warning: .*the look "Shop".* css\/main\.css does not compile: Undefined variable/);
});

test('a pair on the command line counts for more than the environment', async () => {
  const site = createSite();
  await cli(['compile', 'scss/main.scss:typed.css'], { cwd: site.themeDir, env: { TSCSSCOMPILER_PAIRS: PAIR } });
  expect([site.exists('typed.css'), site.exists('css')]).toEqual([true, false]);
});

describe('.env', () => {
  const text = `\uFEFFexport TSCSSCOMPILER_OUTPUT_STYLE="Expanded"\r\n# The pairs\r\nTSCSSCOMPILER_PAIRS = ${PAIR}\r\n`;

  test.each(['utf8', 'utf16le'])('works in %s with a BOM, CRLF and export', async (encoding) => {
    const site = createSite({ ...SIMPLE, '.env': Buffer.from(text, encoding) });
    await cli(['compile'], { cwd: site.themeDir });
    expect(site.read()).toBe('a {\n  color: red;\n}\n');
  });

  test('yields to the real environment', async () => {
    const site = createSite({ ...SIMPLE, '.env': text });
    await cli(['compile'], { cwd: site.themeDir, env: { TSCSSCOMPILER_OUTPUT_STYLE: 'compressed' } });
    expect(site.read()).toBe('a{color:red}\n');
  });
});

test('serve prints a sign-in link on loopback, and ends on SIGTERM', async () => {
  const site = createSite();
  const { child, output, ended } = startNode([CLI, 'serve', 'theme', '--port', '0'], {
    cwd: site.dir,
    env: { TSCSSCOMPILER_PAIRS: PAIR },
  });
  await expect.poll(() => output.stdout).toContain('Sign in: http://127.0.0.1:');
  const link = new URL(/http\S+/.exec(output.stdout)[0]);
  const [cookie] = (await fetch(link, { redirect: 'manual' })).headers.get('set-cookie').split(';');
  const state = await fetch(new URL('api/state', link), { headers: { cookie } });
  expect((await state.json()).pairs).toMatchObject([{ state: 'fresh' }]);

  const second = await cli(['serve', 'theme', '--port', link.port], { cwd: site.dir });
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('EADDRINUSE') });
  child.kill('SIGTERM');
  expect((await ended).status).toBe(0);
});

test('status loads neither Sass nor Fastify', async () => {
  const env = { TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css' };
  const loaded = await modulesLoadedBy([CLI, 'status'], { cwd: createSite().themeDir, env });
  expect(loaded).toContain('better-sqlite3');
  expect(loaded.filter((name) => /sass|fastify/.test(name))).toEqual([]);
});
