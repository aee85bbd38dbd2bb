import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { createMiddleware } from '../../src/hosts/express/index.ts';
import { request } from './servers.ts';
import { MAIN, page } from './site.ts';

/** A listening Express host whose session knows an admin by the header in `ADMIN`. */
export async function expressHost(express, site, { before, after, mountAt = '/', ...options } = {}) {
  await (await site.open()).setPairs([MAIN]);
  const app = express();
  app.use((request, _, next) => {
    request.session = { user: request.headers['x-user'] };
    next();
  });
  before?.(app);
  const authorize = options.adminToken ? undefined : (request) => request.session.user === 'admin';
  const handler = await createMiddleware({ themeDir: site.themeDir, dataDir: site.dataDir, authorize, ...options });
  app.use(mountAt, handler);
  after?.(app);
  app.get(['/', '/admin', '/admin/posts'], (_, response) => response.send(page()));

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    return handler.close();
  });
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    server,
    origin,
    theme: handler.themeScss,
    link: () => handler.themeScss.styleUrl(MAIN.cssPath),
    ask: (url, options) => request(origin + url, options),
  };
}
