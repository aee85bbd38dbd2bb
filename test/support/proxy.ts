import { once } from 'node:events';
import http from 'node:http';
import { onTestFinished } from 'vitest';
import { createProxy } from '../../src/cli/proxy/proxy.ts';
import { resolvePluginOptions } from '../../src/http/options.ts';
import { createSite, MAIN, SIMPLE } from './site.ts';

export const TOKEN = 'a-token-for-the-proxy-tests';

/** A site on loopback that answers with `handler`, until the test ends. `seen` has the requests that reached it. */
export async function startUpstream(handler) {
  const seen = [];
  const server = http.createServer((request, response) => {
    seen.push(request);
    handler(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  return { server, seen, stop, origin: `http://127.0.0.1:${server.address().port}` };
}

/** The proxy in this process, in front of a new site that answers with `handler`. */
export async function startProxy(handler, { files = {}, ...options } = {}) {
  const upstream = await startUpstream(handler);
  const site = createSite({ ...SIMPLE, ...files });
  const { themeDir, dataDir } = site;
  const given = { themeDir, dataDir, pairs: [MAIN], adminToken: TOKEN, publicPath: '/' };
  const proxy = { origin: upstream.origin, ...options };
  const { app, theme } = await createProxy({ forceCloseConnections: true }, resolvePluginOptions(given, {}), proxy);
  onTestFinished(() => app.close());
  await theme.compile();
  return { app, site, theme, upstream, origin: await app.listen({ host: '127.0.0.1', port: 0 }) };
}
