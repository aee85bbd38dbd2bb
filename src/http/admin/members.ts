import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { validate } from '../../shared/validation.ts';
import { recordOf } from '../../theme/config/snapshot.ts';
import { findMembers } from '../../theme/tokens/members.ts';
import type { AdminParts } from './api.ts';

const onePair = z.object({ cssPath: z.string() });

/** The route from which the editor of custom SCSS gets its completions. */
export function membersRoute(app: FastifyInstance, { theme, access }: AdminParts): void {
  app.get('/api/members', { preHandler: (request) => access.require(request) }, async ({ query }) => {
    const { cssPath } = validate(onePair, query);
    const snapshot = await theme.refresh();
    return { members: await findMembers(snapshot, recordOf(snapshot, cssPath)) };
  });
}
