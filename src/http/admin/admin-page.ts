import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { ThemeScssError } from '../../shared/error.ts';
import { escapeHtml } from '../../shared/escape.ts';
import { WITHOUT_COOKIES } from '../assets/asset-route.ts';
import { headersFor } from '../assets/content.ts';
import { languageOf } from '../language.ts';
import type { HttpOptions } from '../options.ts';
import { pathOf } from '../request.ts';
import type { AdminParts } from './parts.ts';

const BUILT_PAGE = new URL('../../../dist/admin/', import.meta.url);

/** index.html has this where the page looks for its nonce. */
const NONCE_PLACEHOLDER = 'STYLE_NONCE';

/** The page, with its script and style. Every URL in it is relative, so it works under any proxy. */
export async function adminPage(app: FastifyInstance, { access, http }: AdminParts): Promise<void> {
  const name = path.posix.basename(http.pagePath);
  const cdn = http.cdnUrl ? ` ${new URL(http.cdnUrl, 'https://own.invalid').host}` : '';
  const built = await fs.readFile(new URL('index.html', BUILT_PAGE), 'utf8');
  const shell = built.replaceAll('"./assets/', `"${name}/assets/`);

  // One handler for both spellings, since a host may have told its router to ignore a trailing slash.
  app.get('/', { prefixTrailingSlash: 'both' }, async (request, reply) => {
    if (pathOf(request.url).endsWith('/')) return reply.redirect(`../${name}`);
    const isAllowed = await access.allows(request);
    const lacksRole = !isAllowed && http.lacksRole?.(request);
    if (!isAllowed && access.signIn) reply.code(401).header('www-authenticate', 'Bearer');
    else if (!isAllowed) {
      // The host's sign-in may refuse to be framed, so a frame gets the page, whose link takes the whole window there.
      const isFramed = request.headers['sec-fetch-dest'] === 'iframe';
      if (http.loginUrl && !isFramed && !lacksRole) return reply.redirect(http.loginUrl);
      // A browser gets the page, which explains the refusal. A script gets it as JSON.
      if (!request.headers.accept?.includes('text/html')) throw new ThemeScssError('FORBIDDEN');
      reply.code(403);
    }
    // The host's headers may hold a secret, so a stranger gets them only where signing in needs them.
    const host = {
      ...(await hostInfo(http, reply, isAllowed || access.signIn !== undefined)),
      ...(lacksRole && { lacksRole }),
    };
    const meta = `<meta name="theme-scss-host" content="${escapeHtml(JSON.stringify(host))}">`;
    // The editor adds a <style> element of its own, which the policy allows only with this response's nonce.
    // A host that replaces our policy with its own has a nonce too, and then all that the page loads needs that one.
    const nonce = http.hostNonce?.(request) ?? randomBytes(16).toString('base64');
    const policy = `default-src 'self'; img-src 'self' data:${cdn}; font-src 'self' data:${cdn}; base-uri 'none'; form-action 'self'; frame-ancestors 'self'; style-src 'self' 'nonce-${nonce}'${cdn}`;
    const page = shell
      .replace('<html lang="en"', `<html lang="${languageOf(request)}"`)
      .replace(NONCE_PLACEHOLDER, nonce)
      .replace(/<(script|link) (?![^>]*nonce=)/g, `<$1 nonce="${nonce}" `)
      .replace('</head>', () => `${meta}</head>`);
    return reply.type('text/html; charset=utf-8').header('content-security-policy', policy).send(page);
  });

  // The name of each built file has the hash of its content, so a browser may keep it for ever.
  for (const file of await fs.readdir(new URL('assets', BUILT_PAGE))) {
    app.get(`/assets/${file}`, WITHOUT_COOKIES, async (_request, reply) => {
      const bytes = await fs.readFile(new URL(`assets/${file}`, BUILT_PAGE));
      return reply.headers(headersFor(file, true)).send(bytes);
    });
  }

  app.get('/live.js', access.forDesigners, async (_request, reply) =>
    reply.type('text/javascript; charset=utf-8').send(await fs.readFile(new URL('live.js', BUILT_PAGE))),
  );

  app.get('/api/host', access.forDesigners, (_request, reply) => hostInfo(http, reply, true));
}

/** What the page needs to know of its host. */
async function hostInfo(http: HttpOptions, reply: FastifyReply, withHeaders: boolean): Promise<object> {
  const requestHeaders = withHeaders ? await http.requestHeaders?.(reply.request, reply) : undefined;
  return { loginUrl: http.loginUrl, backUrl: http.backUrl, requestHeaders };
}
