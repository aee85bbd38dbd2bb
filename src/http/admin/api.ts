import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { LIMITS } from '../../shared/limits.ts';
import type { Language } from '../../shared/messages.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { Settings } from '../../shared/settings.ts';
import type { PairInput, ThemeState } from '../../shared/types/index.ts';
import type { Progress, Suggestion } from '../../shared/types/suggestion.ts';
import { atMost, validate } from '../../shared/validation.ts';
import { checkPairs, checkSettings } from '../../theme/config/changes.ts';
import { refusePairMistakes, refuseSettingMistakes, replacedBy } from '../../theme/config/mistakes.ts';
import { FIRST_VERSION } from '../../theme/config/version.ts';
import type { Theme } from '../../theme/theme.ts';
import type { HttpOptions } from '../options.ts';
import type { Access } from './access.ts';
import type { Events } from './events.ts';
import { languageOf, translateDiagnostic, translatePairs } from './language.ts';

/** What the admin routes work with. */
export interface AdminParts {
  readonly theme: Theme;
  readonly access: Access;
  readonly http: HttpOptions;
  readonly events: Events;
  /** The path of the host's front page, as a browser sees it. */
  readonly siteUrl: string;
}

const buildId = z.coerce.number('NOT_A_COUNT');
const onePair = z.object({ cssPath: z.string() });
const publishQuery = z.object({ publish: z.stringbool().default(false) });
const pairsBody = z.object({
  pairs: z.array(z.unknown()),
  base: z.array(z.string()).optional(),
  loadPaths: z.array(z.string()).optional(),
});
const setupBody = pairsBody.extend({ settings: z.looseObject({}).default({}) });
const compileBody = z.strictObject({ force: z.boolean().default(true), cssPath: z.string().optional() }).prefault({});
const restoreBody = onePair.extend({ buildId, settings: z.boolean().default(false) });
const designBody = z.object({
  changes: z.unknown(),
  base: z.unknown().default({}),
  cssPaths: z.array(z.string()).optional(),
});
const diffQuery = onePair.extend({ from: buildId, to: buildId });
const variablesQuery = z.object({ search: z.string().superRefine(atMost(LIMITS.textLength)).optional() });
const previewBody = z.object({ variables: z.unknown() });

/** The JSON API under `/api`. The service validates the values, so the routes only unpack the request. */
export function api(app: FastifyInstance, { theme, access, events, siteUrl }: AdminParts): void {
  // A route's own hook runs after all of the host's, whenever those were added.
  const guarded = { preHandler: (request: FastifyRequest) => access.require(request) };

  const state = async (request: FastifyRequest): Promise<ThemeState & { signOut: boolean; siteUrl: string }> => {
    const { pairs, warnings, ...rest } = await theme.state();
    return {
      ...rest,
      pairs: translatePairs(pairs, request),
      warnings: warnings.map((warning) => translateDiagnostic(warning, languageOf(request))),
      signOut: access.signIn !== undefined,
      siteUrl,
    };
  };

  const publishes = (request: FastifyRequest): boolean => validate(publishQuery, request.query).publish;

  /** Nothing here depends on the connection, so a change is published even if its sender has gone. */
  const save = async (request: FastifyRequest, store: (publish: boolean) => Promise<void>): Promise<ThemeState> => {
    if (!publishes(request)) return store(false).then(() => state(request));
    const results = translatePairs(await theme.publish(() => store(true)), request);
    return Object.assign(await state(request), { results });
  };

  /** Refuses the mistakes in `typed`, and returns the positions of the pairs whose files a save would replace. */
  const reviewPairs = async (typed: readonly PairInput[]): Promise<number[]> => {
    const [pairs, snapshot] = [checkPairs(typed, theme.options), await theme.refresh()];
    await refusePairMistakes(typed, pairs, snapshot);
    return replacedBy(pairs, snapshot);
  };

  app.get('/api/state', guarded, state);

  app.put('/api/pairs', guarded, async (request) => {
    const { pairs, base, loadPaths } = validate(pairsBody, request.body);
    return save(request, async (publish) => {
      if (publish) await reviewPairs(pairs as PairInput[]);
      // The load paths that a new pair needs go first, so that no compile meets the pair without them.
      if (loadPaths) await theme.updateSettings({ loadPaths });
      await theme.setPairs(pairs as PairInput[], base);
    });
  });

  app.post('/api/pairs/check', guarded, async ({ body }) => ({
    replaces: await reviewPairs(validate(pairsBody, body).pairs as PairInput[]),
  }));

  app.patch('/api/settings', guarded, (request) =>
    save(request, async (publish) => {
      if (publish) refuseSettingMistakes(checkSettings(request.body, theme.options, theme.snapshot), theme.snapshot);
      await theme.updateSettings(request.body as Partial<Settings>, { trial: true });
    }),
  );

  app.post('/api/compile', guarded, async (request) => ({
    results: translatePairs(await theme.compile(validate(compileBody, request.body), 'manual'), request),
  }));

  let progress: Progress = { done: 0, total: 0 };
  const proposals = new CoalescingQueue<Suggestion>();
  const suggestion = (language: Language): Promise<Suggestion> =>
    proposals.current(language) ??
    proposals.next(language, () => {
      progress = { done: 0, total: 0 };
      return theme.suggest({ language, onProgress: (now) => (progress = now) });
    });

  app.get('/api/suggest', guarded, async (request) => {
    const language = languageOf(request);
    const { problems, ...rest } = await suggestion(language);
    return { ...rest, problems: problems.map((problem) => translateDiagnostic(problem, language)) };
  });

  app.get('/api/suggest/progress', guarded, async () => progress);

  app.post('/api/setup', guarded, async (request) => {
    const { pairs, settings } = validate(setupBody, request.body);
    if (publishes(request)) await reviewPairs(pairs as PairInput[]);
    await theme.setUp({ pairs: pairs as PairInput[], settings });
    return state(request);
  });

  app.get('/api/entries', guarded, async () => ({
    entries: (await suggestion('en')).pairs
      .toSorted((a, b) => a.scssPath.localeCompare(b.scssPath))
      .map(({ recommended, replaces, reason, guess, ...pair }) => ({
        ...pair,
        version: FIRST_VERSION,
      })),
  }));

  app.get('/api/files', guarded, async ({ query }) => ({ files: await theme.files(validate(onePair, query).cssPath) }));

  app.get('/api/variables', guarded, async ({ query }) => ({
    variables: await theme.variables(validate(variablesQuery, query).search),
  }));

  app.post('/api/preview', guarded, async ({ body }) => ({
    previews: await theme.preview(validate(previewBody, body).variables as Settings['variables']),
  }));

  app.get('/api/tokens', guarded, async ({ query }) =>
    theme.tokenIndex.list(await theme.refresh(), validate(variablesQuery, query).search ?? ''),
  );

  app.get('/api/tokens/trace', guarded, async () => theme.tokenIndex.trace(await theme.refresh(), theme.catalog));

  app.post('/api/design/preview', guarded, async ({ body }) => {
    const { changes, cssPaths } = validate(designBody, body);
    return theme.designer.preview(changes, cssPaths);
  });

  app.post('/api/design', guarded, async (request) => {
    const { changes, base } = validate(designBody, request.body);
    return save(request, () => theme.designer.save(changes, base));
  });

  app.get('/api/history', guarded, async ({ query }) => ({
    builds: await theme.history(validate(onePair, query).cssPath),
  }));

  app.get('/api/diff', guarded, async ({ query }) => {
    const { cssPath, from, to } = validate(diffQuery, query);
    return theme.diff(cssPath, from, to);
  });

  app.post('/api/restore', guarded, async (request) => {
    const { cssPath, buildId, settings } = validate(restoreBody, request.body);
    await theme.restore(cssPath, buildId, { settings });
    return state(request);
  });

  app.get('/api/events', { ...guarded, exposeHeadRoute: false }, (request, reply) => events.open(request, reply));
}
