import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { inspect } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { CLI, cli, modulesLoadedBy, startNode } from '../support/cli.ts';
import { PASSWORD, startPostgres } from '../support/postgres.ts';
import { ADMIN, createSite, hrefsIn, MAIN, PROJECT } from '../support/site.ts';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

const schemaOf = (url) => new URL(url).searchParams.get('schema');
const everything = (value) => inspect(value, { depth: null, showHidden: true });

test('two themes share a database by their schemas, and no SQLite file is made', async () => {
  const [red, blue] = [createSite(), createSite()];
  blue.paint('blue');
  const themes = [
    await red.built({ databaseUrl: postgres.url }),
    await blue.built({ databaseUrl: postgres.freshUrl() }),
  ];
  expect([red.read(), blue.read()]).toEqual(['a{color:red}\n', 'a{color:blue}\n']);
  for (const theme of themes) expect(await theme.status()).toMatchObject([{ state: 'fresh', version: '1.0.0' }]);
  expect((await postgres.query('SELECT css_path FROM theme_scss.pairs')).rows).toEqual([{ css_path: MAIN.cssPath }]);
  expect(red.exists('../data/theme-scss.db')).toBe(false);
});

test('a schema from a newer release is refused, also by a server that is running', async () => {
  const [site, databaseUrl] = [createSite(), postgres.freshUrl()];
  const theme = await site.built({ databaseUrl });
  await postgres.query(`UPDATE ${schemaOf(databaseUrl)}.schema_version SET version = 99`);
  await expect(theme.setPairs([])).rejects.toMatchObject({ code: 'DATABASE_TOO_NEW' });
  await expect(site.open({ databaseUrl })).rejects.toThrow('schema version 99');
  expect((await postgres.query(`SELECT 1 FROM ${schemaOf(databaseUrl)}.pairs`)).rows).toHaveLength(1);
});

test('a user who may create no schema works in one that was made for it', async () => {
  await postgres.query("CREATE USER modest PASSWORD 'modest'; CREATE SCHEMA given AUTHORIZATION modest");
  const url = postgres.url.replace(/\/\/.*@/, '//modest:modest@');
  await expect(createSite().open({ databaseUrl: `${url}?schema=other` })).rejects.toThrow('permission denied');
  const theme = await createSite().built({ databaseUrl: `${url}?schema=given` });
  expect(await theme.status()).toMatchObject([{ state: 'fresh' }]);
});

test.each([
  ['a wrong password', (url) => url.replace('4711', '4712'), 'password authentication failed'],
  ['a database that does not exist', (url) => `${url}ql`, 'database "postgresql" does not exist'],
  ['a password that is not encoded', (url) => url.replace(encodeURIComponent(PASSWORD), PASSWORD), 'percent-encoded'],
  ['another kind of database', (url) => url.replace('postgres:', 'mysql:'), 'Use a URL such as postgres://'],
  ['a schema that is no name', (url) => `${url}?schema=a";b`, 'After ?schema='],
])('%s is explained without the password', async (_, spoil, explanation) => {
  const site = createSite();
  const error = await site.open({ databaseUrl: spoil(postgres.url) }).catch((error) => error);
  expect(error.message).toContain(explanation);
  const { stdout, stderr } = await cli(['status'], {
    cwd: site.themeDir,
    env: { TSCSSCOMPILER_DATABASE_URL: spoil(postgres.url) },
  });
  expect(stderr).toContain(explanation);
  expect(everything(error) + stdout + stderr).not.toMatch(/rd-471/);
});

test('a password that PostgreSQL repeats is taken out, and logging the service shows none', async () => {
  const site = createSite();
  const databaseUrl = postgres.url.replace('owner', encodeURIComponent(PASSWORD));
  await expect(site.open({ databaseUrl })).rejects.toThrow('authentication failed for user "***"');
  expect(everything(await site.built({ databaseUrl: postgres.freshUrl() }))).not.toMatch(/rd-471/);
});

test('a script that never closes the service still ends', async () => {
  const { themeDir, dataDir } = createSite();
  const options = JSON.stringify({ themeDir, dataDir, databaseUrl: postgres.freshUrl(), pairs: [MAIN] });
  const script = `import { createThemeScss } from 'theme-scss';
    console.log((await (await createThemeScss(${options})).compile())[0].outcome);`;
  const { ended } = startNode(['--input-type=module', '-e', script], { cwd: PROJECT });
  expect(await ended).toMatchObject({ stdout: 'changed\n', stderr: '', status: 0 });
});

test('each store loads its own driver alone', async () => {
  const cwd = createSite().themeDir;
  const drivers = async (env) =>
    (await modulesLoadedBy([CLI, 'status'], { cwd, env })).filter((name) => ['pg', 'better-sqlite3'].includes(name));
  expect(await drivers({})).toEqual(['better-sqlite3']);
  expect(await drivers({ TSCSSCOMPILER_DATABASE_URL: postgres.freshUrl() })).toEqual(['pg']);
});

test('when PostgreSQL stops answering without a word, visitors still get pages and CSS', async () => {
  const sockets = [];
  let silent = false;
  const relay = net.createServer((near) => {
    const far = net.connect(Number(new URL(postgres.url).port), '127.0.0.1');
    sockets.push(near, far);
    near.on('data', (bytes) => silent || far.write(bytes)).on('error', () => undefined);
    far.on('data', (bytes) => silent || near.write(bytes)).on('error', () => undefined);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const url = Object.assign(new URL(postgres.freshUrl()), { port: relay.address().port });
  const app = await createSite().host({ databaseUrl: url.href });
  onTestFinished(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });

  silent = true;
  const [link] = hrefsIn((await app.inject('/')).body);
  expect((await app.inject(link)).body).toBe('a{color:red}\n');
  const unheardOf = await app.inject('/theme/css/main.css?h=0123456789ab');
  expect([unheardOf.body, unheardOf.headers['cache-control']]).toEqual(['a{color:red}\n', 'no-cache']);
  expect(hrefsIn((await app.inject({ url: '/admin', headers: ADMIN })).body)).toEqual([]);
});

test.each(['settings', 'schema_version', 'posts'])(
  "a schema with someone else's table %s is refused",
  async (table) => {
    const databaseUrl = postgres.freshUrl();
    const schema = schemaOf(databaseUrl);
    await postgres.query(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.${table} (version INTEGER)`);
    await expect(createSite().open({ databaseUrl })).rejects.toMatchObject({
      code: 'SCHEMA_TAKEN',
      params: { schema, table },
    });
    const { rows } = await postgres.query(`SELECT tablename FROM pg_tables WHERE schemaname = '${schema}'`);
    expect(rows).toEqual([{ tablename: table }]);
  },
);

test('a certificate that is not trusted is explained, with what sslmode=require means', async () => {
  const site = createSite();
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd: site.themeDir, stdio: 'ignore' });
  const secure = tls.createServer({ key: site.read('key.pem'), cert: site.read('cert.pem') });
  // PostgreSQL agrees to encrypt with an "S", and then the handshake starts.
  const server = net.createServer((socket) =>
    socket.once('data', () => {
      socket.write('S');
      secure.emit('connection', socket);
    }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const databaseUrl = `postgres://site@127.0.0.1:${server.address().port}/site?sslmode=require`;
  await expect(site.open({ databaseUrl })).rejects.toThrow(/not trusted.*sslmode=require.*sslrootcert/);
});

test('a build with 540 assets is stored, repaired and restored without a query for each', async () => {
  const names = Array.from({ length: 540 }, (_, at) => `${at}.png`);
  const site = createSite({
    ...Object.fromEntries(names.map((name) => [`scss/${name}`, name])),
    'scss/main.scss': names.map((name) => `a { b: url(${name}) }`).join(''),
  });
  const theme = await site.open({ databaseUrl: postgres.freshUrl(), plugins: [fileLoader({ limit: 0 })] });
  await theme.setPairs([MAIN]);
  const query = vi.spyOn(pg.Client.prototype, 'query');
  onTestFinished(() => query.mockRestore());
  const restore = async () => theme.restore(MAIN.cssPath, (await theme.history(MAIN.cssPath))[0].id);
  for (const act of [() => theme.compile(), () => theme.compile(), restore]) {
    query.mockClear();
    await act();
    expect(query.mock.calls.length).toBeLessThan(names.length / 2);
    expect(site.list('assets')).toHaveLength(names.length);
    await theme.betweenChecks(async () => site.remove('assets'));
  }
});
