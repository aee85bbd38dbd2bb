import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import compression from 'compression';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { expressHost } from '../support/express.ts';
import { ADMIN, createGate, createSite, hrefsIn, MAIN, page } from '../support/site.ts';

const HTML = 'text/html';
const SMALL = page('', '<p>Grüße</p>');
const LARGE = page('', '<p>Grüße</p>'.repeat(600_000));
const piecesOf = (text, size) => text.match(new RegExp(`.{1,${size}}`, 'gs'));

const WAYS = {
  send: [SMALL, (response) => response.send(SMALL)],
  bytes: [SMALL, (response) => response.type(HTML).end(new TextEncoder().encode(SMALL))],
  'an encoding': [SMALL, (response) => response.type(HTML).end(Buffer.from(SMALL).toString('hex'), 'hex')],
  writeHead: [
    SMALL,
    (response) =>
      response.writeHead(200, 'Fine', { 'Content-Type': HTML, 'Content-Length': Buffer.byteLength(SMALL) }).end(SMALL),
  ],
  'writeHead with a list': [SMALL, (response) => response.writeHead(200, ['Content-Type', HTML]).end(SMALL)],
  flushHeaders: [
    SMALL,
    (response) => {
      response.type(HTML).flushHeaders();
      response.write(SMALL);
      response.end();
    },
  ],
  'a stream of tiny pieces': [SMALL, (response) => Readable.from(piecesOf(SMALL, 3)).pipe(response.type(HTML))],
  'a large stream': [LARGE, (response) => Readable.from(piecesOf(LARGE, 60_000)).pipe(response.type(HTML))],
};

describe.each([
  ['alone', {}],
  ['after compression', { before: (app) => app.use(compression({ threshold: 0 })) }],
  ['before compression', { after: (app) => app.use(compression({ threshold: 0 })) }],
])('%s', (_, { before, after }) => {
  test.each(Object.entries(WAYS))('a page that is sent by %s gets its link', async (_, [html, send]) => {
    const routes = (app) => {
      after?.(app);
      app.get(['/way', '/admin/way'], (_, response) => void send(response));
    };
    const { ask, theme } = await expressHost(express, createSite(), { before, after: routes });
    await theme.setPairs([MAIN, { ...MAIN, cssPath: 'admin.css', context: 'admin' }]);
    // An admin's page is held back for the check, and a visitor's is not.
    for (const [url, context] of [
      ['/admin/way', 'admin'],
      ['/way', 'frontend'],
    ]) {
      const { headers, bytes } = await ask(url, { headers: { ...ADMIN, 'accept-encoding': 'gzip' } });
      const text = String(before || after ? zlib.gunzipSync(bytes) : bytes);
      expect(text === html.replace('</head>', `${theme.linkTags(context)}</head>`)).toBe(true);
      expect(Number(headers['content-length'] ?? bytes.length)).toBe(bytes.length);
    }
  });
});

test.each(['/', '/about.html'])('%s is answered with 304 only while its links are the same', async (url) => {
  const site = createSite();
  site.write('../public/about.html', page());
  const after = (app) => app.use(express.static(site.at('../public')));
  const { ask, theme, link } = await expressHost(express, site, { after });
  const again = { headers: { 'if-none-match': (await ask(url)).headers.etag } };
  expect(await ask(url, again)).toMatchObject({ status: 304, text: '' });
  expect(await ask(url, { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
  site.paint('blue');
  await theme.compile();
  expect(hrefsIn((await ask(url, again)).text)).toEqual([link()]);
});

test('fragments and JSON stay as they are, and a page that is compressed already gets its links', async () => {
  const packed = zlib.gzipSync(SMALL);
  const after = (app) => {
    app.get('/fragment', (_, response) => response.send('<p>Hi</p>'));
    app.get('/json', (_, response) => response.json(SMALL));
    app.get('/packed', (_, response) => response.type(HTML).set('content-encoding', 'gzip').send(packed));
  };
  const { ask, link } = await expressHost(express, createSite(), { after });
  expect((await ask('/fragment')).text).toBe('<p>Hi</p>');
  expect((await ask('/json')).text).toBe(JSON.stringify(SMALL));
  expect(hrefsIn(String(zlib.gunzipSync((await ask('/packed', { headers: ADMIN })).bytes)))).toEqual([link()]);
});

test('the head of a streamed page goes out before its body is written', async () => {
  const gate = createGate();
  const after = (app) =>
    app.get('/slow', async (_, response) => {
      response.type(HTML).write('<!doctype html><head></head><body>');
      await gate.functions['wait()']();
      response.end('</body>');
    });
  const { origin, link } = await expressHost(express, createSite(), { after });
  const [response] = await once(http.get(`${origin}/slow`), 'response');
  expect(hrefsIn(String((await once(response, 'data'))[0]))).toEqual([link()]);
});

test('what the host flushed through compression while the page waited for the check is sent', async () => {
  const after = (app) =>
    app.use(compression({ threshold: 0 })).get('/admin/slow', (_, response) => {
      response.type(HTML).write('<!doctype html><head></head><body>Early');
      response.flush();
    });
  const { origin } = await expressHost(express, createSite(), { after });
  const response = await fetch(`${origin}/admin/slow`, { headers: ADMIN });
  expect(response.headers.get('content-encoding')).toBe('gzip');
  expect(Buffer.from((await response.body.getReader().read()).value).toString()).toContain('Early');
});

test('while a page waits for the check, the host sees it as sent, and its callbacks are called', async () => {
  const seen = [];
  const after = (app) =>
    app.get('/admin/seen', (_, response) => {
      response.type(HTML).write(SMALL, () => response.end(() => seen.push('ended')));
      seen.push(response.headersSent);
    });
  const { ask } = await expressHost(express, createSite(), { after });
  expect((await ask('/admin/seen', { headers: ADMIN })).text).toBe(SMALL);
  await expect.poll(() => seen).toEqual([true, 'ended']);
});

test('a second answer changes nothing of a page that is waiting', async () => {
  const seen = [];
  const after = (app) =>
    app.get('/admin/twice', (_, response) => {
      response.status(403).cookie('first', '1').send(SMALL);
      seen.push(response.writableEnded);
      response.status(200).cookie('second', '1').set('x-late', '1').json({ granted: true });
    });
  const { ask } = await expressHost(express, createSite(), { after, watch: true });
  const { status, headers, text } = await ask('/admin/twice');
  expect([status, headers['set-cookie'], headers['x-late'], seen]).toEqual([
    403,
    ['first=1; Path=/'],
    undefined,
    [true],
  ]);
  expect([headers['content-type'], text]).toEqual([
    'text/html; charset=utf-8',
    expect.stringContaining('<p>Grüße</p>'),
  ]);
});
