import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { LIMITS } from '../../../shared/limits.ts';
import type { Settings } from '../../../shared/types/settings.ts';
import { atMost, validate } from '../../../shared/validation.ts';
import { targetOf } from '../../../site/config/snapshot.ts';
import { save } from '../act.ts';
import { type AdminParts, onePair, signalOf } from '../parts.ts';

const designBody = z.object({
  changes: z.unknown(),
  base: z.unknown().default({}),
  look: z.string().optional(),
  cssPaths: z.array(z.string()).optional(),
  cssOnly: z.boolean().optional(),
});
const searchQuery = z.object({ search: z.string().superRefine(atMost(LIMITS.textLength)).default('') });
const draftBody = searchQuery.extend({ changes: z.unknown(), look: z.string().optional() });
const leftoversBody = draftBody.extend({
  svgColors: z.array(z.string().superRefine(atMost(LIMITS.textLength))).optional(),
});
const previewBody = z.object({ variables: z.unknown() });

/** The routes of the Design view. */
export function designRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const { forAdmins, forDesigners } = access;

  app.get('/api/variables', forAdmins, async ({ query }) => ({
    variables: await theme.variables(validate(searchQuery, query).search),
  }));

  app.post('/api/preview', forAdmins, async ({ body }) => ({
    previews: await theme.preview(validate(previewBody, body).variables as Settings['variables']),
  }));

  app.get('/api/members', forAdmins, async ({ query }) => {
    const { cssPath } = validate(onePair, query);
    const snapshot = await theme.refresh();
    const { findMembers } = await theme.studio();
    return { members: await findMembers(snapshot, targetOf(snapshot, cssPath)) };
  });

  app.get('/api/tokens', forDesigners, async ({ query }, reply) =>
    (await theme.tokenIndex()).list(await theme.refresh(), validate(searchQuery, query).search, signalOf(reply)),
  );

  app.post('/api/design/tokens', forDesigners, async (request, reply) => {
    const { changes, search, look } = validate(draftBody, request.body);
    const { snapshotOfDraft } = await theme.studio();
    const snapshot = await snapshotOfDraft(await access.editorOf(request), changes, look);
    return (await theme.tokenIndex()).list(snapshot, search, signalOf(reply));
  });

  app.get('/api/tokens/progress', forDesigners, async () => (await theme.tokenIndex()).evaluations.progress);

  app.get('/api/effects/progress', forDesigners, async () => parts.dryRuns.progress);

  app.get('/api/fonts', forDesigners, async () => {
    const { fontsOf } = await theme.studio();
    return { fonts: await fontsOf(theme, await theme.refresh()) };
  });

  app.get('/api/leftovers', forDesigners, async () => ({ leftovers: await theme.leftovers() }));

  app.post('/api/design/leftovers', forDesigners, async (request, reply) => {
    const signal = signalOf(reply);
    const { changes, look, svgColors } = validate(leftoversBody, request.body);
    const { snapshotOfDraft, findLeftovers } = await theme.studio();
    const snapshot = await snapshotOfDraft(await access.editorOf(request), changes, look);
    return { leftovers: await findLeftovers(theme, snapshot, signal, svgColors) };
  });

  app.get('/api/tokens/trace', forDesigners, async (_, reply) =>
    (await theme.tokenIndex()).trace(await theme.refresh(), theme.catalog, signalOf(reply)),
  );

  app.post('/api/design/preview', forDesigners, async (request, reply) => {
    const { changes, cssPaths, look, cssOnly } = validate(designBody, request.body);
    const signal = signalOf(reply);
    const { draftCss, previewDesign } = await theme.studio();
    return (cssOnly ? draftCss : previewDesign)(await access.editorOf(request), changes, { cssPaths, look, signal });
  });

  app.post('/api/design', forDesigners, async (request, reply) => {
    const { changes, base } = validate(designBody, request.body);
    const { saveDesign } = await theme.studio();
    return save(parts, reply, (editor) => saveDesign(editor, changes, base));
  });
}
