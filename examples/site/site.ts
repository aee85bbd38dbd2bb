import { readFile } from 'node:fs/promises';
import Fastify, { type FastifyInstance, type LogLevel } from 'fastify';
import themeScss, { type PluginOptions } from 'theme-scss';

const PAGES = { '/': 'pages/front.html', '/admin': 'pages/admin.html' };

/** Builds the example site. Its pages name no stylesheet: the plugin adds the links. */
export async function createSite(options: PluginOptions, logLevel: LogLevel = 'error'): Promise<FastifyInstance> {
  const app = Fastify({ logger: { level: logLevel }, forceCloseConnections: true });
  await app.register(themeScss, options);

  for (const [url, file] of Object.entries(PAGES)) {
    app.get(url, async (_request, reply) =>
      reply.type('text/html; charset=utf-8').send(await readFile(new URL(file, import.meta.url), 'utf8')),
    );
  }

  // Stored pairs can be edited on the admin page. Pairs given as an option would be read-only there.
  if ((await app.themeScss.status()).length === 0) {
    await app.themeScss.setPairs([
      { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
      { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' },
    ]);
    await app.themeScss.compile();
  }
  return app;
}
