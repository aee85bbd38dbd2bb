import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { formatBriefly } from '../../../shared/diagnostic.ts';
import { ThemeScssError } from '../../../shared/error.ts';
import type { ChangeSummary } from '../../../shared/types/history.ts';
import { validate } from '../../../shared/validation.ts';
import { languageOf, translateDiagnostic } from '../../language.ts';
import { act, save } from '../act.ts';
import { type AdminParts, onePair, stateFor } from '../parts.ts';

const id = z.coerce.number('NOT_A_COUNT');
const oneBuild = onePair.extend({ buildId: id });
const restoreBody = oneBuild.extend({ settings: z.boolean().default(false) });
const diffQuery = onePair.extend({ from: id, to: id });
const revertBody = z.object({ id });

/** The routes of the History view. */
export function historyRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const { forAdmins, forDesigners } = access;

  app.get('/api/activity', forAdmins, async ({ query }) => ({
    activity: await (await theme.editing()).activityIn(theme.store, query),
  }));

  app.get('/api/timeline', forDesigners, async (request) => {
    const timeline = await (await theme.editing()).timelineOf(await access.editorOf(request), request.query);
    const translated = ({ error, ...change }: ChangeSummary): ChangeSummary =>
      error ? { ...change, to: formatBriefly(translateDiagnostic(error, languageOf(request))) } : change;
    const entries = timeline.entries.map((entry) => ({ ...entry, changes: entry.changes.map(translated) }));
    return { ...timeline, entries };
  });

  app.post('/api/revert', forDesigners, async (request, reply) => {
    const { id } = validate(revertBody, request.body);
    return act(parts, reply, {
      run: (editor) => theme.revert(id, editor),
      answer: (results) => stateFor(parts, request, results),
    });
  });

  app.get('/api/history', forAdmins, async ({ query }) => ({
    builds: await theme.history(validate(onePair, query).cssPath),
  }));

  app.get('/api/diff', forAdmins, async ({ query }) => {
    const { cssPath, from, to } = validate(diffQuery, query);
    return theme.diff(cssPath, from, to);
  });

  app.get('/api/restore/plan', forAdmins, async (request) => {
    const { cssPath, buildId } = validate(oneBuild, request.query);
    const { planRestore } = await theme.studio();
    return planRestore(await access.editorOf(request), cssPath, buildId);
  });

  app.post('/api/restore', forAdmins, async (request, reply) => {
    const { cssPath, buildId, settings } = validate(restoreBody, request.body);
    return save(parts, reply, async (editor) => {
      const { outcome, error } = await theme.restore(cssPath, buildId, { settings }, editor);
      const cause = error && formatBriefly(translateDiagnostic(error, languageOf(request)));
      if (outcome === 'failed') throw new ThemeScssError('RESTORE_FAILED', { cause: cause ?? '' });
    });
  });
}
