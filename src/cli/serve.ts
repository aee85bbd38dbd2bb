import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { resolvePluginOptions, resolveProxyOptions } from '../http/options.ts';
import { causeOf } from '../shared/error.ts';
import { closeOnSignal, EXIT, fail } from './exit.ts';
import { invocationOf, openToCompile, type ThemeFlags } from './open.ts';
import { printResults, printWarning } from './report.ts';
import { createStaticServer } from './static/server.ts';
import { StaticSite } from './static/site.ts';

interface ServeFlags extends ThemeFlags {
  readonly port: string;
  readonly host: string;
  readonly force?: boolean;
  readonly proxy?: string;
  readonly authPath?: string;
}

const SERVER = { logger: { level: 'error' }, forceCloseConnections: true };

/** `theme-scss serve` */
export async function serve({ port, host, force, config, themeDir, ...typed }: ServeFlags): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    return fail(`--port must be a number from 0 to 65535, not "${port}".`, EXIT.usage);
  const invocation = await invocationOf({ config, themeDir }, typed);
  const { proxy, authPath } = resolveProxyOptions(invocation.options, invocation.environment);
  // These options rest on a host's users and sessions. Here the sign-in is the built-in one, or the proxied site's.
  const { authorize, authorizeDesigner, userName, requestHeaders, loginUrl, ...shared } = invocation.options;
  const madeToken = randomBytes(24).toString('base64url');
  const defaults = { adminToken: madeToken, ...(proxy && { publicPath: '/' }), ...(authPath && { loginUrl }) };
  const options = resolvePluginOptions({ ...defaults, ...shared }, invocation.environment);
  // The plugin only logs a broken theme, to keep its host up. Here there is no host, so we open it first to fail early.
  await (await openToCompile(invocation, force)).close();

  const { app, theme } = proxy
    ? await (await import('./proxy/proxy.ts')).createProxy(SERVER, options, { origin: proxy, authPath })
    : await createStaticServer(SERVER, options);
  theme.on('checked', (results) => printResults(results.filter(({ outcome }) => outcome === 'changed')));
  theme.on('warning', printWarning);
  try {
    await app.listen({ port: Number(port), host });
  } catch (error) {
    await app.close();
    return fail(`cannot listen on ${host}:${port} (${causeOf(error)}). Choose another --port or --host.`);
  }
  closeOnSignal(() => app.close());

  const origin = `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  const page = origin + options.http.pagePath;
  const needsLink = !authPath && options.http.adminToken === madeToken;
  console.log(needsLink ? `Sign in: ${page}/sign-in?token=${madeToken}` : `Admin page: ${page}`);
  if (proxy) console.log(`Site: ${origin}/, from ${proxy}`);
  else if (new StaticSite(options.theme).frontPage()) console.log(`Site, once signed in: ${origin}/`);
}
