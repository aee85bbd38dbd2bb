import { expect, test } from 'vitest';
import { createSite, page } from '../support/site.ts';

const YEAR = 31_536_000;
const LONG = [
  ['cache-control', `public, max-age=${YEAR}`],
  ['cdn-cache-control', `max-age=${YEAR}`],
  ['vercel-cdn-cache-control', `max-age=60, s-maxage=${YEAR}`],
  ['surrogate-control', `max-age=${YEAR}`],
  ['edge-control', '!no-store, cache-maxage=30d'],
  ['x-accel-expires', `${YEAR}`],
  ['expires', new Date(Date.now() + YEAR * 1000).toUTCString()],
];
const HARMLESS = [
  ['cache-control', 'max-age=86400'],
  ['cache-control', `no-cache, max-age=${YEAR}`],
  ['cache-control', `s-maxage=${YEAR}`],
  ['cache-control', `max-age=60, stale-if-error=${YEAR}`],
  ['surrogate-control', 'no-store'],
  ['expires', new Date(Date.now() + 60_000).toUTCString()],
];

test('a page that caches may keep for long keeps its header, and is warned of until it is cured', async () => {
  const after = (app) =>
    app.get('/post/:id', ({ query }, reply) => reply.type('text/html').headers(query).send(page()));
  const app = await createSite().host({ after });
  const visit = (name, value, url = '/post/1') => app.inject({ url, query: { [name]: value } });
  const warnings = async () => (await app.themeScss.state()).warnings;
  const { revision } = await app.themeScss.store.read();

  for (const [at, [name, value]] of LONG.entries()) {
    expect((await visit(name, value)).headers[name]).toBe(value);
    expect(await warnings()).toMatchObject([
      { code: 'PAGE_CACHED_LONG', params: { path: '/post/1', header: `${name}: ${value}` } },
    ]);
    await visit(...HARMLESS[at % HARMLESS.length]);
    expect(await warnings(), String(HARMLESS[at % HARMLESS.length])).toEqual([]);
  }
  for (let id = 0; id < 50; id++) await visit(...LONG[0], `/post/${id}`);
  expect(await warnings()).toHaveLength(1);
  expect((await app.themeScss.store.read()).revision).toBe(revision);
});
