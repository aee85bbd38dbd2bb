// A host for `starting.ts`: with the plugin if it is given options, or else bare Fastify. It sends its URL to its parent.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import fastify from 'fastify';
import type { PluginOptions } from 'theme-scss';

const PAGE = '<!doctype html><html lang="en"><head><title>A page</title></head><body></body></html>';

const app = fastify({ forceCloseConnections: true });
if (process.env.BENCH_OPTIONS) {
  const options = JSON.parse(process.env.BENCH_OPTIONS) as PluginOptions;
  await app.register(import('theme-scss'), { ...options, authorize: ({ headers }) => 'x-admin' in headers });
}
const delays = monitorEventLoopDelay({ resolution: 1 });
app.get('/', (_request, reply) => reply.type('text/html; charset=utf-8').send(PAGE));
app.get('/memory', async () => process.memoryUsage.rss() / 2 ** 20);
app.get('/stall/start', async () => delays.enable());
app.get('/stall', async () => delays.max / 1e6);
process.send?.(await app.listen({ host: '127.0.0.1', port: 0 }));
process.once('disconnect', () => void app.close());
