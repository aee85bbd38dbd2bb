// All themes and compilers of a process share one pool of Sass processes.
import { expect, onTestFinished, test } from 'vitest';
import { resolveConfig } from '../../../src/compiler/config/index.ts';
import { POOL_SIZE, Pool } from '../../../src/compiler/engine/index.ts';
import { Turns } from '../../../src/compiler/engine/turns.ts';
import { compileStylesheet } from '../../../src/compiler/pipeline/index.ts';
import { watchEngines } from '../../support/engines.ts';
import { createGate, createSite } from '../../support/site.ts';

/** A pool of its own owner, and a way to compile with it. `begun` lists the runs that have called `begun($name)`. */
function createOwner() {
  const pool = new Pool();
  onTestFinished(() => pool.close());
  const { themeDir } = createSite();
  const begun = [];
  const compile = (text, { functions, ...demand } = {}) => {
    const all = { 'begun($name)': ([name]) => void begun.push(name.text), ...functions };
    const config = resolveConfig({ root: themeDir, functions: all, timeoutMs: 600_000 });
    return compileStylesheet(pool, config, { source: 'a.scss', target: 'a.css', text, ...demand });
  };
  /** Starts a run that goes on until it is opened. */
  const hold = async (purpose) => {
    const { reached, open, functions } = createGate();
    const done = compile('a { b: wait() }', { purpose, functions });
    await reached;
    return { open, done };
  };
  return { pool, begun, compile, hold };
}

test('50 compilers share the engines, which end with the last of them', async () => {
  const engines = watchEngines();
  const site = createSite();
  const [last, ...others] = Array.from({ length: 50 }, () => site.compiler());
  await Promise.all([last, ...others].map((compiler) => compiler.compileFile('scss/main.scss')));
  const started = engines.all().length;
  expect(started).toBeLessThanOrEqual(POOL_SIZE + 1);
  await Promise.all(others.map((compiler) => compiler.close()));
  await last.compileFile('scss/main.scss');
  expect([engines.all().length, engines.running().length]).toEqual([started, started]);
  await last.close();
  expect(engines.running()).toEqual([]);
});

test('closing a handle rejects its own jobs, running or waiting, and no others', async () => {
  const [closing, staying] = [createOwner(), createOwner()];
  const theirs = await staying.hold();
  const jobs = [(await closing.hold()).done];
  for (let count = 0; count < POOL_SIZE; count++) jobs.push(closing.compile('@while true {}'));
  const ended = Promise.allSettled(jobs);
  await closing.pool.close();
  expect(await ended).toMatchObject(jobs.map(() => ({ reason: { code: 'CLOSED' } })));
  theirs.open();
  expect((await theirs.done).sheet.css).toContain('b: 1');
});

test("an owner whose runs never end does not hold up another's", async () => {
  const [stuck, other] = [createOwner(), createOwner()];
  for (let count = 0; count < POOL_SIZE; count++) (await stuck.hold()).done.catch(() => undefined);
  stuck.compile('a { b: begun(stuck) }').catch(() => undefined);
  for (const name of ['one', 'two']) await other.compile(`a { b: begun(${name}) }`);
  expect([stuck.begun, other.begun]).toEqual([[], ['one', 'two']]);
});

test('previews leave an engine free, and those that are given up never run', async () => {
  const { compile, hold, begun } = createOwner();
  const held = [];
  for (let count = 1; count < POOL_SIZE; count++) held.push(await hold('preview'));
  const controller = new AbortController();
  const previews = Array.from({ length: 20 }, () =>
    compile('a { b: begun(preview) }', { purpose: 'preview', signal: controller.signal }),
  );
  await compile('a { b: begun(publish) }');
  const reason = new Error('gone');
  controller.abort(reason);
  for (const { reason: given } of await Promise.allSettled(previews)) expect(given).toBe(reason);
  await expect(compile('a { b: begun(late) }', { signal: controller.signal })).rejects.toBe(reason);
  for (const { open } of held) open();
  await Promise.all(held.map(({ done }) => done));
  expect(begun).toEqual(['publish']);
});

test('owners take turns, and previews come last', async () => {
  const turns = new Turns(2);
  const [a, b, order] = [{}, {}, []];
  const take = (owner, name, demand = {}) => turns.take(owner, demand, async () => void order.push(name));
  const { signal } = new AbortController();
  await Promise.all([
    take(a, 'a1'),
    take(a, 'a2'),
    take(b, 'preview', { purpose: 'preview' }),
    take(a, 'a3', { signal }),
    take(b, 'b1'),
  ]);
  expect(order).toEqual(['a1', 'a2', 'b1', 'a3', 'preview']);
});
