import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { checkPairs, checkSettings, refuseLocked } from '../../../journal/checks.ts';
import { savePairs } from '../../../journal/saves.ts';
import type { Language } from '../../../shared/messages.ts';
import { CoalescingQueue } from '../../../shared/queue.ts';
import type { PairInput } from '../../../shared/types/index.ts';
import type { Settings } from '../../../shared/types/settings.ts';
import type { Progress, Suggestion } from '../../../shared/types/suggestion.ts';
import { validate } from '../../../shared/validation.ts';
import { linkedUrl } from '../../../site/config/pair.ts';
import { FIRST_VERSION } from '../../../site/config/version.ts';
import { adoptLink, dismissLink } from '../../../site/links/doubled-links.ts';
import { refusePairMistakes, refuseSettingMistakes, replacedBy } from '../../../site/mistakes/mistakes.ts';
import { languageOf } from '../../language.ts';
import { act, save } from '../act.ts';
import { type AdminParts, onePair, publishes, stateFor } from '../parts.ts';

const pairsBody = z.object({
  pairs: z.array(z.custom<PairInput>()),
  base: z.array(z.string()).optional(),
  loadPaths: z.array(z.string()).optional(),
});
const setupBody = pairsBody.extend({ settings: z.looseObject({}).default({}) });
const compileBody = z.strictObject({ force: z.boolean().default(true), cssPath: z.string().optional() }).prefault({});
const dismissBody = z.object({ url: linkedUrl });
const adoptBody = dismissBody.extend({ cssPath: z.string() });

/** The routes for the site's state, its pairs and settings, and its set-up. */
export function siteRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const { forAdmins, forDesigners } = access;

  /** Refuses the mistakes in `typed`, and returns the positions of the pairs whose files a save would replace. */
  const reviewPairs = async (typed: readonly PairInput[]): Promise<number[]> => {
    const [pairs, snapshot] = [checkPairs(typed, theme.options), await theme.refresh()];
    await refusePairMistakes(theme, typed, pairs, snapshot);
    return replacedBy(pairs, snapshot);
  };

  app.get('/api/state', forDesigners, (request) => stateFor(parts, request));

  app.put('/api/pairs', forAdmins, async (request, reply) => {
    const { pairs, ...options } = validate(pairsBody, request.body);
    if (publishes(request)) await reviewPairs(pairs);
    return save(parts, reply, (editor) => savePairs(editor, pairs, options));
  });

  app.post('/api/pairs/check', forAdmins, async ({ body }) => ({
    replaces: await reviewPairs(validate(pairsBody, body).pairs),
  }));

  app.patch('/api/settings', forAdmins, (request, reply) =>
    save(parts, reply, async (editor) => {
      if (publishes(request))
        refuseSettingMistakes(checkSettings(request.body, theme.options, theme.snapshot), theme.snapshot);
      const { saveSettings } = await theme.studio();
      await saveSettings(editor, request.body as Partial<Settings>, true);
    }),
  );

  app.post('/api/compile', forAdmins, async ({ body }) => ({
    results: await theme.compile({ ...validate(compileBody, body), isUrgent: true }, 'manual'),
  }));

  // These two are the answers to the warning `LINK_DOUBLED`.
  app.post('/api/links/adopt', forAdmins, async ({ body }, reply) => {
    const { url, cssPath } = validate(adoptBody, body);
    refuseLocked(theme.options.locked, ['pairs']);
    return save(parts, reply, (editor) =>
      editor.apply({ action: 'pairs', edit: (stored) => adoptLink(stored, url, cssPath) }),
    );
  });

  app.post('/api/links/dismiss', forAdmins, async ({ body }, reply) => {
    const { url } = validate(dismissBody, body);
    return save(parts, reply, (editor) =>
      editor.apply({ action: 'settings', edit: (stored) => dismissLink(stored, url) }),
    );
  });

  // A proposal compiles every stylesheet, so requests that overlap share one.
  let progress: Progress = { done: 0, total: 0 };
  const proposals = new CoalescingQueue<Suggestion>();
  const suggestion = (language: Language): Promise<Suggestion> =>
    proposals.current(language) ??
    proposals.next(language, () => {
      progress = { done: 0, total: 0 };
      return theme.suggest({ language, isProxy: parts.http.isProxy, onProgress: (now) => (progress = now) });
    });

  app.get('/api/suggest', forAdmins, (request) => suggestion(languageOf(request)));

  app.get('/api/suggest/progress', forAdmins, async () => progress);

  app.post('/api/setup', forAdmins, async (request, reply) => {
    const { pairs, settings } = validate(setupBody, request.body);
    if (publishes(request)) await reviewPairs(pairs);
    return act(parts, reply, {
      run: (editor) => theme.setUp({ pairs, settings }, editor),
      answer: () => stateFor(parts, request),
    });
  });

  app.get('/api/entries', forAdmins, async () => ({
    entries: (await suggestion('en')).pairs
      .toSorted((a, b) => a.scssPath.localeCompare(b.scssPath))
      .map(({ recommended, replaces, reason, guess, ...pair }) => ({ ...pair, version: FIRST_VERSION })),
  }));

  app.get('/api/files', forAdmins, async ({ query }) => ({
    files: await theme.files(validate(onePair, query).cssPath),
  }));
}
