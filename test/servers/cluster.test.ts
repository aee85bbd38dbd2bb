import { expect, test } from 'vitest';
import { createServerSite, request, startServer } from '../support/servers.ts';
import { hrefsIn, MAIN } from '../support/site.ts';

test('the workers of node:cluster share SQLite: one compile, one bump, and one URL from all', async () => {
  const site = createServerSite();
  await (await site.open()).setPairs([MAIN]);
  const server = await startServer(site, {}, 3);
  await expect.poll(() => server.visit()).toMatchObject({ version: '1.0.0' });

  site.paint('blue');
  const pages = await Promise.all(Array.from({ length: 9 }, () => server.adminPage()));
  expect(pages.map(({ status }) => status)).toEqual(Array(9).fill(200));
  const links = new Map();
  const ask = async () => {
    const { headers, text } = await request(server.origin);
    links.set(headers['x-process'], hrefsIn(text)[0]);
    return [...links.values()];
  };
  await expect.poll(ask).toEqual(Array(3).fill(expect.stringContaining('ver=1.0.1&')));
  expect(new Set(links.values()).size).toBe(1);
  expect(await server.visit()).toMatchObject({ css: 'a{color:blue}\n' });
  expect(server.compiles()).toBe(2);
});
