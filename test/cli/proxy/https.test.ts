import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, startNode } from '../../support/cli.ts';
import { request } from '../../support/servers.ts';
import { createSite, hrefsIn, page } from '../../support/site.ts';

const PUBLIC = { host: 'blog.example' };
const STATE = '/admin/scss/api/state';

/** A site on loopback, with a new self-signed certificate for `name`. Its `/settings` is for admins. */
async function startHttpsSite(folder, name) {
  const [key, cert] = ['key', 'cert'].map((kind) => path.join(folder, `${name.replace(':', '-')}-${kind}.pem`));
  const kind = 'req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test'.split(' ');
  const flags = ['-addext', `subjectAltName=${name}`, '-keyout', key, '-out', cert];
  execFileSync('openssl', [...kind, ...flags], { stdio: 'ignore' });
  const seen = [];
  const server = https.createServer(
    { key: fs.readFileSync(key), cert: fs.readFileSync(cert) },
    async (asked, answer) => {
      seen.push(asked);
      if (asked.url === '/settings') return answer.writeHead(asked.headers.cookie ? 200 : 401).end();
      if (asked.method === 'POST') return answer.end(await buffer(asked));
      answer.setHeader('content-type', 'text/html').end(page());
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { cert, seen, origin: `https://127.0.0.1:${server.address().port}` };
}

async function startProxyFor(site, upstream, env) {
  const flags = ['--port', '0', '--proxy', upstream.origin, '--auth-path', '/settings'];
  const { output } = startNode([CLI, 'serve', site.themeDir, ...flags], {
    cwd: site.dir,
    env: { TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css', ...env },
  });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain('Site: ');
  return { output, origin: new URL(/http\S+/.exec(output.stdout)[0]).origin };
}

test('an HTTPS site is checked against its own address, and still gets the public host', async () => {
  const site = createSite();
  const upstream = await startHttpsSite(site.dir, 'IP:127.0.0.1');
  const { origin } = await startProxyFor(site, upstream, { NODE_EXTRA_CA_CERTS: upstream.cert });
  const { status, text } = await request(origin, { headers: PUBLIC });
  expect([status, hrefsIn(text)]).toEqual([200, [expect.stringContaining('/css/main.css?')]]);
  expect(upstream.seen.at(-1).headers).toMatchObject(PUBLIC);
  expect((await request(origin, { method: 'POST', headers: PUBLIC, body: 'a=1' })).text).toBe('a=1');
  expect((await request(origin + STATE, { headers: { ...PUBLIC, cookie: 'session=admin' } })).status).toBe(200);
}, 60_000);

test.each([
  ['that nobody has vouched for', 'IP:127.0.0.1', false, /self.signed/],
  ['for the public host only', `DNS:${PUBLIC.host}`, true, /altnames/],
])('a site with a certificate %s is sent nothing', { timeout: 60_000 }, async (_, name, isTrusted, cause) => {
  const site = createSite();
  const upstream = await startHttpsSite(site.dir, name);
  const { origin, output } = await startProxyFor(
    site,
    upstream,
    isTrusted ? { NODE_EXTRA_CA_CERTS: upstream.cert } : {},
  );
  const headers = { ...PUBLIC, cookie: 'session=admin' };
  expect((await request(origin, { headers })).status).toBe(502);
  expect((await request(origin + STATE, { headers })).status).toBe(403);
  expect(upstream.seen).toEqual([]);
  await expect.poll(() => output.stderr).toMatch(cause);
});
