import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { ThemeScssError } from '../../shared/error.ts';
import { validate } from '../../shared/validation.ts';
import type { Access } from './access.ts';
import type { AdminToken } from './admin-token.ts';
import { languageOf } from './language.ts';

const BUILT_PAGE = new URL('../../../dist/admin/', import.meta.url);

const POLICY =
  "default-src 'self'; img-src 'self' data:; font-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'self'";

/** index.html has this where the page looks for its nonce. */
const NONCE_PLACEHOLDER = 'STYLE_NONCE';

const signInSchema = z.object({ token: z.string() });

/** The page, its script and style, and the sign-in. Every URL in it is relative, so it works under any proxy. */
export async function adminPage(app: FastifyInstance, access: Access): Promise<void> {
  const built = await fs.readFile(new URL('index.html', BUILT_PAGE), 'utf8');
  const shell = built.replaceAll('"./assets/', '"scss/assets/');

  // One handler for both spellings, since a host may have told its router to ignore a trailing slash.
  app.get('/', { prefixTrailingSlash: 'both' }, async (request, reply) => {
    if (request.url.split('?')[0]?.endsWith('/')) return reply.redirect('../scss');
    if (!access.signIn) await access.require(request);
    else if (!(await access.allows(request))) reply.code(401).header('www-authenticate', 'Bearer');
    // The editor adds a <style> element of its own, which the policy allows only with this response's nonce.
    const nonce = randomBytes(16).toString('base64');
    const policy = `${POLICY}; style-src 'self' 'nonce-${nonce}'`;
    const page = shell
      .replace('<html lang="en"', `<html lang="${languageOf(request)}"`)
      .replace(NONCE_PLACEHOLDER, nonce);
    return reply.type('text/html; charset=utf-8').header('content-security-policy', policy).send(page);
  });

  await app.register(fastifyStatic, {
    root: fileURLToPath(new URL('assets', BUILT_PAGE)),
    prefix: '/assets/',
    // The host may have the decorator from its own @fastify/static.
    decorateReply: false,
    immutable: true,
    maxAge: '1y',
  });

  app.get('/live.js', { preHandler: (request) => access.require(request) }, async (_request, reply) =>
    reply.type('text/javascript; charset=utf-8').send(await fs.readFile(new URL('live.js', BUILT_PAGE))),
  );

  if (access.signIn) signInRoutes(app, access.signIn);
}

function signInRoutes(app: FastifyInstance, token: AdminToken): void {
  app.post('/sign-in', async (request, reply) => {
    if (!token.matches(validate(signInSchema, request.body).token, request)) throw new ThemeScssError('WRONG_TOKEN');
    return reply.header('set-cookie', token.startSession(request)).code(204).send();
  });

  // The link that `serve` prints. It is kept out of the log, and the redirect takes it out of the address bar.
  app.get('/sign-in', { logLevel: 'silent' }, async (request, reply) => {
    const given = signInSchema.safeParse(request.query).data?.token;
    if (given && token.matches(given, request)) reply.header('set-cookie', token.startSession(request));
    return reply.redirect('../scss', 303);
  });

  app.post('/sign-out', async (request, reply) => {
    for (const cookie of token.endSession(request)) reply.header('set-cookie', cookie);
    return reply.code(204).send();
  });
}
