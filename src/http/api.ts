import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Roots } from '../compiler/roots.ts';
import { findEntries } from '../theme/entries.ts';
import type { Theme } from '../theme/theme.ts';
import type { PairInput, Settings, ThemeState } from '../types.ts';
import { validate } from '../validation.ts';
import type { Access } from './access.ts';
import { translatePairs } from './language.ts';

const pairsBody = z.object({ pairs: z.array(z.unknown()) });
const compileBody = z.strictObject({ force: z.boolean().default(true), cssPath: z.string().optional() }).prefault({});

/** The JSON API under `/api`. The service checks what it is given, so the routes only unwrap. */
export function api(app: FastifyInstance, theme: Theme, access: Access): void {
  // A route's own hook runs after all of the host's, whenever those were added.
  const guarded = { preHandler: (request: FastifyRequest) => access.require(request) };

  const state = async (request: FastifyRequest): Promise<ThemeState & { signOut: boolean }> => {
    const { pairs, ...rest } = await theme.state();
    return { ...rest, pairs: translatePairs(pairs, request), signOut: access.signIn !== undefined };
  };

  app.get('/api/state', guarded, state);

  app.put('/api/pairs', guarded, async (request) => {
    await theme.setPairs(validate(pairsBody, request.body).pairs as PairInput[]);
    return state(request);
  });

  app.patch('/api/settings', guarded, async (request) => {
    await theme.updateSettings(request.body as Partial<Settings>);
    return state(request);
  });

  app.post('/api/compile', guarded, async (request) => ({
    results: translatePairs(await theme.compile(validate(compileBody, request.body), 'manual'), request),
  }));

  app.get('/api/entries', guarded, async () => ({ entries: await findEntries(new Roots(theme.setup.engine).layers) }));
}
