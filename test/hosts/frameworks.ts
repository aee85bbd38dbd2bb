import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import fastifyCompress from '@fastify/compress';
import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import compression from 'compression';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import { compress as honoCompress } from 'hono/compress';
import Koa3 from 'koa';
import koaCompress from 'koa-compress';
import Koa2 from 'koa2';
import { onTestFinished } from 'vitest';
import { createMiddleware } from '../../src/hosts/express/index.ts';
import { createFetchHandler } from '../../src/hosts/fetch.ts';
import { createKoaMiddleware } from '../../src/hosts/koa.ts';
import themeScss from '../../src/index.ts';
import { request } from '../support/servers.ts';
import { createSite, MAIN, page } from '../support/site.ts';

export const COOKIE = 'session=1; HttpOnly';

/**
 * The same site on each framework, in its own idiom. Its session takes the user from a header, sets a cookie on every
 * response, and reads JSON bodies before we do. `answer` gives the response to any request that we leave to the host.
 * `compress` puts the framework's compression `before` or `after` us.
 */
const SITES = {
  async Fastify({ options, answer, compress, log }) {
    const stream = { write: (line) => log.warn(JSON.parse(line).msg) };
    const app = fastify({ logger: { level: 'warn', stream } });
    app.addHook('onRequest', async (request, reply) => {
      request.user = request.headers['x-user'];
      reply.header('set-cookie', COOKIE);
    });
    if (compress === 'before') await app.register(fastifyCompress);
    await app.register(themeScss, { authorize: ({ user }) => user === 'admin', ...options });
    if (compress === 'after') await app.register(fastifyCompress);
    app.all('/*', (request, reply) => {
      const { status, headers, body } = answer(request.url, request.body);
      return reply.code(status).headers(headers).send(body);
    });
    await app.ready();
    return { listener: app.routing, styles: { themeScss: app.themeScss, close: () => app.close() } };
  },

  async Express({ options, answer, compress, log }) {
    const app = express().use(express.json(), (request, response, next) => {
      request.user = request.headers['x-user'];
      response.set('set-cookie', COOKIE);
      next();
    });
    const styles = await createMiddleware({ authorize: ({ user }) => user === 'admin', log, ...options });
    app.use(inOrder(styles, compression(), compress));
    app.use((request, response) => {
      const { status, headers, body } = answer(request.url, request.body);
      response.status(status).set(headers);
      if (!(body instanceof Readable)) return response.send(body);
      body.pipe(response);
      body.on('data', () => response.flush?.());
    });
    return { listener: app, styles };
  },

  'Koa 2': (given) => koaSite(new Koa2(), given),
  'Koa 3': (given) => koaSite(new Koa3(), given),

  async Hono({ options, answer, compress, log }) {
    const app = new Hono().use(async (c, next) => {
      c.set('user', c.req.header('x-user'));
      c.header('set-cookie', COOKIE);
      await next();
    });
    const styles = await createFetchHandler({ authorize: (_, c) => c.get('user') === 'admin', log, ...options });
    const ours = async (c, next) => {
      c.res = await styles(c.req.raw, () => next().then(() => c.res), c);
    };
    app.use(...inOrder(ours, honoCompress(), compress));
    app.all('*', async (c) => {
      const { status, headers, body } = answer(c.req.path, c.req.method === 'POST' ? await c.req.json() : undefined);
      return c.body(body instanceof Readable ? Readable.toWeb(body) : body, status, headers);
    });
    return { listener: getRequestListener(app.fetch), styles };
  },
};

async function koaSite(app, { options, answer, compress, log }) {
  app.use(bodyParser()).use((ctx, next) => {
    ctx.state.user = ctx.get('x-user');
    ctx.set('set-cookie', COOKIE);
    return next();
  });
  const styles = await createKoaMiddleware({ authorize: (ctx) => ctx.state.user === 'admin', log, ...options });
  for (const middleware of inOrder(styles, koaCompress(), compress)) app.use(middleware);
  app.use((ctx) => {
    const { status, headers, body } = answer(ctx.url, ctx.request.body);
    ctx.set(headers);
    ctx.body = body;
    ctx.status = status;
  });
  return { listener: app.callback(), styles };
}

function inOrder(ours, compressor, compress) {
  return { before: [compressor, ours], after: [ours, compressor] }[compress] ?? [ours];
}

export const FRAMEWORKS = Object.keys(SITES);

/** A listening site. `routes` maps a path to a function that gives `{ status, headers, body }`; the rest are pages. */
export async function startSite(framework, { routes = {}, compress, files, pairs = [MAIN], ...options } = {}) {
  const site = createSite(files);
  await (await site.open()).setPairs(pairs);
  const logged = [];
  const answer = (url, sent) => {
    const { status = 200, headers, body = page() } = routes[url.split('?')[0]]?.(sent) ?? {};
    return { status, headers: { 'content-type': 'text/html; charset=utf-8', ...headers }, body };
  };
  const { listener, styles } = await SITES[framework]({
    options: { themeDir: site.themeDir, dataDir: site.dataDir, ...options },
    log: { warn: (line) => logged.push(line), error: (line) => logged.push(line) },
    answer,
    compress,
  });
  const server = http.createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    return styles.close();
  });
  const origin = `http://127.0.0.1:${server.address().port}`;
  const theme = styles.themeScss;
  const ask = (url, given) => request(origin + url, given);
  return { site, theme, origin, logged, ask, link: () => theme.styleUrl(MAIN.cssPath) };
}
