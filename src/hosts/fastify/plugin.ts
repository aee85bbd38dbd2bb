import type { FastifyBaseLogger, FastifyInstance, FastifyPluginAsync } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { Access } from '../../http/admin/access.ts';
import { admin } from '../../http/admin/api/routes.ts';
import { healthRoute } from '../../http/admin/health.ts';
import { assetRoute } from '../../http/assets/asset-route.ts';
import { Assets } from '../../http/assets/assets.ts';
import {
  type PluginOptions,
  type ResolvedPluginOptions,
  resolvePluginOptions,
  withPrefix,
} from '../../http/options.ts';
import { Pages } from '../../http/pages/pages.ts';
import { shareRoutes } from '../../http/share.ts';
import type { ThemeScss } from '../../service.ts';
import { formatBriefly } from '../../shared/diagnostic.ts';
import { messageOf } from '../../shared/error.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { PairResult } from '../../shared/types/index.ts';
import { Theme } from '../../theme.ts';
import { pageHooks } from './page-hooks.ts';

/** We hold up the host's start for at most this share of its `pluginTimeout`. Then the work goes on in the background. */
const SHARE_OF_TIMEOUT = 0.6;
const LONGEST_WAIT_MS = 6000;

declare module 'fastify' {
  interface FastifyInstance {
    /** The theme's service: pairs, settings, compiling, and links for templates. */
    themeScss: ThemeScss;
  }
}

/** The parts that `mount` has wired together. */
export interface Mounted {
  readonly theme: Theme;
  readonly access: Access;
  readonly assets: Assets;
  readonly pages: Pages;
}

/** Adds the routes and hooks to `app`. Only wrong options stop the host: a broken theme or database is logged. */
export async function mount(app: FastifyInstance, { http, theme: options }: ResolvedPluginOptions): Promise<Mounted> {
  // Fastify adds the app's own prefix to the routes that we register. Whatever reads a request's URL needs it too.
  const prefixed = withPrefix(app.prefix, http);
  const theme = await Theme.create(options, { publicUrl: http.basePath + prefixed.publicPath, cdnUrl: http.cdnUrl });
  const access = new Access(prefixed, theme);
  const assets = new Assets(theme, prefixed.publicPath);
  const pages = new Pages(theme, prefixed);
  theme.on('backgroundError', (error) => app.log.error({ err: error }, `theme-scss: ${messageOf(error)}`));
  theme.on('warning', (warning) => app.log.warn({ code: warning.code }, `theme-scss: ${formatBriefly(warning)}`));
  theme.on('checked', (results) => logResults(app.log, results));

  app.decorate('themeScss', theme);
  const waitMs = Math.min(LONGEST_WAIT_MS, (app.initialConfig.pluginTimeout || Infinity) * SHARE_OF_TIMEOUT);
  const start = async (): Promise<void> => {
    await theme.start('host').catch((error: unknown) => theme.emit('backgroundError', error));
    await assets.preload().catch(() => undefined);
  };
  app.addHook('onReady', async () => void (await withTimeout(waitMs, start())));
  app.addHook('onClose', () => theme.close());
  // Load the pairs now, so that the host can ask for links before it is ready. The start-up check reports a failure.
  await withTimeout(waitMs / 2, theme.refresh()).catch(() => undefined);

  const siteUrl = `${http.basePath}${app.prefix}${http.prefix}/`;
  pageHooks(app, pages, access);
  shareRoutes(app, theme, http, siteUrl);
  assetRoute(app, assets, http);
  healthRoute(app, theme, assets, http.pagePath);
  // Not awaited, so that its time does not count against this plugin's timeout.
  app.register(admin, { prefix: http.pagePath, http, theme, access, views: pages.views, siteUrl });
  return { theme, access, assets, pages };
}

function logResults(log: FastifyBaseLogger, results: readonly PairResult[]): void {
  for (const { outcome, cssPath, version, error } of results) {
    if (outcome === 'changed') log.info({ cssPath, version }, `theme-scss: published ${cssPath} ${version}`);
    if (outcome === 'failed' && error) {
      log.error({ cssPath, code: error.code }, `theme-scss: ${cssPath} failed: ${formatBriefly(error)}`);
    }
  }
}

/** The Fastify plugin. */
export const themeScss: FastifyPluginAsync<PluginOptions> = fastifyPlugin(
  async (app: FastifyInstance, options: PluginOptions) =>
    void (await mount(app, resolvePluginOptions(options, process.env))),
  { name: 'theme-scss', fastify: '5.x' },
);
