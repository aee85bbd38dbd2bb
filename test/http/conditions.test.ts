import { Readable } from 'node:stream';
import fastifyEtag from '@fastify/etag';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { expressHost } from '../support/express.ts';
import { ADMIN, createSite, page } from '../support/site.ts';
import { HOSTS } from './hosts.ts';

const BROWSER = { accept: 'text/html,*/*;q=0.8' };

describe.each(HOSTS)('%s', (_, start) => {
  const json = () => ({ body: '{}', headers: { 'content-type': 'application/json', etag: '"1"' } });

  test.each([
    ['/api/', 'etag', 'if-none-match', '"other"'],
    ['/manual.pdf', 'etag', 'if-none-match', '"other"'],
    ['/manual.pdf', 'last-modified', 'if-modified-since', new Date(0).toUTCString()],
    ['/about.html', 'etag', 'if-none-match', '"other"'],
  ])('%s keeps its 304 by %s', async (url, validator, condition, outdated) => {
    const { ask } = await start(json);
    const first = await ask(url, { headers: BROWSER });
    for (const method of ['GET', 'HEAD']) {
      const headers = { ...BROWSER, [condition]: first.headers[validator] };
      const again = await ask(url, { method, headers });
      expect([again.status, again.text, again.headers['content-length']]).toEqual([304, '', undefined]);
    }
    const changed = await ask(url, { headers: { ...BROWSER, [condition]: outdated } });
    expect([changed.status, changed.text]).toEqual([200, first.text]);
  });

  test('a page is sent whole, and other files keep their ranges', async () => {
    const { ask, origin, theme } = await start();
    const range = { range: 'bytes=0-3' };
    for (const url of ['/about.html', '/about?a=/b']) {
      const response = await fetch(origin + url, { headers: range });
      expect([response.status, await response.text()]).toEqual([200, page(theme.linkTags())]);
    }
    expect(await ask('/manual.pdf', { headers: { ...BROWSER, ...range } })).toMatchObject({
      status: 206,
      text: '%PDF',
    });
    expect(await ask('/clip', { headers: range })).toMatchObject({ status: 206, text: '%PDF' });
  });
});

test.each(['before', 'after'])('with @fastify/etag registered %s us, a 304 is kept and never stale', async (when) => {
  const site = createSite();
  const app = await site.host({
    before: (host) => when === 'before' && host.register(fastifyEtag),
    async after(host) {
      if (when === 'after') await host.register(fastifyEtag);
      host.get('/post', (_, reply) => reply.type('text/html').send(page()));
      host.get('/api/', async () => ({ a: 1 }));
    },
  });
  const tags = new Map();
  for (const url of ['/post', '/api/']) tags.set(url, (await app.inject(url)).headers.etag);
  const statuses = (method) =>
    Promise.all(
      [...tags].map(
        async ([url, tag]) =>
          (await app.inject({ method, url, headers: { ...BROWSER, 'if-none-match': tag } })).statusCode,
      ),
    );
  for (const method of ['GET', 'HEAD']) expect(await statuses(method)).toEqual([304, 304]);
  site.paint('blue');
  await app.themeScss.compile();
  expect(await statuses('GET')).toEqual([200, 304]);
});

test('a page that is returned as a Response gets its links, and keeps its status and headers', async () => {
  const headers = [
    ['content-type', 'text/html'],
    ['content-length', String(page().length)],
    ['content-security-policy', "style-src 'nonce-a'"],
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ];
  const after = (host) => host.get('/post', async () => new Response(page(), { status: 404, headers }));
  const app = await createSite().host({ after });
  const body = page(app.themeScss.linkTags().replace('>', ' nonce="a">'));
  expect(await app.inject('/post')).toMatchObject({
    statusCode: 404,
    body,
    headers: { 'set-cookie': ['a=1', 'b=2'], 'content-length': String(body.length) },
  });
  expect((await app.inject({ method: 'HEAD', url: '/post' })).statusCode).toBe(404);
});

test('on Express, a chunked page that ends while it waits for the check gets no Content-Length', async () => {
  const after = (app) =>
    app.get('/admin/chunked', (_, response) => response.type('html').set('transfer-encoding', 'chunked').end(page()));
  const { ask } = await expressHost(express, createSite(), { after });
  const { headers, text } = await ask('/admin/chunked', { headers: ADMIN });
  expect([headers['content-length'], text]).toEqual([undefined, page()]);
});

test('a long tag name that is split between chunks stays whole', async () => {
  const html = (tag) => `<!doctype html><title>A</title>${tag}<my-very-long-custom-element>A`;
  const after = (host) => host.get('/post', (_, reply) => reply.type('text/html').send(Readable.from([...html('')])));
  const app = await createSite().host({ after });
  expect((await app.inject('/post')).body).toBe(html(app.themeScss.linkTags()));
});
