import pLimit from 'p-limit';
import { POOL_SIZE } from '../../compiler/engine/index.ts';
import { anchorStored } from '../../design/anchoring.ts';
import { removeFiles } from '../../files/write.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { ThemeContext } from '../context.ts';
import { type Assessment, Freshness, type FreshnessReport } from '../status/freshness.ts';
import { withBuildHooks } from './build-hooks.ts';
import type { Outcome } from './publisher.ts';
import { type CheckOptions, update } from './update.ts';

/** The pairs' freshness after a check or a restore, and the outcome for each target. */
export interface CheckResult extends FreshnessReport {
  readonly outcomes: ReadonlyMap<string, Outcome>;
}

/** What a check needs of the theme. */
export type CheckedTheme = Pick<ThemeContext, 'options' | 'store' | 'compiles' | 'snapshot' | 'refresh' | 'inspect'>;

/** Brings the pairs up to date. An override that has no anchor yet gains it as soon as a build has shown its file. */
export async function check(theme: CheckedTheme, options: CheckOptions): Promise<CheckResult> {
  await anchorStored(theme, theme.snapshot);
  const first = await checkOnce(theme, options);
  if (first.outcomes.size === 0 || !(await anchorStored(theme, first.snapshot))) return first;
  const second = await checkOnce(theme, { ...options, force: false });
  return { ...second, outcomes: new Map([...second.outcomes, ...first.outcomes]) };
}

/** Inspects, locks, inspects again if another process was first, and updates the stale pairs. */
async function checkOnce(theme: CheckedTheme, options: CheckOptions): Promise<CheckResult> {
  const first = await theme.inspect();
  if (dueIn(first, options).length === 0 && first.freshness.abandonedFiles(first.snapshot).length === 0) {
    return { ...first, outcomes: new Map() };
  }

  return theme.store.lock(async () => {
    const report = (await theme.refresh()) === first.snapshot ? first : await theme.inspect();
    await removeFiles(new Freshness(report.snapshot).abandonedFiles(report.snapshot));
    const due = dueIn(report, options);
    const outcomes = due.length > 0 ? await updateAll(theme, options, report, due) : new Map<string, Outcome>();
    const compiled = due
      .filter(({ work }) => options.force || work === 'compile')
      .map(({ record }) => record.pair.cssPath)
      .filter((cssPath) => outcomes.get(cssPath) !== 'skipped');
    await letVisitorsIn();
    // Inspect under the lock, so that we already advertise the new build when the next server gets the lock.
    return { ...(await theme.inspect(compiled)), outcomes };
  });
}

function updateAll(
  theme: CheckedTheme,
  options: CheckOptions,
  { snapshot, freshness }: FreshnessReport,
  due: readonly Assessment[],
): Promise<Map<string, Outcome>> {
  return withBuildHooks(theme, snapshot, async (run) => {
    // One more than there are engines, so that none is idle while a result is written.
    const limit = pLimit(POOL_SIZE + 1);
    const context = { ...options, theme, snapshot, freshness, run };
    const updates = due.map((one) => limit(async () => [one.record.pair.cssPath, await update(context, one)] as const));
    // Even after a rejection, nothing may go on writing once the lock is released.
    await Promise.allSettled(updates);
    return new Map(await Promise.all(updates));
  });
}

function dueIn({ assessments }: FreshnessReport, { only, force }: CheckOptions): Assessment[] {
  const chosen = assessments.filter(({ record }) => only === undefined || only === record.pair.cssPath);
  return chosen.filter(({ work }) => force || work !== 'none');
}
