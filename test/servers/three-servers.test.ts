import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../support/postgres.ts';
import { createServerSite, request, startServer } from '../support/servers.ts';
import { MAIN } from '../support/site.ts';

const [RED, BLUE] = ['red', 'blue'].map((colour) => `a{color:${colour}}\n`);

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

/** Three processes, each with a theme and a dataDir of its own, that all serve 1.0.0 in red. */
async function threeServers() {
  const databaseUrl = postgres.freshUrl();
  const servers = await Promise.all([1, 2, 3].map(() => startServer(createServerSite(), { databaseUrl })));
  await servers[0].api('PUT', 'pairs', { pairs: [MAIN] });
  await servers[0].adminPage();
  await allServe(servers, '1.0.0', RED);
  return Object.assign(servers, { databaseUrl });
}

async function allServe(servers, version, css) {
  for (const server of servers) await expect.poll(() => server.visit()).toMatchObject({ version, css });
  const urls = await Promise.all(servers.map(async (server) => (await server.visit()).url));
  expect(new Set(urls).size).toBe(1);
}

const compilesOf = (servers) => servers.reduce((sum, server) => sum + server.compiles(), 0);
const adminsVisit = (servers) => Promise.all(servers.map((server) => server.adminPage()));

test('one edit on all servers is one compile and one bump, and reaches every disk', async () => {
  const servers = await threeServers();
  for (const { site } of servers) site.paint('blue');
  await adminsVisit(servers);
  await allServe(servers, '1.0.1', BLUE);
  expect(compilesOf(servers)).toBe(2);
  for (const { site } of servers) await expect.poll(() => site.read()).toBe(BLUE);
});

test('a server serves a URL that it has not heard of', async () => {
  const [first, second] = await threeServers();
  first.site.paint('blue');
  second.child.kill('SIGSTOP');
  // With no connection, it misses the news.
  await postgres.query(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE 'SELECT pg_advisory_unlock_all%'",
  );
  await first.adminPage();
  const { url } = await first.visit();
  const answer = request(second.origin + url);
  second.child.kill('SIGCONT');
  expect(await answer).toMatchObject({
    text: BLUE,
    headers: { 'cache-control': expect.stringContaining('immutable') },
  });
});

test('a rolling deploy moves the version once, and so does its rollback', async () => {
  const servers = await threeServers();
  for (const [colour, version, css] of [
    ['blue', '1.0.1', BLUE],
    ['red', '1.0.2', RED],
  ]) {
    for (const [done, server] of servers.entries()) {
      server.site.paint(colour);
      await server.adminPage();
      await adminsVisit(servers);
      await allServe(servers, version, css);
      const states = await Promise.all(servers.map(async (one) => (await one.api('GET', 'state')).pairs[0].state));
      expect(states).toEqual(servers.map((_, at) => (at <= done ? 'fresh' : 'held')));
    }
  }
  expect(compilesOf(servers)).toBe(2);
});

test('when the holder of the lock is killed, another server takes over', async () => {
  const [holder, ...others] = await threeServers();
  holder.site.write('stuck', '');
  for (const { site } of [holder, ...others]) site.paint('blue');
  holder.adminPage().catch(() => undefined);
  await expect.poll(() => holder.compiles()).toBe(2);
  // Their pages go on with the old CSS after a while, and their checks keep waiting.
  await adminsVisit(others);
  await allServe(others, '1.0.0', RED);
  expect(compilesOf(others)).toBe(0);

  holder.child.kill('SIGKILL');
  await allServe(others, '1.0.1', BLUE);
  expect(compilesOf(others)).toBe(1);
});

test('a holder that is frozen loses the lock, and its late result is refused', async () => {
  const [holder, other] = await threeServers();
  holder.site.write('stuck', '');
  holder.site.paint('tan');
  const late = holder.api('POST', 'compile', {});
  await expect.poll(() => holder.compiles()).toBe(2);
  holder.child.kill('SIGSTOP');
  other.site.paint('blue');
  expect((await other.api('POST', 'compile', {})).results).toMatchObject([{ outcome: 'changed', version: '1.0.1' }]);

  holder.site.remove('stuck');
  holder.child.kill('SIGCONT');
  expect((await late).results).toMatchObject([{ outcome: 'skipped' }]);
  await allServe([holder, other], '1.0.1', BLUE);
});

test('while PostgreSQL is stopped visitors get CSS and admins the reason, and then all recover', async () => {
  const servers = await threeServers();
  await expect
    .poll(() => servers[2].site.exists(MAIN.cssPath) && servers[2].site.exists('../data/last-known.json'))
    .toBe(true);
  await postgres.stop();
  const restart = onceOnly(() => postgres.start());
  onTestFinished(restart);

  servers[2].child.kill('SIGKILL');
  servers[2] = await startServer(servers[2].site, { databaseUrl: servers.databaseUrl });
  for (const { site } of servers) site.paint('blue');
  expect((await adminsVisit(servers)).map(({ status }) => status)).toEqual([200, 200, 200]);
  await allServe(servers, '1.0.0', RED);
  const refusals = await Promise.all(servers.map((server) => server.api('GET', 'state')));
  for (const refusal of refusals) {
    expect(refusal).toMatchObject({ status: 503, code: 'DATABASE_UNAVAILABLE' });
    expect(refusal.message).toMatch(/^PostgreSQL cannot be used \(.*ECONNREFUSED/);
  }

  // The server that started meanwhile now makes its first check, and the others hear of it.
  await restart();
  await allServe(servers, '1.0.1', BLUE);
  for (const server of servers) expect(await server.api('GET', 'state')).toMatchObject({ status: 200 });
  const said = JSON.stringify([refusals, servers.map(({ output }) => output)]);
  expect(said).toContain('theme-scss: PostgreSQL cannot be used');
  expect(said).not.toContain('rd-4711');
});

function onceOnly(work) {
  let result: unknown;
  return () => (result ??= work());
}
