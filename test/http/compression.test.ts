import fs from 'node:fs';
import zlib from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SqliteDatabase } from '../../src/store/sql/sqlite.ts';
import { createSite, MAIN } from '../support/site.ts';

const FILES = {
  'scss/main.scss': '@for $i from 1 through 500 { .a#{$i} { b: $i * 37 % 101 } }',
  'a.png': 'x'.repeat(2000),
};
const DECODERS = { br: zlib.brotliDecompressSync, gzip: zlib.gunzipSync };
const get = (app, accepted, more) =>
  app.inject({ url: app.themeScss.styleUrl(MAIN.cssPath), headers: { 'accept-encoding': accepted, ...more } });

test.each([
  ['gzip, deflate, br, zstd', 'br'],
  ['gzip, br;q=0', 'gzip'],
  ['br;q=0.1, gzip', 'gzip'],
  ['gzip;q=0.5, br;q=0.5', 'br'],
  ['gzip;q=0.5, identity', undefined],
  ['*', 'br'],
  ['deflate', undefined],
  ['', undefined],
])('a request that accepts %j gets %s', async (accepted, encoding) => {
  const site = createSite(FILES);
  const app = await site.host();
  const { headers, rawPayload } = await get(app, accepted);
  expect([headers['content-encoding'], headers.vary]).toEqual([encoding, 'Accept-Encoding']);
  expect(String(DECODERS[encoding]?.(rawPayload) ?? rawPayload)).toBe(site.read());
  const again = await get(app, accepted, { 'if-none-match': headers.etag });
  expect([again.statusCode, again.headers.vary]).toEqual([304, 'Accept-Encoding']);
});

test("the host's compression leaves ours alone, its Vary stays, and images are not compressed", async () => {
  const site = createSite(FILES);
  const before = (app) =>
    app.addHook('onRequest', async (_, reply) => void reply.header('vary', 'Origin')).register(fastifyCompress);
  const app = await site.host({ before });
  const { headers, rawPayload } = await get(app, 'br');
  expect([String(DECODERS.br(rawPayload)), headers.vary]).toEqual([site.read(), 'Origin, Accept-Encoding']);
  expect((await app.inject({ url: '/theme/a.png', headers: { 'accept-encoding': 'br' } })).body).toBe(FILES['a.png']);
});

test('a build that stays gets the best compression', async () => {
  const site = createSite(FILES);
  const app = await site.host();
  await expect
    .poll(async () => (await get(app, 'br')).rawPayload.length)
    .toBe(zlib.brotliCompressSync(site.read()).length);
});

test("a visitor's page and CSS touch neither disk nor database", async () => {
  const app = await createSite(FILES).host();
  const visit = async () => [(await app.inject('/')).statusCode, (await get(app, 'br')).statusCode];
  await visit();
  const spies = [
    vi.spyOn(SqliteDatabase.prototype, 'read'),
    vi.spyOn(fs.realpathSync, 'native'),
    vi.spyOn(fs.promises, 'readFile'),
    ...['statSync', 'readFileSync', 'readdirSync'].map((name) => vi.spyOn(fs, name)),
  ];
  onTestFinished(() => vi.restoreAllMocks());
  // The poll for other processes' changes reads once after the start, whoever visits.
  await expect
    .poll(async () => {
      vi.clearAllMocks();
      return [await visit(), spies.flatMap((spy) => spy.mock.calls)];
    })
    .toEqual([[200, 200], []]);
});
