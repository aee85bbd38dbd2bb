import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import { startNode } from './cli.ts';
import { ADMIN, createSite, hrefsIn, PROJECT } from './site.ts';

/** One request on a connection of its own, with no header but those given, and the body as it was sent. */
export async function request(url, { body, ...options } = {}) {
  const [response] = await once(http.request(url, { agent: false, ...options }).end(body), 'response');
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
}

/** A theme whose compiles `server.js` can count and hold. */
export function createServerSite() {
  return createSite({ 'scss/main.scss': '@use "part"; $step: wait();', 'scss/_part.scss': 'a { color: red }\n' });
}

/** Runs `server.js` on `site`, until the test ends. */
export async function startServer(site, options = {}, workers = 0) {
  const given = { options: { themeDir: site.themeDir, dataDir: site.dataDir, ...options }, workers };
  const { child, output } = startNode([path.join(PROJECT, 'test/support/server.js'), JSON.stringify(given)]);
  await expect.poll(() => output.stderr || output.stdout.match(/ready at/g)?.length).toBe(workers || 1);
  const origin = /ready at (.*)/.exec(output.stdout)[1];
  return {
    site,
    child,
    output,
    origin,
    compiles: () => output.stdout.match(/^compiling$/gm)?.length ?? 0,
    adminPage: () => request(`${origin}/admin`, { headers: ADMIN }),
    async api(method, route, body) {
      const headers = { ...ADMIN, 'content-type': 'application/json' };
      const { status, text } = await request(`${origin}/admin/scss/api/${route}`, {
        method,
        headers,
        body: JSON.stringify(body),
      });
      return { status, ...JSON.parse(text) };
    },
    /** What a visitor gets: the version in the link, the CSS behind it, and its URL. */
    async visit() {
      const [url] = hrefsIn((await request(origin)).text);
      return url && { url, version: /ver=([^&]*)/.exec(url)[1], css: (await request(origin + url)).text };
    },
  };
}
