import { PassThrough, Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import fastifyStatic from '@fastify/static';
import { describe, expect, test } from 'vitest';
import { createSite, hrefsIn, MAIN, page, SIMPLE } from '../support/site.ts';

/** A host whose `/blog/post` sends `payload`, with the URL and the tag that the pair has. */
async function hostSending(payload, { headers = {}, ...options } = {}) {
  const site = createSite();
  const handler = (_, reply) => reply.headers({ 'content-type': 'text/html', ...headers }).send(payload);
  const app = await site.host({ ...options, after: (host) => host.get('/blog/post', handler) });
  return {
    site,
    app,
    url: app.themeScss.styleUrl(MAIN.cssPath),
    tag: app.themeScss.linkTags('frontend'),
    get: (more) => app.inject({ url: '/blog/post', headers: { host: 'site.example', ...more } }),
  };
}

test("each context gets its pairs, in order, after the theme's own styles", async () => {
  const stored = ['b', 'admin', 'a'].map((name) => ({
    ...MAIN,
    cssPath: `${name}.css`,
    context: name === 'admin' ? name : 'frontend',
  }));
  const app = await createSite().host({
    stored,
    after: (host) =>
      host.get('/own', (_, reply) => reply.type('text/html').send(page('<link rel="stylesheet" href="/own.css">'))),
  });
  const url = (name) => app.themeScss.styleUrl(`${name}.css`);
  expect(hrefsIn((await app.inject('/own')).body)).toEqual(['/own.css', url('b'), url('a')]);
  expect(hrefsIn((await app.inject('/admin/posts')).body)).toEqual([url('admin')]);
  expect(hrefsIn(app.themeScss.linkTags('frontend'))).toEqual([url('b'), url('a')]);
});

test('with autoEnqueue off, nothing is added', async () => {
  const { get } = await hostSending(page(), { autoEnqueue: false });
  expect((await get()).body).toBe(page());
});

describe.each([true, false])('with autoEnqueue %s, a link that is there gets the current URL', (autoEnqueue) => {
  test.each([
    '<link rel="stylesheet" href="/theme/css/main.css">',
    "<link href='/theme/css/main.css?ver=0.9&amp;h=0' rel='stylesheet' />",
    '<LINK REL=StyleSheet HREF=/theme/css/main.css?ver=1>',
    '<link\n  title="a > b"\n  href = "../theme/css/main.css"\n  rel="stylesheet">',
    '<link rel="stylesheet" href="https://site.example/theme/css/main.css">',
    '<link rel="stylesheet" href="//site.example/theme/css/m%61in.css#x">',
    '<base href="/theme/"><link rel="stylesheet" href="css/main.css">',
    '<link rel="stylesheet" href="/theme/css/main.css"><link rel="stylesheet" href="/theme/css/main.css?ver=1">',
  ])('%s', async (markup) => {
    const { get, url } = await hostSending(page(markup), { autoEnqueue });
    const { body } = await get();
    expect(body.match(/<link/gi)).toHaveLength(1);
    expect(body).toContain(`href="${url.replace('&', '&amp;')}"`);
  });
});

test('a link in the body counts, a preload is updated, and a CDN keeps its host', async () => {
  const preload = '<link rel="preload" as="style" href="https://cdn.example/theme/css/main.css">';
  const { get, url } = await hostSending(page(preload, '<link rel="stylesheet" href="/theme/css/main.css">'));
  expect(hrefsIn((await get()).body)).toEqual([`https://cdn.example${url}`, url]);
});

test.each([
  '<!-- <link rel="stylesheet" href="/theme/css/main.css"></head> -->',
  '<script>document.write(\'<link rel="stylesheet" href="/theme/css/main.css"></head>\')</script>',
  '<meta content="</head>"><noscript><img src="pixel.gif"></noscript>',
  '<link rel="stylesheet" href="/other/css/main.css">',
])('%s is no link of ours, and no end of the head', async (markup) => {
  const { get, tag } = await hostSending(page(markup));
  expect((await get()).body).toBe(page(markup + tag));
});

test('a page that leaves its head tags out gets the link before its content', async () => {
  const { get, tag } = await hostSending('<!doctype html><title>A</title><h1>A</h1>');
  expect((await get()).body).toBe(`<!doctype html><title>A</title>${tag}<h1>A</h1>`);
});

test.each([
  ['JSON', JSON.stringify({ html: page() }), { 'content-type': 'application/json' }],
  ['a fragment', '<li><link rel="stylesheet" href="/theme/css/main.css"></li>', {}],
  ['a body in an unknown coding', page(), { 'content-encoding': 'odd' }],
  ['a download', page(), { 'content-disposition': 'attachment' }],
])('%s stays intact', async (_, payload, headers) => {
  const { get } = await hostSending(payload, { headers });
  expect((await get()).rawPayload).toEqual(Buffer.from(payload));
});

test('bytes in any encoding keep their bytes, and get the right length', async () => {
  const bytes = (head) => Buffer.from(page(head, 'Grüße'), 'latin1');
  const { get, tag } = await hostSending(bytes(), { headers: { 'content-length': bytes().length } });
  const { rawPayload, headers } = await get();
  expect(rawPayload).toEqual(bytes(tag));
  expect(Number(headers['content-length'])).toBe(rawPayload.length);
});

test.each([
  ['Node', (chunks) => Readable.from(chunks)],
  ['web', (chunks) => Readable.toWeb(Readable.from(chunks))],
])('a %s stream that is cut at every byte gets its link', async (_, streamOf) => {
  const { get, tag } = await hostSending(streamOf([...Buffer.from(page('', 'Grüße'))].map((byte) => Buffer.of(byte))));
  expect((await get()).body).toBe(page(tag, 'Grüße'));
});

test('a streamed page is passed on before it ends', async () => {
  const stream = new PassThrough();
  const { app, tag } = await hostSending(stream);
  stream.write('<html><head></head><body><p>First</p>');
  const reader = (await fetch(`${await app.listen({ host: '127.0.0.1', port: 0 })}/blog/post`)).body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe(`<html><head>${tag}</head><body><p>First</p>`);
  stream.end();
});

test('a static page has the right length, and is 304 only while its links are current', async () => {
  const site = createSite({ ...SIMPLE, '../public/about.html': page() });
  const app = await site.host({ before: (host) => host.register(fastifyStatic, { root: site.at('../public') }) });
  const first = await app.inject('/about.html');
  expect(first.body).toBe(page(app.themeScss.linkTags()));
  expect(Number(first.headers['content-length'])).toBe(first.body.length);
  const revalidate = (headers) => app.inject({ url: '/about.html', headers });
  expect(await revalidate({ 'if-none-match': first.headers.etag })).toMatchObject({ statusCode: 304, body: '' });

  site.paint('blue');
  await app.themeScss.compile();
  for (const headers of [
    { 'if-none-match': first.headers.etag },
    { 'if-modified-since': new Date(2e12).toUTCString() },
  ]) {
    expect((await revalidate(headers)).body).toContain('ver=1.0.1');
  }
});

test.each(['before', 'after'])(
  'a compression plugin that is registered %s us compresses the page with its link',
  async (when) => {
    const register = (host) => host.register(fastifyCompress, { threshold: 0 });
    const route = (host) => host.get('/post', (_, reply) => reply.type('text/html').send(page()));
    const app = await createSite().host({
      before: when === 'before' ? register : undefined,
      async after(host) {
        if (when === 'after') await register(host);
        route(host);
      },
    });
    const { rawPayload } = await app.inject({ url: '/post', headers: { 'accept-encoding': 'gzip' } });
    expect(gunzipSync(rawPayload).toString()).toBe(page(app.themeScss.linkTags()));
  },
);

test('a page that was sent before is right after its text, its links or its host have changed', async () => {
  const site = createSite();
  let text = page('<link rel="stylesheet" href="//cdn.example/theme/css/main.css">', 'one');
  const app = await site.host({ after: (host) => host.get('/post', (_, reply) => reply.type('text/html').send(text)) });
  const get = async (host) => (await app.inject({ url: '/post', headers: { host } })).body;
  const url = () => app.themeScss.styleUrl(MAIN.cssPath);
  expect(hrefsIn(await get('cdn.example'))).toEqual([url()]);
  expect(hrefsIn(await get('site.example'))).toEqual([`//cdn.example${url()}`]);
  text = page('', 'two');
  expect(await get('site.example')).toContain('two');
  site.paint('blue');
  await app.themeScss.compile();
  expect(hrefsIn(await get('site.example'))).toEqual([url()]);
});
