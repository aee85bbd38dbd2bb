import type { FastifyInstance } from 'fastify';
import { languageOf, translatedJson } from '../../language.ts';
import { refuseCrossSite } from '../access.ts';
import { adminPage } from '../admin-page.ts';
import { DryRuns } from '../dry-runs.ts';
import type { AdminParts } from '../parts.ts';
import { refuse } from '../refusal.ts';
import { signInRoutes } from '../sign-in.ts';
import { designRoutes } from './design.ts';
import { eventRoutes } from './events.ts';
import { fileRoutes } from './files.ts';
import { historyRoutes } from './history.ts';
import { lookRoutes } from './looks.ts';
import { siteRoutes } from './site.ts';

/** The most that one request may send, unless it brings a file. */
export const BODY_LIMIT = 1024 * 1024;

/** The routes under `pagePath`. Fastify keeps their parser, hooks and error handler apart from the host's. */
export async function admin(app: FastifyInstance, given: Omit<AdminParts, 'dryRuns'>): Promise<void> {
  const parts = { ...given, dryRuns: new DryRuns() };
  app.setErrorHandler(refuse);

  // JSON only, whatever else the host parses: a form on another site cannot send it.
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body.trim() === '' ? done(null, undefined) : parseJson(request, body, done),
  );
  app.addHook('onRoute', (route) => {
    route.bodyLimit = BODY_LIMIT;
  });

  app.addHook('onRequest', async (request, reply) => {
    reply.headers({
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
    });
    refuseCrossSite(request);
  });

  app.addHook('preSerialization', (request, reply, answer, done) => {
    reply.serializer((value) => translatedJson(value, languageOf(request)));
    done(null, answer);
  });

  await adminPage(app, parts);
  signInRoutes(app, parts);
  for (const routes of [siteRoutes, designRoutes, historyRoutes, lookRoutes, eventRoutes]) routes(app, parts);
  await app.register((files) => fileRoutes(files, parts));
}
