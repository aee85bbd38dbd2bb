import pLimit from 'p-limit';
import type { BuildRun } from '../compiler/build-run.ts';
import { diagnose } from '../compiler/compile-error.ts';
import type { Diagnostic } from '../compiler/diagnostic.ts';
import type { Inputs } from '../compiler/inputs.ts';
import { POOL_SIZE } from '../compiler/pool.ts';
import { compileStylesheet, filesOf } from '../compiler/stylesheet.ts';
import { removeFiles } from '../compiler/write.ts';
import { hashOf } from '../hash.ts';
import type { Trigger } from '../types.ts';
import { type Assessment, Freshness } from './freshness.ts';
import type { Item, Plan } from './plan.ts';
import { type Outcome, Publisher } from './publisher.ts';
import { publishRound, type Workplace } from './round.ts';

/** What a check is asked to do. */
export interface Order {
  readonly force: boolean;
  /** The target of the one pair to check. Otherwise all are checked. */
  readonly only?: string | undefined;
  readonly trigger: Trigger;
}

/** The plan after a check, how its pairs stand, and what was done to each target. */
export interface Report {
  readonly plan: Plan;
  readonly assessments: readonly Assessment[];
  readonly outcomes: ReadonlyMap<string, Outcome>;
}

/** Errors that end Sass's process, after which it cannot tell us what it had read. */
const RUNAWAYS = ['TIMEOUT', 'MEMORY_LIMIT', 'ENGINE_CRASHED'];

/** How each pair stands now. It writes nothing. */
export async function look(plan: Plan, freshness = new Freshness(plan)): Promise<Report> {
  const assessments: Assessment[] = [];
  for (const item of plan.items) assessments.push(await freshness.assess(item));
  return { plan, assessments, outcomes: new Map() };
}

/** Brings the pairs up to date: look, lock, look again, and update those that need it. */
export async function check(workplace: Workplace, order: Order): Promise<Report> {
  const findWork = async (): Promise<{ report: Report; due: [Item, Assessment][]; leftovers: string[] }> => {
    const plan = await workplace.refresh();
    const freshness = new Freshness(plan);
    const report = await look(plan, freshness);
    const due = plan.items
      .map((item, index): [Item, Assessment] => [item, report.assessments[index] as Assessment])
      .filter(
        ([{ pair }, { work }]) => (order.only ?? pair.cssPath) === pair.cssPath && (order.force || work !== 'none'),
      );
    return { report, due, leftovers: freshness.leftovers(plan) };
  };
  const first = await findWork();
  if (first.due.length === 0 && first.leftovers.length === 0) return first.report;

  const outcomes = await workplace.store.lock(async () => {
    const { report, due, leftovers } = await findWork();
    await removeFiles(leftovers);
    if (due.length === 0) return new Map();
    return publishRound(workplace, report.plan, async (run) => {
      // One more than there are engines, so that none is idle while a result is written.
      const inTurn = pLimit(POOL_SIZE + 1);
      const updates = due.map(([item, assessment]) =>
        inTurn(
          async () => [item.pair.cssPath, await update(workplace, report.plan, run, item, assessment, order)] as const,
        ),
      );
      // Even after a rejection, nothing may go on writing once the lock is released.
      await Promise.allSettled(updates);
      return new Map(await Promise.all(updates));
    });
  });
  return { ...(await look(await workplace.refresh())), outcomes };
}

async function update(
  { store, pool }: Workplace,
  plan: Plan,
  run: BuildRun,
  item: Item,
  { work, changes }: Assessment,
  order: Order,
): Promise<Outcome> {
  const { scssPath: source, cssPath: target } = item.pair;
  const publisher = new Publisher(store, plan, item);
  if (work === 'repair' && !order.force) return publisher.repair();

  const startedAt = performance.now();
  const { sheet, error, inputs } = await compileStylesheet(pool, plan.config, { source, target });
  const fail = async (error: Diagnostic, inputs: Inputs): Promise<Outcome> => {
    const outcome = await publisher.repair({ failure: { error, inputs }, held: false });
    return outcome === 'skipped' ? outcome : 'failed';
  };
  if (error?.code === 'ENGINE_LOST') return publisher.recordFault(error);
  if (error) return fail(error.toJSON(), RUNAWAYS.includes(error.code) ? await widen(inputs, plan, item) : inputs);
  const files = filesOf(sheet, target, plan.config);
  const overwritten = run.overwrittenSource(files, [inputs]);
  if (overwritten) return fail(diagnose('TARGET_IS_SOURCE', {}, { file: overwritten }), inputs);

  const candidate = {
    files,
    names: sheet.names,
    contentHash: hashOf(`${sheet.css}\n`),
    durationMs: Math.round(performance.now() - startedAt),
  };
  const standing = { inputs, warnings: sheet.warnings, held: false, failure: null };
  return run.writing(files, () => publisher.publish(candidate, standing, order.trigger, changes));
}

/** Adds what the last good build had read, so that a fix in a package's partial is noticed too. */
async function widen(inputs: Inputs, plan: Plan, { pair, output }: Item): Promise<Inputs> {
  const known = await new Freshness(plan).retake(output.inputs, pair);
  return { ...inputs, facts: [...new Map([...known.facts, ...inputs.facts])] };
}
