import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { POOL_SIZE } from '../../src/compiler/engine/pool.ts';
import { startNode } from '../support/cli.ts';
import { watchEngines } from '../support/engines.ts';
import { countRuns, createGate, createSite, MAIN, PROJECT, SIMPLE } from '../support/site.ts';

const BAD = { scssPath: 'bad.scss', cssPath: 'bad.css' };

describe('a runaway stylesheet costs one failed pair and nothing else', () => {
  test.each([
    ['@while true {}', { timeoutMs: 3000 }, 'TIMEOUT', 'stopped after 3000 ms: an endless loop?'],
    ['@while true { @warn "again"; }', { timeoutMs: 3000 }, 'TIMEOUT', 'an endless loop?'],
    ['@function f($n) { @return f($n + 1) } a { top: f(1) }', {}, 'ENGINE_CRASHED', 'endless recursion?'],
    ['$s: "x"; @while true { $s: $s + $s; }', { memoryLimitMb: 200 }, 'MEMORY_LIMIT', 'stopped at 200 MB'],
  ])('%s', async (source, limits, code, message) => {
    const site = createSite({ ...SIMPLE, 'bad.scss': source });
    const app = await site.host({ ...limits, stored: [BAD, MAIN], autoCompile: false });
    const engines = watchEngines();
    const stderr = vi.spyOn(process.stderr, 'write');
    onTestFinished(() => stderr.mockRestore());

    const checking = app.themeScss.compile();
    expect((await app.inject('/')).statusCode).toBe(200);
    expect(await checking).toMatchObject([
      { state: 'failed', error: { code, message: expect.stringContaining(message) } },
      { state: 'fresh' },
    ]);
    expect(engines.all().length - engines.running().length).toBe(1);
    expect(site.exists('../data/compile.lock')).toBe(false);
    expect(stderr).not.toHaveBeenCalled();

    const runs = countRuns();
    await app.themeScss.compile();
    expect(runs()).toBe(0);
    site.write('bad.scss', 'b { top: 0 }');
    expect(await app.themeScss.compile()).toMatchObject([{ state: 'fresh', error: null }, { state: 'fresh' }]);
  });

  test('and a fix deep in a package is noticed, though Sass never said what it read', async () => {
    const deep = 'node_modules/kit/_deep.scss';
    const site = createSite({
      'scss/main.scss': '@use "kit";',
      'node_modules/kit/_index.scss': '@use "deep";',
      [deep]: '',
    });
    const theme = await site.built();
    site.write(deep, '@mixin m { @include m } @include m;');
    expect(await theme.compile()).toMatchObject([{ state: 'failed' }]);
    site.write(deep, 'a { top: 0 }');
    expect(await theme.compile()).toMatchObject([{ state: 'fresh' }]);
  });
});

describe('an engine that dies is replaced', () => {
  test.each([true, false])('when it is killed idle (its end has been seen: %s)', async (seen) => {
    const engines = watchEngines();
    const theme = await createSite().built();
    const [child] = engines.running();
    child.kill('SIGKILL');
    child.ref();
    if (seen) await once(child, 'exit');
    expect(await theme.compile({ force: true })).toMatchObject([{ outcome: 'unchanged' }]);
  });

  test('when it is killed busy', async () => {
    const engines = watchEngines();
    const gate = createGate();
    const theme = await createSite({ 'scss/main.scss': 'a { top: wait() }' }).open({
      pairs: [MAIN],
      functions: gate.functions,
    });
    const checking = theme.compile();
    await gate.reached;
    engines.running()[0].kill('SIGKILL');
    gate.open();
    expect(await checking).toMatchObject([{ outcome: 'changed' }]);
  });

  test.each([
    [1, 'fresh'],
    [2, 'failed'],
  ])('when it fails to start %i times', async (times, state) => {
    const start = spawn;
    const engines = watchEngines();
    for (let time = 0; time < times; time++) engines.spawn.mockImplementationOnce(() => start('no-such-program'));
    const theme = await createSite().built();
    expect(await theme.status()).toMatchObject([{ state }]);
    expect(await theme.compile()).toMatchObject([{ state: 'fresh', error: null }]);
  });
});

test('engines are shared, kept warm, and let go when idle', async () => {
  const engines = watchEngines();
  const pairs = Array.from({ length: 10 }, (_, index) => ({ ...MAIN, cssPath: `${index}.css` }));
  const theme = await createSite().built({}, pairs);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  await theme.compile({ force: true });
  expect(engines.all()).toHaveLength(POOL_SIZE);
  vi.advanceTimersByTime(15_000);
  vi.useRealTimers();
  await expect.poll(engines.running).toEqual([]);
  expect((await theme.compile({ force: true })).map(({ state }) => state)).toEqual(pairs.map(() => 'fresh'));
});

test.each([
  [
    'after close() in an endless loop',
    'a { top: started() } @while true {}',
    'theme.compile().catch((error) => console.log(error.code))',
    'CLOSED\n',
  ],
  ['with no close(), once it is idle', 'a { top: 0 }', 'console.log((await theme.compile())[0].state)', 'fresh\n'],
])('Node exits by itself %s', async (_, source, statement, stdout) => {
  const { themeDir, dataDir } = createSite({ 'scss/main.scss': source });
  const script = `
    import { createThemeScss } from 'theme-scss';
    const functions = { 'started()': () => void setImmediate(() => theme.close()) };
    const theme = await createThemeScss({ ...${JSON.stringify({ themeDir, dataDir, pairs: [MAIN], timeoutMs: 600_000 })}, functions });
    ${statement};`;
  expect(await startNode(['--input-type=module', '-e', script], { cwd: PROJECT }).ended).toMatchObject({
    status: 0,
    stdout,
    stderr: '',
  });
});

test('the JavaScript stand-in for a missing Sass program, which exits at once, gets its own message', async () => {
  const start = spawn;
  const engines = watchEngines();
  engines.spawn.mockImplementationOnce(() => start(process.execPath, ['-e', 'process.exit(1)']));
  const theme = await createSite().open({ pairs: [MAIN] });
  await expect(theme.compile()).rejects.toThrow('Sass is not installed for this platform');
  expect(await theme.compile()).toMatchObject([{ state: 'fresh' }]);
});
