import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import gracefulFs from 'graceful-fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startNode } from '../support/cli.ts';
import { createGate, createSite, MAIN, PROJECT } from '../support/site.ts';

const CHECKER = path.join(PROJECT, 'test/support/checker.js');
const [RED, BLUE, TAN] = ['red', 'blue', 'tan'].map((colour) => `a{color:${colour}}\n`);

/** A site at 1.0.0 in red, whose source now says blue. `start` runs a check in a process of its own. */
async function staleSite() {
  const site = createSite({ 'scss/main.scss': '@use "part"; $step: wait();', 'scss/_part.scss': 'a { color: red }' });
  const theme = await site.open();
  await theme.setPairs([MAIN]);
  const options = { themeDir: site.themeDir, dataDir: site.dataDir };
  const start = (more) => startNode([CHECKER, JSON.stringify({ options, ...more })]);
  await start().ended;
  site.paint('blue');
  const versions = async () => (await theme.history(MAIN.cssPath)).map(({ version }) => version);
  return { site, theme, start, versions };
}

const resultOf = async ({ ended }) => {
  const { stdout, stderr, status } = await ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
};

/** Stands in for the ten seconds after which a silent holder is taken for dead. */
function ageLock(site) {
  if (site.exists('../data/compile.lock')) fs.utimesSync(site.at('../data/compile.lock'), 1, 1);
}

test('eight processes make one build and one bump, and all link the new URL', async () => {
  const { theme, start, versions } = await staleSite();
  const results = await Promise.all(Array.from({ length: 8 }, () => resultOf(start())));
  expect(results.map(({ outcome }) => outcome).sort()).toEqual(['changed', ...Array(7).fill('skipped')]);
  // This process ran no check.
  await expect.poll(() => theme.styleUrl(MAIN.cssPath)).toContain('ver=1.0.1&');
  expect(new Set(results.map(({ url }) => url))).toEqual(new Set([theme.styleUrl(MAIN.cssPath)]));
  expect(await versions()).toEqual(['1.0.1', '1.0.0']);
});

test('after kill -9 at each step of publishing, the file is whole and the next check makes all agree', async () => {
  const { site, start, theme: bystander } = await staleSite();
  // It would write its own temporary files while we look for those that were left behind.
  await bystander.close();
  const halts = [];
  for (let at = 1; ; at++) {
    const [old, next] = [site.read(), `a{top:${at}px}\n`];
    site.write('scss/_part.scss', next);
    const { signal, stderr } = await start({ halt: { at, signal: 'SIGKILL' } }).ended;
    if (signal === null) break;
    halts.push(stderr.trim());
    expect([old, next], stderr).toContain(site.read());

    ageLock(site);
    const theme = await site.open({ functions: { 'wait()': () => 1 } });
    const [{ state, version, build }] = await theme.compile();
    const history = await theme.history(MAIN.cssPath);
    await theme.close();
    expect([state, version, site.read()], stderr).toEqual(['fresh', `1.0.${at}`, next]);
    expect([history.length, history[0], build.version], stderr).toMatchObject([at + 1, build, version]);
    expect(
      fs.readdirSync(site.dir, { recursive: true }).filter((file) => file.endsWith('.tmp')),
      stderr,
    ).toEqual([]);
  }
  for (const step of ['compiling', 'after open', 'before rename', 'after rename', 'UPDATE pairs', 'UPDATE outputs']) {
    expect(halts.join()).toContain(step);
  }
}, 240_000);

test.each(['compiling', 'before rename', 'after rename'])(
  'a holder that is paused at "%s" cannot undo a later publish',
  async (at) => {
    const { site, start, versions } = await staleSite();
    const paused = start({ halt: { at, signal: 'SIGSTOP' } });
    await expect.poll(() => paused.output.stderr).toContain('halting');
    expect([RED, BLUE]).toContain(site.read());

    site.paint('tan');
    ageLock(site);
    expect(await resultOf(start())).toMatchObject({ outcome: 'changed', version: '1.0.1' });
    paused.child.kill('SIGCONT');
    expect(await resultOf(paused)).toMatchObject({ outcome: 'skipped', state: 'fresh', version: '1.0.1' });
    expect(site.read()).toBe(TAN);
    expect((await versions())[0]).toBe('1.0.1');
  },
);

test('a holder that learns that its lock is gone carries on, and does not crash', async () => {
  const gate = createGate();
  const site = createSite({ 'scss/main.scss': 'a { top: wait() }' });
  const checking = (await site.open({ pairs: [MAIN], functions: gate.functions })).compile();
  await gate.reached;
  const stat = vi.spyOn(gracefulFs, 'stat');
  onTestFinished(() => stat.mockRestore());
  site.remove('../data/compile.lock');
  await expect.poll(() => stat.mock.calls.length).toBeGreaterThan(0);
  await new Promise((resolve) => gracefulFs.stat(site.dir, () => setImmediate(resolve)));
  gate.open();
  expect(await checking).toMatchObject([{ outcome: 'changed' }]);
});

test("a dead holder's lock is taken over with no help", async () => {
  const { site, start } = await staleSite();
  await start({ halt: { at: 'compiling', signal: 'SIGKILL' } }).ended;
  expect(site.exists('../data/compile.lock')).toBe(true);
  expect(await resultOf(start())).toMatchObject({ outcome: 'changed', version: '1.0.1' });
  expect(site.read()).toBe(BLUE);
});

test("taking the lock does not cut short the host's own handling of a signal", async () => {
  const { themeDir, dataDir } = createSite();
  const script = `
    import { createThemeScss } from '${pathToFileURL(PROJECT)}/dist/index.js';
    const alive = setInterval(() => undefined, 1000);
    process.once('SIGTERM', () => setImmediate(() => console.log('graceful', clearInterval(alive) ?? 'end')));
    await (await createThemeScss(${JSON.stringify({ themeDir, dataDir, pairs: [MAIN] })})).compile();
    process.kill(process.pid, 'SIGTERM');`;
  const { ended } = startNode(['--input-type=module', '-e', script]);
  expect(await ended).toMatchObject({ status: 0, stdout: 'graceful end\n' });
});
