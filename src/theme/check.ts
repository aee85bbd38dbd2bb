import pLimit from 'p-limit';
import { POOL_SIZE } from '../compiler/pool.ts';
import { removeFiles } from '../compiler/write.ts';
import type { Trigger } from '../types.ts';
import { type Assessment, Freshness } from './freshness.ts';
import type { Plan } from './plan.ts';
import type { Outcome } from './publisher.ts';
import { publishRound, type Workplace } from './round.ts';
import { update } from './update.ts';

/** What a check is asked to do. */
export interface Order {
  readonly force: boolean;
  /** The target of the one pair to check. Otherwise all are checked. */
  readonly only?: string | undefined;
  readonly trigger: Trigger;
}

/** One look at a plan's pairs, and what was done to each target before it. */
export interface Report {
  readonly plan: Plan;
  readonly freshness: Freshness;
  readonly assessments: readonly Assessment[];
  readonly outcomes: ReadonlyMap<string, Outcome>;
}

/** How each pair stands now. It writes nothing. */
export async function look(plan: Plan): Promise<Report> {
  const freshness = new Freshness(plan);
  const assessments: Assessment[] = [];
  for (const item of plan.items) assessments.push(await freshness.assess(item));
  return { plan, freshness, assessments, outcomes: new Map() };
}

/** Brings the pairs up to date: look, lock, look again if another process was first, and update those that need it. */
export async function check(workplace: Workplace, order: Order): Promise<Report> {
  const first = await look(await workplace.refresh());
  if (dueIn(first, order).length === 0 && first.freshness.leftovers(first.plan).length === 0) return first;

  const outcomes = await workplace.store.lock(async () => {
    const plan = await workplace.refresh();
    const { freshness, ...report } = plan === first.plan ? first : await look(plan);
    await removeFiles(new Freshness(plan).leftovers(plan));
    const due = dueIn(report, order);
    if (due.length === 0) return new Map();
    return publishRound(workplace, plan, async (run) => {
      // One more than there are engines, so that none is idle while a result is written.
      const inTurn = pLimit(POOL_SIZE + 1);
      const updates = due.map((assessment) =>
        inTurn(async () => {
          const outcome = await update({ ...order, workplace, plan, freshness, run }, assessment);
          return [assessment.item.pair.cssPath, outcome] as const;
        }),
      );
      // Even after a rejection, nothing may go on writing once the lock is released.
      await Promise.allSettled(updates);
      return new Map(await Promise.all(updates));
    });
  });
  return { ...(await look(await workplace.refresh())), outcomes };
}

function dueIn({ assessments }: Pick<Report, 'assessments'>, { only, force }: Order): Assessment[] {
  return assessments.filter(
    ({ item: { pair }, work }) => (only ?? pair.cssPath) === pair.cssPath && (force || work !== 'none'),
  );
}
