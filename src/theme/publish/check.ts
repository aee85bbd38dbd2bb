import pLimit from 'p-limit';
import { POOL_SIZE } from '../../compiler/engine/index.ts';
import type { Inputs } from '../../compiler/load/index.ts';
import { removeFiles } from '../../files/write.ts';
import type { Trigger } from '../../shared/types.ts';
import { type Assessment, Freshness, type Report } from '../status/freshness.ts';
import { publishRound, type Workplace } from './build-hooks.ts';
import type { Outcome } from './publisher.ts';
import { update } from './update.ts';

/** What a check is asked to do. */
export interface Order {
  readonly force: boolean;
  /** The target of the one pair to check. Otherwise all are checked. */
  readonly only?: string | undefined;
  readonly trigger: Trigger;
  /** Says that what was compiled from `inputs` is not to be published yet. The pair then stays as it is. */
  readonly isPremature?: ((inputs: Inputs) => boolean) | undefined;
}

/** Callers whose orders have the same key can share one check. */
export function keyOf({ force, only, isPremature }: Order): string {
  return `${force} ${isPremature !== undefined} ${only}`;
}

/** How the pairs stand after some work, and what it did to each target. */
export interface Done extends Report {
  readonly outcomes: ReadonlyMap<string, Outcome>;
}

/** Brings the pairs up to date: look, lock, look again if another process was first, and update those that need it. */
export async function check(workplace: Workplace, order: Order): Promise<Done> {
  const first = await workplace.look();
  if (dueIn(first, order).length === 0 && first.freshness.leftovers(first.plan).length === 0) {
    return { ...first, outcomes: new Map() };
  }

  return workplace.store.lock(async () => {
    const report = (await workplace.refresh()) === first.plan ? first : await workplace.look();
    await removeFiles(new Freshness(report.plan).leftovers(report.plan));
    const due = dueIn(report, order);
    const outcomes = due.length > 0 ? await updateAll(workplace, order, report, due) : new Map<string, Outcome>();
    const compiled = due
      .filter(({ work }) => order.force || work === 'compile')
      .map(({ item }) => item.pair.cssPath)
      .filter((cssPath) => outcomes.get(cssPath) !== 'skipped');
    // Still under the lock, so that the next server to get it finds us vouching for what we have published.
    return { ...(await workplace.look(compiled)), outcomes };
  });
}

function updateAll(
  workplace: Workplace,
  order: Order,
  { plan, freshness }: Report,
  due: readonly Assessment[],
): Promise<Map<string, Outcome>> {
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
}

function dueIn({ assessments }: Report, { only, force }: Order): Assessment[] {
  return assessments.filter(
    ({ item: { pair }, work }) => (only ?? pair.cssPath) === pair.cssPath && (force || work !== 'none'),
  );
}
