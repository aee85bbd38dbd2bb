// A host in a process of its own: node server.js '{"options": {…}, "workers": 3}'. It logs to standard output.
// The Sass function wait() logs "compiling", and does not return while the theme has a file named "stuck".
import cluster from 'node:cluster';
import fs from 'node:fs';
import path from 'node:path';
import fastify from 'fastify';
import themeScss from '../../dist/index.js';

const { options, workers = 0 } = JSON.parse(process.argv[2]);

async function wait() {
  console.log('compiling');
  while (fs.existsSync(path.join(options.themeDir, 'stuck'))) await new Promise((resolve) => setTimeout(resolve, 20));
  return 1;
}

if (workers > 0 && cluster.isPrimary) {
  for (let count = 0; count < workers; count++) cluster.fork();
} else {
  const app = fastify({ logger: true });
  const authorize = (request) => request.headers['x-user'] === 'admin';
  await app.register(themeScss, { ...options, authorize, functions: { 'wait()': wait } });
  app.addHook('onRequest', async (_, reply) => void reply.header('x-process', process.pid));
  for (const url of ['/', '/admin']) {
    app.get(url, (_, reply) => reply.type('text/html').send('<!doctype html><head></head>'));
  }
  console.log(`ready at ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
}
