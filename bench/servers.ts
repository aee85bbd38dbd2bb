// The servers that `serving.ts` loads, in a process of their own. It sends their URLs to its parent.
import fs from 'node:fs';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import fastifyStatic from '@fastify/static';
import fastify, { type FastifyInstance } from 'fastify';
import { addLooks, Site } from './site.ts';

const HEAD = '<meta charset="utf-8"><title>A page</title><meta name="viewport" content="width=device-width">';
const PARAGRAPH = '<p class="lead">Some text, and <a href="/more">a link</a> to more of it.</p>\n';
const BODY = PARAGRAPH.repeat(50_000 / PARAGRAPH.length);
const PAGE = `<!doctype html><html lang="en"><head>${HEAD}<link rel="icon" href="/icon.svg"></head><body>${BODY}</body></html>`;

function listen(app: FastifyInstance): Promise<string> {
  app.get('/page', (_request, reply) => void reply.type('text/html; charset=utf-8').send(PAGE));
  app.get('/page/new', ({ id }, reply) => void reply.type('text/html; charset=utf-8').send(PAGE.replace('A page', id)));
  app.get(
    '/page/own',
    ({ id }, reply) => void reply.type('text/html; charset=utf-8').send(ownPage.replace('A page', id)),
  );
  return app.listen({ host: '127.0.0.1', port: 0 });
}

const site = new Site();
const host = await site.host();
const [pair] = await host.themeScss.status();
const ownPage = PAGE.replace('</head>', `<link rel="stylesheet" href="../${pair?.cssPath}"></head>`);
const css = fs.readFileSync(`${site.themeDir}/${pair?.cssPath}`);
const root = fs.mkdtempSync(`${site.folder}/static-`);
for (const [end, bytes] of Object.entries({ '': css, '.br': brotliCompressSync(css), '.gz': gzipSync(css) })) {
  fs.writeFileSync(`${root}/main.css${end}`, bytes);
}
const other = fastify({ forceCloseConnections: true }).register(fastifyStatic, { root, preCompressed: true });

const withLooks = await site.host();
await addLooks(withLooks);

const [ours, theirs] = [await listen(host), await listen(other)];
process.send?.({
  css: ours + pair?.url,
  staticCss: `${theirs}/main.css`,
  page: `${ours}/page`,
  pageWithLooks: `${await listen(withLooks)}/page`,
  plainPage: `${theirs}/page`,
});
process.once('disconnect', () => void Promise.all([site.close(), other.close()]));
