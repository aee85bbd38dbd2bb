import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import fastify from 'fastify';
import { mount } from '../hosts/fastify/plugin.ts';
import { resolvePluginOptions, resolveProxyOptions } from '../http/options.ts';
import { causeOf } from '../shared/error.ts';
import { printResults } from './compile.ts';
import { closeOnSignal, EXIT } from './exit.ts';
import { invocationOf, openToCompile, type ThemeFlags } from './open.ts';
import { printWarning } from './report.ts';
import { siteRoute } from './site-route.ts';
import { StaticSite } from './static-site.ts';

interface ServeFlags extends ThemeFlags {
  readonly port: string;
  readonly host: string;
  readonly force?: boolean;
  readonly proxy?: string;
  readonly authPath?: string;
}

/** `theme-scss serve` */
export async function serve({ port, host, force, config, themeDir, ...typed }: ServeFlags): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    console.error(`theme-scss: --port must be a number from 0 to 65535, not "${port}".`);
    process.exitCode = EXIT.usage;
    return;
  }
  const madeToken = randomBytes(24).toString('base64url');
  const invocation = await invocationOf({ config, themeDir }, typed);
  const { proxy, authPath } = resolveProxyOptions(invocation.options, invocation.environment);
  // These options rest on the host's users and sessions. There is no host here, so the built-in sign-in is used,
  // or that of the site behind the proxy.
  const { authorize, authorizeDesigner, userName, requestHeaders, loginUrl, ...shared } = invocation.options;
  const defaults = { adminToken: madeToken, ...(proxy && { publicPath: '/' }), ...(authPath && { loginUrl }) };
  const options = resolvePluginOptions({ ...defaults, ...shared }, invocation.environment);
  // The plugin only logs a broken theme, to keep its host up. Here there is no host, so we open it first to fail early.
  await (await openToCompile(invocation, force)).close();

  const page = options.http.pagePath;
  const proxying = proxy === undefined ? undefined : await import('./proxy/proxy.ts');
  const app = fastify({
    logger: { level: 'error' },
    forceCloseConnections: true,
    ...(proxying && { rewriteUrl: proxying.routableUrl }),
  });
  const signIn = proxy && authPath && new (await import('./proxy/site-sign-in.ts')).SiteSignIn(proxy, authPath);
  const { theme, access, assets, pages } = await mount(
    app,
    signIn ? { ...options, http: signIn.applyTo(options.http) } : options,
  );
  if (signIn) signIn.addHooks(app);
  if (proxy) (await import('./proxy/theme-upload.ts')).followThemeUploads(app, theme);
  theme.on('checked', (results) => printResults(results.filter(({ outcome }) => outcome === 'changed')));
  theme.on('warning', printWarning);
  const site = new StaticSite(options.theme);
  if (proxy) proxying?.proxyTo(app, assets, { origin: proxy, adminToken: options.http.adminToken });
  else siteRoute(app, { site, theme, access, pages, http: options.http });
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
  if (!signIn && options.http.adminToken === madeToken)
    console.log(`Sign in: ${origin}${page}/sign-in?token=${madeToken}`);
  else console.log(`Admin page: ${origin}${page}`);
  if (proxy) console.log(`Site: ${origin}/, from ${proxy}`);
  else if (site.frontPage()) console.log(`Site, once signed in: ${origin}/`);
}
