// Runs the action of a route that can change CSS: for real, as a dry run, or for real unless it has a surprise.
// The action itself is the same each time. Its editor looks at the prepared change, and may stop it before it is stored.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Editor, type Intent, type Prepared } from '../../journal/editor.ts';
import { summariesOf } from '../../journal/entries.ts';
import { hashOf } from '../../shared/hash.ts';
import type { PageState } from '../../shared/types/design.ts';
import type { DryRun } from '../../shared/types/effects.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Progress } from '../../shared/types/suggestion.ts';
import { validate } from '../../shared/validation.ts';
import { AWAITED } from '../../site/publish/variant-queue.ts';
import type { Forecast } from '../../studio/effects/forecast.ts';
import type { Theme } from '../../theme.ts';
import { languageOf, translateDiagnostic } from '../language.ts';
import { type AdminParts, publishes, signalOf, stateFor } from './parts.ts';

/** The two halves of a route. */
export interface Action<Result, Answer> {
  run(editor: Editor<Theme>): Promise<Result>;
  /** The route's usual answer. It gets no result if nothing was stored. */
  answer(result?: Result): Promise<Answer>;
  /** The warnings that only this kind of action has. */
  readonly review?: ((forecast: Forecast, isStored: boolean) => Promise<Diagnostic[]>) | undefined;
}

/** What the review of a change has found. */
interface Findings {
  readonly forecast: Forecast;
  readonly warnings: readonly Diagnostic[];
  /** Whether every look in force is compiled for the warnings, or only as many as a save waits for anyway. */
  readonly isThorough: boolean;
}

const modeQuery = z.object({
  dryRun: z.stringbool().default(false),
  askFirst: z.stringbool().default(false),
  effects: z.stringbool().default(true),
});

/** The progress of each dry run that is under way. */
const running = new WeakMap<Theme, Map<FastifyRequest, Progress>>();

/** The hash of the change in each theme's latest dry run. Its compiles are cached, so the real call can be as thorough. */
const lastDryRun = new WeakMap<Theme, string>();

/** Answers a request with its action's answer and warnings. If nothing was stored, the answer has the effects too. */
export async function act<Result, Answer extends object>(
  { theme, access }: AdminParts,
  reply: FastifyReply,
  { run, answer, review }: Action<Result, Answer>,
): Promise<Answer & Partial<DryRun>> {
  const { request } = reply;
  const mode = validate(modeQuery, request.query);
  const language = languageOf(request);
  const { Forecast, effectsOf, lookWarnings, siteWarningsAfter, surprisesOf } = await import(
    '../../studio/effects/index.ts'
  );
  const translated = (list: readonly Diagnostic[]): Diagnostic[] =>
    list.map((one) => translateDiagnostic(one, language));
  const withWarnings = async (
    usual: Answer,
    { forecast, warnings, isThorough }: Findings,
  ): Promise<Answer & Pick<DryRun, 'warnings'>> => {
    // The page's state has the site's warnings, which the change may add to or cure.
    const { warnings: today } = usual as Partial<PageState>;
    const known = today && isThorough ? translated(await siteWarningsAfter(forecast, today)) : (today ?? []);
    const added = translated(warnings).filter(({ message }) => !known.some((one) => one.message === message));
    return { ...usual, warnings: [...known, ...added] };
  };

  let findings: Findings | undefined;
  const editor = new ReviewingEditor(await access.editorOf(request), async ({ action, warnings = [] }, prepared) => {
    const { renames, files } = prepared.edit(prepared.before.stored);
    const leavesSite = action === 'look' || action === 'upload';
    const forecast = new Forecast(theme, { ...prepared, renames, files, leavesSite });
    const changeHash = hashOf(JSON.stringify(prepared.items));
    const surprises = async (maxCompiled?: number): Promise<Diagnostic[]> =>
      translated(await surprisesOf(forecast, { ...prepared, action }, language, maxCompiled));
    const examine = async (isStored: boolean): Promise<Findings> => {
      const isThorough = lastDryRun.get(theme) === changeHash || !isStored;
      const own = (await review?.(forecast, isStored)) ?? [];
      const ofLooks = await lookWarnings(forecast, language, isThorough ? Infinity : AWAITED);
      return { forecast, isThorough, warnings: [...warnings, ...own, ...ofLooks] };
    };
    const report = async (): Promise<Answer & DryRun> => {
      const effects = await withProgress(theme, request, (onProgress) =>
        effectsOf(forecast, { language, signal: signalOf(reply), onProgress }),
      );
      lastDryRun.set(theme, changeHash);
      return {
        changes: summariesOf(prepared.items, editor.policy.subjects),
        ...(await withWarnings(await answer(), await examine(false))),
        effects,
        surprises: await surprises(),
      };
    };
    if (mode.dryRun) throw new Stopped(report);
    const found = mode.askFirst ? await surprises(mode.effects ? Infinity : AWAITED) : [];
    if (found.length > 0 && mode.effects) throw new Stopped(report);
    if (found.length > 0) throw new Stopped(async () => ({ ...(await answer()), surprises: found }));
    findings = await examine(true);
  });
  try {
    const usual = await answer(await run(editor));
    return findings ? await withWarnings(usual, findings) : { warnings: [], ...usual };
  } catch (error) {
    // The report is made here, where the action has released its locks.
    if (error instanceof Stopped) return error.report();
    throw error;
  }
}

/** Acts for a route that answers the page's state, and publishes if that is asked for. It finishes if the sender has gone. */
export function save(
  parts: AdminParts,
  reply: FastifyReply,
  store: (editor: Editor<Theme>) => Promise<unknown>,
  publish = publishes(reply.request),
  review?: Action<unknown, PageState>['review'],
): Promise<PageState> {
  return act(parts, reply, {
    run: (editor) => (publish ? parts.theme.publish(() => store(editor)) : store(editor).then(() => undefined)),
    answer: (results) => stateFor(parts, reply.request, results),
    review,
  });
}

/** How far all dry runs of a theme have come, in looks. */
export function progressOf(theme: Theme): Progress {
  return [...(running.get(theme)?.values() ?? [])].reduce(
    (sum, { done, total }) => ({ done: sum.done + done, total: sum.total + total }),
    { done: 0, total: 0 },
  );
}

function withProgress<Result>(
  theme: Theme,
  request: FastifyRequest,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const runs = running.get(theme) ?? new Map();
  running.set(theme, runs);
  let isOver = false;
  return work((progress) => isOver || runs.set(request, progress)).finally(() => {
    isOver = true;
    runs.delete(request);
  });
}

/** Ends an action whose change is not to be stored. */
class Stopped<Report> extends Error {
  readonly report: () => Promise<Report>;

  constructor(report: () => Promise<Report>) {
    super('The change was not stored.');
    this.report = report;
  }
}

type Review = (intent: Intent, prepared: Prepared) => Promise<void>;

/** Shows each prepared change to `review`, which throws to stop it. */
class ReviewingEditor extends Editor<Theme> {
  readonly #review: Review;

  constructor({ theme, actor, policy }: Editor<Theme>, review: Review) {
    super(theme, actor, policy);
    this.#review = review;
  }

  override async prepare(intent: Intent): Promise<Prepared> {
    const prepared = await super.prepare(intent);
    await this.#review(intent, prepared);
    return prepared;
  }
}
