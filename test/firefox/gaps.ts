import type { Browser } from 'playwright-core';

type Params = Record<string, unknown>;

interface Session {
  send(method: string, params: Params): Promise<Params>;
  dispatchMessage(message: { method?: string; params?: Params }): void;
}

interface Internals {
  readonly _connection: { toImpl(browser: Browser): { readonly _browserSession: Session } };
}

const DOWNLOAD_EVENTS = ['browsingContext.downloadWillBegin', 'browsingContext.downloadEnd'];

/**
 * Bridges where Playwright expects a newer BiDi than that of Firefox ESR 153. Playwright has no public hook for
 * its messages, hence the internals. Nothing here touches a page.
 */
export async function bridgeGaps(browser: Browser): Promise<void> {
  const session = (browser as Browser & Internals)._connection.toImpl(browser)._browserSession;
  const tree = await session.send('browsingContext.getTree', { 'moz:scope': 'chrome', maxDepth: 0 });
  const target = { context: (tree.contexts as Params[])[0]?.context };
  const everySession: Session = Object.getPrototypeOf(session);
  const { send, dispatchMessage } = everySession;
  browser.on('disconnected', () => Object.assign(everySession, { send, dispatchMessage }));

  everySession.send = function (method, params) {
    if (method !== 'emulation.setMediaFeaturesOverride') return send.call(this, method, params);
    // Every new context sends this, and Firefox does not know it. The preference holds for all open pages at once.
    const dark = (params.features as Params)['prefers-color-scheme'] === 'dark';
    const expression = `Services.prefs.setIntPref('layout.css.prefers-color-scheme.content-override', ${dark ? 0 : 1})`;
    return session.send('script.evaluate', { expression, target, awaitPromise: false });
  };

  everySession.dispatchMessage = function (message) {
    const { method = '', params = {} } = message;
    // Playwright ignores a download without an id, and Firefox gives none to that of a blob.
    if (DOWNLOAD_EVENTS.includes(method)) params.download ??= params.navigation ?? params.url;
    // Firefox logs a page's refusal to be framed as a script error, which it is not.
    if (method === 'log.entryAdded' && /in a frame is denied by .X-Frame-Options/.test(String(params.text))) return;
    dispatchMessage.call(this, message);
  };
}
