import { expect, onTestFinished, test, vi } from 'vitest';
import { POOL_SIZE, Pool } from '../../src/compiler/engine/index.ts';
import { designed, hosted } from '../support/design.ts';
import { countRuns, createGate, MAIN } from '../support/site.ts';

const SCSS = '$primary: #3a6ea5; $radius: 4px; a { color: $primary; border-radius: $radius }';

/** A site with `count` entries, each of which has `scss`. */
function withEntries(count, scss, options = {}) {
  const others = Array.from({ length: count - 1 }, (_, at) => ({
    ...MAIN,
    scssPath: `scss/e${at}.scss`,
    cssPath: `css/e${at}.css`,
  }));
  return designed(scss, Object.fromEntries(others.map(({ scssPath }) => [scssPath, scss])), options, [MAIN, ...others]);
}

test("unsaved drafts do not push the site's tokens out of the stored cache", async () => {
  const { site, app, theme, call, idOf } = await hosted(SCSS);
  const [before, id] = [await theme.tokens(), await idOf('$radius')];
  for (let size = 10; size < 45; size++) {
    const answer = await call('POST', 'design/tokens', { changes: { overrides: { [id]: `${size}px` } } });
    expect(answer.statusCode).toBe(200);
  }
  await app.close();
  const [again, runs] = [await site.open(), countRuns()];
  expect([await again.tokens(), runs()]).toEqual([before, 0]);
});

test('a draft that was listed and then saved is stored', async () => {
  const { site, app, theme, call, idOf, set } = await hosted(SCSS);
  await call('POST', 'design/tokens', { changes: { overrides: { [await idOf('$radius')]: '9px' } } });
  await set('$radius', '9px');
  const before = await theme.tokens();
  await app.close();
  const [again, runs] = [await site.open(), countRuns()];
  expect([await again.tokens(), runs()]).toEqual([before, 0]);
});

test('a theme with 40 entries is probed once, also over a restart', async () => {
  const { site, theme } = await withEntries(40, SCSS);
  const before = await theme.tokens();
  const runs = countRuns();
  expect([await theme.tokens(), runs()]).toEqual([before, 0]);
  await theme.close();
  expect([await (await site.open()).tokens(), runs()]).toEqual([before, 0]);
});

/** Starts a listing for each signal, on a theme whose probes wait until `open` is called. */
async function heldListings(signals) {
  const { reached, open, functions } = createGate();
  const state = { holds: false, begun: 0 };
  const pause = () => {
    state.begun++;
    return state.holds ? functions['wait()']() : 1;
  };
  const { theme } = await withEntries(POOL_SIZE + 2, `$x: pause(); ${SCSS}`, { functions: { 'pause()': pause } });
  Object.assign(state, { holds: true, begun: 0 });
  const spy = vi.spyOn(Pool.prototype, 'run');
  onTestFinished(() => spy.mockRestore());
  const tokens = await theme.tokenIndex();
  const listings = Promise.allSettled(signals.map((signal) => tokens.list(theme.snapshot, '', signal)));
  await reached;
  await vi.waitFor(() => expect([spy.mock.calls.length, state.begun]).toEqual([POOL_SIZE + 2, POOL_SIZE - 1]), 10_000);
  state.holds = false;
  return { theme, state, listings, open };
}

test("the site's compiles go ahead of waiting probes", async () => {
  const { theme, listings, open } = await heldListings([undefined]);
  const results = await theme.compile({ force: true });
  expect(results.map(({ error }) => error ?? null)).toEqual(Array(POOL_SIZE + 2).fill(null));
  expect((await theme.tokenIndex()).evaluations.progress.done).toBe(0);
  open();
  expect(await listings).toMatchObject([{ value: { incomplete: false } }]);
});

test('probes that nobody waits for never begin', async () => {
  const leaving = new AbortController();
  const { theme, state, listings, open } = await heldListings([leaving.signal]);
  leaving.abort(new Error('gone'));
  open();
  expect(await listings).toMatchObject([{ reason: { message: 'gone' } }]);
  const { progress } = (await theme.tokenIndex()).evaluations;
  await vi.waitFor(() => expect(progress.done).toBe(progress.total), 10_000);
  expect(state.begun).toBe(POOL_SIZE - 1);
});

test('a listing goes on when another caller who shared its probes leaves', async () => {
  const leaving = new AbortController();
  const { state, listings, open } = await heldListings([leaving.signal, undefined]);
  leaving.abort();
  open();
  expect((await listings)[1]).toMatchObject({ value: { incomplete: false } });
  // Each entry is compiled once for its values, and once for the flow of its colours.
  expect(state.begun).toBe(2 * (POOL_SIZE + 2));
});
