import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { outputFile } from '../../src/files/write.ts';
import { nextVersion } from '../../src/site/config/version.ts';
import { databaseUrl } from '../../src/store/sql/database-url.ts';
import { PostgresDatabase } from '../../src/store/sql/postgres.ts';
import { SqliteDatabase } from '../../src/store/sql/sqlite.ts';
import { KEPT_BUILDS, KEPT_COMPILES, KEPT_REMOVED, openStore } from '../../src/store/store.ts';
import { startPostgres } from '../support/postgres.ts';
import { createGate, createSite, MAIN } from '../support/site.ts';

const TARGET = MAIN.cssPath;
const PAIR = { ...MAIN, context: 'frontend', version: '1.0.0', baseVersion: '1.0.0' };
const HOSTILE = `'); DROP TABLE pairs; -- ? $1 \\ "ü😀`;

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

function buildOf(css, ...assets) {
  const file = outputFile(TARGET, css);
  return { files: [file, ...assets], hash: file.hash.slice(0, 12), contentHash: file.hash, version: '1.0.0' };
}

function stateOf(name) {
  const inputs = { source: MAIN.scssPath, settings: 'same', facts: [['file:a.scss', name]] };
  return { inputs, warnings: [], held: false, sourceError: null, systemError: null };
}

async function outputOf(store) {
  return (await store.read()).outputs.get(TARGET);
}

async function publish(store, build, name = build.hash) {
  const predecessor = (await outputOf(store))?.generation ?? 0;
  return store.commit(TARGET, { predecessor, state: stateOf(name), build });
}

describe.each(['SQLite', 'PostgreSQL'])('a store on %s', (kind) => {
  /** Two stores on one new database, as two processes would have. */
  async function twoStores() {
    const { dataDir } = createSite({});
    const place = { dataDir, databaseUrl: kind === 'SQLite' ? undefined : databaseUrl.parse(postgres.freshUrl()) };
    const stores = [await openStore(place), await openStore(place)];
    onTestFinished(() => Promise.all(stores.map((store) => store.close())));
    return stores;
  }

  test('starts empty, also when two open it at once, and returns one object until it changes', async () => {
    const [store, other] = await twoStores();
    const [first] = await Promise.all([store.read(), other.read()]);
    expect(first).toEqual({ revision: 0, settings: {}, pairs: [], outputs: new Map(), endedSessions: new Set() });
    expect(await store.read()).toBe(first);
    await other.configure(() => ({ settings: { watch: true } }));
    expect((await store.read()).settings).toEqual({ watch: true });
  });

  test('keeps the order of the pairs, and text as text', async () => {
    const [store, other] = await twoStores();
    const pairs = [{ ...PAIR, cssPath: `z${HOSTILE}`, version: HOSTILE }, PAIR];
    const settings = { variables: { [HOSTILE]: `${HOSTILE}\0` }, targets: null };
    await store.configure(() => ({ settings, pairs: pairs }));
    expect(await other.read()).toMatchObject({ settings, pairs });
  });

  test('configures all or nothing', async () => {
    const [store] = await twoStores();
    await expect(store.configure(() => ({ settings: { watch: true }, pairs: [PAIR, PAIR] }))).rejects.toThrow();
    expect(await store.read()).toMatchObject({ revision: 0, pairs: [] });
    expect((await store.read()).settings).toEqual({});
  });

  test('loses no write when many come at once', async () => {
    const stores = await twoStores();
    const add = (at) =>
      stores[at % 2].configure(({ pairs }) => ({ pairs: [...pairs, { ...PAIR, cssPath: `${at}.css` }] }));
    await Promise.all(Array.from({ length: 20 }, (_, at) => add(at)));
    expect((await stores[0].read()).pairs).toHaveLength(20);
  });

  test('keeps a build with the bytes of its files, and its recipe', async () => {
    const [store, other] = await twoStores();
    const image = outputFile('a.png', Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
    const build = buildOf('a{}', image);
    await publish(store, build, 'one');
    const output = await outputOf(other);
    expect(output).toMatchObject({ ...stateOf('one'), generation: 1, build: { hash: build.hash } });
    expect(output.build.files).toEqual(build.files.map(({ path, hash }) => ({ path, hash })));
    expect(await other.content(image.hash)).toEqual(image.content);
    expect(await other.content('unknown')).toBeNull();
    expect(await other.cachedCompiles(TARGET)).toEqual([
      { buildId: output.build.id, inputs: output.inputs, warnings: [] },
    ]);
  });

  test('leaves out the cached compiles that had another answer to a question', async () => {
    const [store] = await twoStores();
    const question = 'file:"ä%.scss';
    const facts = [[[question, 'old']], [[question, 'now']], [[`${question}x`, 'old']], [[question, null]]];
    for (const [at, one] of facts.entries()) {
      const state = { ...stateOf(''), inputs: { ...stateOf('').inputs, facts: one } };
      await store.commit(TARGET, { predecessor: at, state, build: buildOf(`a{top:${at}}`) });
    }
    const kept = await store.cachedCompiles(TARGET, [question, 'now']);
    expect(kept.map(({ inputs }) => inputs.facts)).toEqual([facts[2], facts[1]]);
  });

  test('takes one of two commits that follow the same one, and bumps once', async () => {
    const stores = await twoStores();
    await stores[0].configure(() => ({ pairs: [PAIR] }));
    const commit = (store, at) =>
      store.commit(TARGET, {
        predecessor: 0,
        state: stateOf('a'),
        build: buildOf(`a${at}{}`),
        bump: nextVersion,
      });
    expect((await Promise.all(stores.map(commit))).sort()).toEqual([false, true]);
    expect((await stores[0].read()).pairs).toEqual([{ ...PAIR, version: '1.0.1' }]);
    expect((await outputOf(stores[1])).history).toMatchObject([{ version: '1.0.1' }]);
    expect([await stores[0].isCurrent(TARGET, 0), await stores[0].isCurrent(TARGET, 1)]).toEqual([false, true]);
  });

  test('gives a build that comes again a new line, and keeps a found one unpublished', async () => {
    const [store] = await twoStores();
    const [a, b, found] = [buildOf('a{}'), buildOf('b{}'), buildOf('c{}')];
    for (const build of [a, b, a]) await publish(store, build);
    await store.keep(TARGET, found);
    const { build, history } = await outputOf(store);
    expect(history.map(({ hash }) => hash)).toEqual([found.hash, a.hash, b.hash, a.hash]);
    expect(build.hash).toBe(a.hash);
  });

  test('does not take a build for a found one because of the names and values in its design', async () => {
    const [store] = await twoStores();
    await store.configure(() => ({ pairs: [PAIR] }));
    const design = { variables: { trigger: 'found' }, overrides: {}, customScss: {} };
    const builds = Array.from({ length: KEPT_BUILDS + 2 }, (_, at) => ({ ...buildOf(`a${at}{}`), design }));
    for (const build of builds) await publish(store, build, build.hash);
    const kept = (await outputOf(store)).history.map(({ hash }) => hash);
    expect(kept).toEqual(
      builds
        .slice(2)
        .map(({ hash }) => hash)
        .reverse(),
    );
  });

  test('stays bounded, and forgets the builds of a pair that was removed long ago', async () => {
    const [store] = await twoStores();
    await store.configure(() => ({ pairs: [PAIR] }));
    const builds = Array.from({ length: KEPT_BUILDS + 2 }, (_, at) => buildOf(`a${at}{}`));
    for (const build of builds) for (const name of 'xyz') await publish(store, build, name + build.hash);
    expect((await outputOf(store)).history).toHaveLength(KEPT_BUILDS);
    expect(await store.cachedCompiles(TARGET)).toHaveLength(KEPT_COMPILES);
    expect(await store.content(builds[1].contentHash)).toBeNull();
    expect(String(await store.content(builds[2].contentHash))).toBe('a2{}');

    await store.configure(() => ({ pairs: [] }));
    expect(await outputOf(store)).toBeUndefined();
    expect(await store.removedBuilds(TARGET)).toHaveLength(KEPT_BUILDS);
    for (let at = 0; at <= KEPT_REMOVED; at++) {
      const cssPath = `later-${at}.css`;
      await store.configure(() => ({ pairs: [{ ...PAIR, cssPath }] }));
      await store.commit(cssPath, { predecessor: 0, state: stateOf('x'), build: buildOf(`b${at}{}`) });
      await store.configure(() => ({ pairs: [] }));
    }
    expect(await store.removedBuilds(TARGET)).toEqual([]);
    expect(await store.content(builds[2].contentHash)).toBeNull();
  });

  test('gives the lock to one at a time, and frees it after a failure', async () => {
    const stores = await twoStores();
    await stores[0].read();
    const steps = [];
    const work = (store) => async () => {
      steps.push('in');
      await store.configure(() => ({ settings: { watch: true } }));
      steps.push('out');
      throw new Error('failed');
    };
    const results = await Promise.allSettled([...stores, ...stores].map((store) => store.lock(work(store))));
    expect(results.map(({ reason }) => reason.message)).toEqual(Array(4).fill('failed'));
    expect(steps.join(' ')).toBe('in out in out in out in out');
  });

  test('stops waiting for the lock when it is closed', async () => {
    const [holder, waiter] = await twoStores();
    await holder.read();
    const gate = createGate();
    const holding = holder.lock(gate.functions['wait()']);
    await gate.reached;
    const waiting = waiter.lock(async () => 'ran').catch(({ code }) => code);
    await waiter.close();
    expect(await waiting).toBe('CLOSED');
    await expect(waiter.read()).rejects.toMatchObject({ code: 'CLOSED' });
    gate.open();
    expect(await holding).toBe(1);
  });

  test('waits for the lock while its holder gets on, and gives up when it does not', async () => {
    const [holder, waiter] = await twoStores();
    await holder.read();
    const gate = createGate();
    const holding = holder.lock(gate.functions['wait()']);
    await gate.reached;
    let minutes = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => minutes * 60_000);
    const asked = vi.spyOn(kind === 'SQLite' ? SqliteDatabase.prototype : PostgresDatabase.prototype, 'read');
    onTestFinished(() => void [clock.mockRestore(), asked.mockRestore()]);
    const waiting = waiter.lock(async () => 'ran').catch((error) => error);
    const looks = () => asked.mock.settledResults.filter(({ type }) => type === 'fulfilled').length;
    await expect.poll(looks).toBe(1);
    await holder.configure(() => ({ settings: { watch: true } }));
    minutes = 10;
    await expect.poll(looks).toBe(2);
    minutes = 20;
    expect(await waiting).toMatchObject({ code: 'LOCK_TIMEOUT', params: { minutes: 20 } });
    gate.open();
    await holding;
    expect(await waiter.lock(async () => 'ran')).toBe('ran');
  });

  test('keeps builds and found CSS when their pair is removed, and lists them when the pair is back', async () => {
    const [store, other] = await twoStores();
    const found = { ...buildOf('shipped{}'), trigger: 'found' };
    await store.configure(() => ({ pairs: [PAIR] }));
    await store.keep(TARGET, found);
    await publish(store, buildOf('a{}'));
    await store.configure(() => ({ pairs: [] }));
    expect(await outputOf(other)).toBeUndefined();
    await store.configure(() => ({ pairs: [PAIR] }));
    const history = [{ hash: buildOf('a{}').hash }, { hash: found.hash }];
    expect(await outputOf(other)).toMatchObject({ build: null, inputs: null, history });
    expect(String(await other.content(found.contentHash))).toBe('shipped{}');
  });

  test("tells a subscriber of another's write", async () => {
    const [store, other] = await twoStores();
    await store.read();
    const listener = vi.fn();
    store.subscribe(listener);
    await expect.poll(() => listener.mock.calls.length).toBe(1);
    await other.configure(() => ({ settings: { watch: true } }));
    await expect.poll(() => listener.mock.calls.length).toBe(2);
  });
});
