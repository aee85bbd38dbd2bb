// One of the processes of `proxying.ts`: the site, a bare proxy, or our command. Each tells its parent what it has used.
import { Readable } from 'node:stream';
import httpProxy from '@fastify/http-proxy';
import fastify from 'fastify';

const PARAGRAPH = '<p class="lead">Some text, and <a href="/more">a link</a> to more of it.</p>\n';
const BODY = PARAGRAPH.repeat(50_000 / PARAGRAPH.length);
const PAGE = Buffer.from(`<!doctype html><html><head><title>A page</title></head><body>${BODY}</body></html>`);
const MEGABYTE = Buffer.alloc(2 ** 20);

/** What a process has used so far. */
export interface Usage {
  readonly cpuMs: number;
  readonly memoryMb: number;
}

process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send?.({ cpuMs: (user + system) / 1000, memoryMb: process.memoryUsage.rss() / 2 ** 20 } satisfies Usage);
});

const [role, upstream = ''] = process.argv.slice(2);
if (role === 'serve') {
  await import(new URL('../dist/cli/main.js', import.meta.url).href);
} else {
  const app = fastify();
  if (role === 'bare') app.register(httpProxy, { upstream });
  else {
    app.get('/page', (_request, reply) => void reply.type('text/html; charset=utf-8').send(PAGE));
    app.get('/chunked', (_request, reply) => void reply.type('text/html').send(Readable.from([PAGE])));
    app.get('/photo.jpg', (_request, reply) => void reply.type('image/jpeg').send(PAGE));
    app.get('/download', (_request, reply) => void reply.send(Readable.from(Array(1024).fill(MEGABYTE))));
  }
  console.log(`Site: ${await app.listen({ host: '127.0.0.1', port: 0 })}/`);
}
