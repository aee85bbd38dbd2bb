import type { BuildRun } from '../../compiler/build/index.ts';
import type { Inputs } from '../../compiler/load/index.ts';
import { filesOf } from '../../compiler/pipeline/index.ts';
import { type Diagnostic, diagnose } from '../../shared/diagnostic.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Trigger } from '../../shared/types.ts';
import type { CachedCompile } from '../../store/store.ts';
import type { PairRecord, Snapshot } from '../config/snapshot.ts';
import type { Assessment, Freshness } from '../status/freshness.ts';
import type { ThemeContext } from './build-hooks.ts';
import { type Candidate, type Outcome, Publisher, recall } from './publisher.ts';
import { rebuild } from './rebuild.ts';

/** The check that an update is part of. */
export interface CheckContext {
  readonly theme: ThemeContext;
  readonly snapshot: Snapshot;
  readonly freshness: Freshness;
  readonly run: BuildRun;
  readonly force: boolean;
  readonly trigger: Trigger;
  readonly isPremature?: ((inputs: Inputs) => boolean) | undefined;
}

/** Errors that end Sass's process, after which it cannot tell us what it had read. */
const RUNAWAYS = ['TIMEOUT', 'MEMORY_LIMIT', 'ENGINE_CRASHED'];

/** Brings one pair up to date, by the cheapest way that is right: repair it, take it from the history, or compile it. */
export async function update(context: CheckContext, { record, work, changes }: Assessment): Promise<Outcome> {
  const { theme, snapshot, run, force, trigger } = context;
  const publisher = new Publisher(theme.store, snapshot, record);
  const publish = (candidate: Candidate, { inputs, warnings }: Omit<CachedCompile, 'buildId'>): Promise<Outcome> =>
    run.writing(candidate.files, () =>
      publisher.publish(candidate, { inputs, warnings, held: false, sourceError: null }, trigger, changes),
    );
  const fail = async (error: Diagnostic, inputs: Inputs): Promise<Outcome> =>
    (await publisher.repair({ sourceError: { error, inputs }, held: false })) === 'skipped' ? 'skipped' : 'failed';

  if (work === 'repair' && !force) return publisher.repair();
  const known = force ? null : await fromHistory(context, record);
  if (known) return context.isPremature?.(known.cached.inputs) ? 'skipped' : publish(known.candidate, known.cached);

  const startedAt = performance.now();
  const { sheet, error, inputs } = await rebuild(theme.pool, snapshot, record, force);
  if (context.isPremature?.(inputs)) return 'skipped';
  if (error?.code === 'ENGINE_LOST') return publisher.recordSystemError(error);
  if (error)
    return fail(error.diagnostic, RUNAWAYS.includes(error.code) ? await widen(context, record, inputs) : inputs);
  const files = filesOf(sheet, record.pair.cssPath, snapshot.config);
  const overwritten = run.overwrittenSource(files, [inputs]);
  if (overwritten) return fail(diagnose('TARGET_IS_SOURCE', {}, { file: overwritten }), inputs);

  const contentHash = sheet.map ? hashOf(`${sheet.css}\n`) : files[0].hash;
  const durationMs = Math.round(performance.now() - startedAt);
  return publish({ files, names: sheet.names, contentHash, durationMs }, { inputs, warnings: sheet.warnings });
}

/** The kept build that today's inputs have led to before, as after an undo or a switch of branch. */
async function fromHistory(
  { theme, freshness }: CheckContext,
  { pair, output }: PairRecord,
): Promise<{ candidate: Candidate; cached: CachedCompile } | null> {
  for (const cached of await theme.store.cachedCompiles(pair.cssPath)) {
    const build = output.history.find(({ id }) => id === cached.buildId);
    const candidate = build && (await freshness.matches(cached.inputs, pair)) && (await recall(theme.store, build));
    if (candidate) return { candidate, cached };
  }
  return null;
}

/** Adds what the last good build had read, so that a fix in a package's partial is noticed too. */
async function widen({ freshness }: CheckContext, { pair, output }: PairRecord, inputs: Inputs): Promise<Inputs> {
  const known = await freshness.retake(output.inputs, pair);
  return { ...inputs, facts: [...new Map([...known.facts, ...inputs.facts])] };
}
