// Runs the action of a route that can change CSS: for real, as a dry run, or for real unless it has a surprise.
// The action is the same each time. Its editor shows us the prepared change, and we may stop it before it is stored.
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Editor, type Prepared } from '../../journal/editor.ts';
import { summariesOf } from '../../journal/entries.ts';
import type { PageState } from '../../shared/types/design.ts';
import type { DryRun } from '../../shared/types/effects.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import { AWAITED } from '../../site/publish/variant-queue.ts';
import type { Forecast } from '../../studio/effects/forecast.ts';
import type { Theme } from '../../theme.ts';
import { languageOf } from '../language.ts';
import { type AdminParts, publishes, signalOf, stateFor } from './parts.ts';

interface Action<Result, Answer> {
  run(editor: Editor<Theme>): Promise<Result>;
  /** The route's usual answer. It gets no result if nothing was stored. */
  answer(result?: Result): Promise<Answer>;
  /** The warnings that only this kind of action has. */
  readonly review?: ((forecast: Forecast, isStored: boolean) => Promise<Diagnostic[]>) | undefined;
}

const modeQuery = z.object({
  dryRun: z.stringbool().default(false),
  askFirst: z.stringbool().default(false),
  effects: z.stringbool().default(true),
});

/** Ends an action whose change is not to be stored. `report` is called once the action has released its locks. */
class Stopped<Report> extends Error {
  readonly report: () => Promise<Report>;

  constructor(report: () => Promise<Report>) {
    super('The change was not stored.');
    this.report = report;
  }
}

/** Answers a request with its action's answer and warnings. If nothing was stored, the answer has the effects too. */
export async function act<Result, Answer extends object>(
  { theme, access, dryRuns }: AdminParts,
  reply: FastifyReply,
  { run, answer, review }: Action<Result, Answer>,
): Promise<Answer & Partial<DryRun>> {
  type WithWarnings = (usual: Answer) => Promise<Answer & Pick<DryRun, 'warnings'>>;
  const mode = validate(modeQuery, reply.request.query);
  const language = languageOf(reply.request);
  const studio = await import('../../studio/effects/index.ts');

  /** Finds the warnings about a change, and returns the function that adds them to the route's answer. */
  const examine = async (change: Prepared, forecast: Forecast, isStored: boolean): Promise<WithWarnings> => {
    // A real call compiles only as many looks as a save waits for anyway, unless a dry run has compiled them all.
    const isThorough = !isStored || dryRuns.hasCompiled(change);
    const warnings = [
      ...change.warnings,
      ...((await review?.(forecast, isStored)) ?? []),
      ...(await studio.lookWarnings(forecast, language, isThorough ? Infinity : AWAITED)),
    ];
    return async (usual) => {
      // The page's state has the site's warnings, which the change may add to or cure.
      const { warnings: today } = usual as Partial<PageState>;
      const known = today && isThorough ? await studio.siteWarningsAfter(forecast, today) : (today ?? []);
      const added = warnings.filter(({ message }) => !known.some((one) => one.message === message));
      return { ...usual, warnings: [...known, ...added] };
    };
  };

  const dryRun = async (change: Prepared, forecast: Forecast): Promise<Answer & DryRun> => {
    const effects = await dryRuns.run(change, (onProgress) =>
      studio.effectsOf(forecast, { language, signal: signalOf(reply), onProgress }),
    );
    const withWarnings = await examine(change, forecast, false);
    return {
      changes: summariesOf(change.items, policy.subjects),
      ...(await withWarnings(await answer())),
      effects,
      surprises: await studio.surprisesOf(forecast, change, language),
    };
  };

  let withWarnings: WithWarnings = async (usual) => ({ warnings: [], ...usual });
  const { actor, policy } = await access.editorOf(reply.request);
  const reviewChange = async (change: Prepared): Promise<void> => {
    await policy.review(change);
    const { renames, files } = change.edit(change.before.stored);
    const leavesSite = change.action === 'look' || change.action === 'upload';
    const forecast = new studio.Forecast(theme, { ...change, renames, files, leavesSite });
    const asks = mode.askFirst && !mode.dryRun;
    const surprises = asks
      ? await studio.surprisesOf(forecast, change, language, mode.effects ? Infinity : AWAITED)
      : [];
    if (mode.dryRun || (surprises.length > 0 && mode.effects)) throw new Stopped(() => dryRun(change, forecast));
    if (surprises.length > 0) throw new Stopped(async () => ({ ...(await answer()), surprises }));
    withWarnings = await examine(change, forecast, true);
  };

  try {
    const result = await run(new Editor(theme, actor, { ...policy, review: reviewChange }));
    return await withWarnings(await answer(result));
  } catch (error) {
    if (error instanceof Stopped) return error.report();
    throw error;
  }
}

/** `act` for a route that answers with the page's state. It publishes if asked to, even if the client has gone by then. */
export function save(
  parts: AdminParts,
  reply: FastifyReply,
  store: (editor: Editor<Theme>) => Promise<unknown>,
  {
    publish = publishes(reply.request),
    review,
  }: { publish?: boolean } & Pick<Action<unknown, PageState>, 'review'> = {},
): Promise<PageState> {
  return act(parts, reply, {
    run: (editor) => (publish ? parts.theme.publish(() => store(editor)) : store(editor).then(() => undefined)),
    answer: (results) => stateFor(parts, reply.request, results),
    review,
  });
}
