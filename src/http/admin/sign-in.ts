import path from 'node:path';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { codeOf, ThemeScssError } from '../../shared/error.ts';
import { validate } from '../../shared/validation.ts';
import type { AdminParts } from './parts.ts';

const signInSchema = z.object({ token: z.string() });

/** The routes of the built-in sign-in, if it is in use. */
export function signInRoutes(app: FastifyInstance, { access, http }: AdminParts): void {
  const token = access.signIn;
  if (!token) return;
  const page = `../${path.posix.basename(http.pagePath)}`;

  app.post('/sign-in', async (request, reply) => {
    if (!token.matches(validate(signInSchema, request.body).token, request)) throw new ThemeScssError('WRONG_TOKEN');
    return reply.header('set-cookie', token.startSession(request)).code(204).send();
  });

  // The link that `serve` prints. It is kept out of the log, and the redirect takes it out of the address bar.
  app.get('/sign-in', { logLevel: 'silent' }, async (request, reply) => {
    const given = signInSchema.safeParse(request.query).data?.token;
    // A browser is sent to the form, which says why the link did not work.
    const isBrowser = request.headers.accept?.includes('text/html');
    const toForm = (reason: string): unknown => reply.redirect(isBrowser ? `${page}?link=${reason}` : page, 303);
    try {
      if (given && !token.matches(given, request)) return toForm('outdated');
    } catch (error) {
      if (!isBrowser || codeOf(error) !== 'TOO_MANY_ATTEMPTS') throw error;
      return toForm('wait');
    }
    if (given) reply.header('set-cookie', token.startSession(request));
    return reply.redirect(page, 303);
  });

  app.post('/sign-out', async (request, reply) => {
    for (const cookie of await access.signOut(request)) reply.header('set-cookie', cookie);
    return reply.code(204).send();
  });
}
