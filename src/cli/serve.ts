import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import fastify from 'fastify';
import { mount } from '../hosts/fastify/plugin.ts';
import { resolvePluginOptions } from '../http/options.ts';
import { causeOf } from '../shared/error.ts';
import { printResults } from './compile.ts';
import { closeOnSignal, EXIT } from './exit.ts';
import { invocationOf, openToCompile, type ThemeFlags } from './open.ts';
import { printWarning } from './report.ts';
import { siteRoute } from './site-route.ts';
import { StaticSite } from './static-site.ts';

/** `theme-scss serve` */
export async function serve({
  port,
  host,
  ...flags
}: ThemeFlags & { port: string; host: string; force?: boolean }): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    console.error(`theme-scss: --port must be a number from 0 to 65535, not "${port}".`);
    process.exitCode = EXIT.usage;
    return;
  }
  const madeToken = randomBytes(24).toString('base64url');
  const invocation = await invocationOf(flags);
  // These options rest on the host's users and sessions. There is no host here, so the built-in sign-in is used.
  const { authorize, authorizeDesigner, userName, requestHeaders, loginUrl, ...shared } = invocation.options;
  const options = resolvePluginOptions({ adminToken: madeToken, ...shared }, invocation.environment);
  // The plugin only logs a broken theme, to keep its host up. Here there is no host, so we open it first to fail early.
  await (await openToCompile(invocation, flags.force)).close();

  const page = options.http.pagePath;
  const app = fastify({ logger: { level: 'error' }, forceCloseConnections: true });
  const { theme, access, pages } = await mount(app, options);
  theme.on('checked', (results) => printResults(results.filter(({ outcome }) => outcome === 'changed')));
  theme.on('warning', printWarning);
  const site = new StaticSite(options.theme);
  siteRoute(app, { site, theme, access, pages, http: options.http });
  try {
    await app.listen({ port: Number(port), host });
  } catch (error) {
    await app.close();
    console.error(`theme-scss: cannot listen on ${host}:${port} (${causeOf(error)}). Choose another --port or --host.`);
    process.exitCode = EXIT.failed;
    return;
  }
  closeOnSignal(() => app.close());

  const origin = `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  if (options.http.adminToken === madeToken) console.log(`Sign in: ${origin}${page}/sign-in?token=${madeToken}`);
  else console.log(`Admin page: ${origin}${page}`);
  if (site.frontPage()) console.log(`Site, once signed in: ${origin}/`);
}
