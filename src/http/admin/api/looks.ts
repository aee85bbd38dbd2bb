import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { adoptLook, deleteLook, nameIn, shareLook, unshareLook } from '../../../design/looks/looks.ts';
import type { LookInput } from '../../../service.ts';
import type { LookStatus } from '../../../shared/types/design.ts';
import { validate } from '../../../shared/validation.ts';
import { act, save } from '../act.ts';
import type { AdminParts } from '../parts.ts';

/** A name can hold any character, so it is never part of a path. */
const named = z.looseObject({ name: z.string() });

/** The routes for looks and their share links. */
export function lookRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const { forDesigners } = access;

  /** A look that was just `saved` is listed with the hints that its save gave. */
  const list = async (saved?: LookStatus): Promise<{ looks: LookStatus[] }> => ({
    looks: (await theme.looks()).map((look) => (look.name === saved?.name ? saved : look)),
  });

  app.get('/api/looks', forDesigners, () => list());

  app.put('/api/looks', forDesigners, async (request, reply) => {
    const { name, ...look } = validate(named, request.body);
    return act(parts, reply, {
      run: (editor) => theme.saveLook(name, look as LookInput, editor),
      answer: async (saved) => ({ name: nameIn(name), ...(await list(saved)) }),
    });
  });

  app.delete('/api/looks', forDesigners, (request, reply) =>
    act(parts, reply, {
      run: (editor) => deleteLook(editor, validate(named, request.query).name),
      answer: () => list(),
    }),
  );

  app.post('/api/looks/publish', forDesigners, (request, reply) =>
    save(parts, reply, (editor) => adoptLook(editor, validate(named, request.body).name), { publish: true }),
  );

  app.post('/api/looks/share', forDesigners, async (request) => {
    const { name, ...options } = validate(named, request.body);
    return shareLook(await access.editorOf(request), name, options);
  });

  app.delete('/api/looks/share', forDesigners, async (request) => {
    await unshareLook(await access.editorOf(request), validate(named, request.query).name);
    return list();
  });
}
