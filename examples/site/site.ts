import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Fastify, { type FastifyInstance, type LogLevel } from 'fastify';
import themeScss, { type PluginOptions } from 'theme-scss';
import { componentsPlugin } from 'theme-scss/components';

const HTML = 'text/html; charset=utf-8';

const readPage = (name: string): Promise<string> => readFile(new URL(`pages/${name}.html`, import.meta.url), 'utf8');

/** Builds the example site. Its pages name no stylesheet: the plugin adds the links. */
export async function createSite(
  options: PluginOptions & { themeDir: string; dataDir: string },
  logLevel: LogLevel = 'error',
): Promise<FastifyInstance> {
  const app = Fastify({ logger: { level: logLevel }, forceCloseConnections: true });
  await app.register(themeScss, options);
  await app.register(componentsPlugin, {
    sourceDir: join(options.themeDir, 'components'),
    outputDir: join(options.dataDir, 'components'),
    basePath: options.basePath,
  });
  const { components } = app;
  // So that the first visitor need not wait, and because with NODE_ENV=production rendering builds nothing.
  await components.compile().catch((error: unknown) => app.log.error(error));

  app.get('/', async (_request, reply) => {
    const adults = await components.render('Counter', { label: 'Adults', start: 2 });
    const children = await components.render('Counter', { label: 'Children' });
    const page = (await readPage('front'))
      .replace('<!-- counters -->', () => `${adults}${children}`)
      .replace('<!-- components -->', () => components.styles() + components.script());
    return reply.type(HTML).send(page);
  });
  app.get('/admin', async (_request, reply) => reply.type(HTML).send(await readPage('admin')));

  // Stored pairs can be edited on the admin page. Pairs given as an option would be read-only there.
  if (!process.env.TSCSSCOMPILER_PAIRS && (await app.themeScss.status()).length === 0) {
    await app.themeScss.setPairs([
      { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
      { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' },
    ]);
    await app.themeScss.compile();
  }
  return app;
}
