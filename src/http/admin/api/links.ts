import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { refuseLocked } from '../../../journal/checks.ts';
import { validate } from '../../../shared/validation.ts';
import { linkedUrl } from '../../../site/config/pair.ts';
import { adoptLink, dismissLink } from '../../../site/links/doubled-links.ts';
import { save } from '../act.ts';
import type { AdminParts } from '../parts.ts';

const dismissBody = z.object({ url: linkedUrl });
const adoptBody = dismissBody.extend({ cssPath: z.string() });

/** The routes that answer the warning `LINK_DOUBLED`. */
export function linkRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;

  app.post('/api/links/adopt', access.forAdmins, async (request, reply) => {
    const { url, cssPath } = validate(adoptBody, request.body);
    refuseLocked(theme.options.locked, ['pairs']);
    return save(parts, reply, (editor) =>
      editor.apply({ action: 'pairs', edit: (stored) => adoptLink(stored, url, cssPath) }),
    );
  });

  app.post('/api/links/dismiss', access.forAdmins, async (request, reply) => {
    const { url } = validate(dismissBody, request.body);
    return save(parts, reply, (editor) =>
      editor.apply({ action: 'settings', edit: (stored) => dismissLink(stored, url) }),
    );
  });
}
