// A check brings targets up to date: the site's own pairs, or those of one variant.
// The lock only saves work. Safety comes from the store, which refuses a commit whose predecessor is no longer current.
import pLimit from 'p-limit';
import { BuildRun } from '../../compiler/build/index.ts';
import { POOL_SIZE } from '../../compiler/engine/index.ts';
import { removeFiles } from '../../files/write.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';
import type { ThemeContext } from '../context.ts';
import { type Assessment, Freshness, type FreshnessReport, isDamaged } from '../status/freshness.ts';
import type { Outcome } from './publisher.ts';
import { removeUnusedFiles } from './recall.ts';
import { type CheckOptions, updateTarget } from './update.ts';

/** The pairs' freshness after a check or a restore, and the outcome for each target, by its `cssPath`. */
export interface CheckResult extends FreshnessReport {
  readonly outcomes: ReadonlyMap<string, Outcome>;
  /** The `cssPath` of each target whose files were missing or altered before. */
  readonly damaged?: readonly string[] | undefined;
}

/** Checks the site's own pairs. If the add-on changes the store after it has seen the new builds, it checks again. */
export async function checkSite(theme: ThemeContext, options: CheckOptions): Promise<CheckResult> {
  const { addon } = theme.snapshot;
  await addon.prepare?.(theme.snapshot);
  const first = await check(theme, options);
  if (first.outcomes.size === 0 || !(await addon.prepare?.(first.snapshot))) return first;
  const second = await check(theme, { ...options, force: false });
  return { ...second, damaged: first.damaged, outcomes: new Map([...second.outcomes, ...first.outcomes]) };
}

/** Looks for stale targets, and takes the lock only if there is work to do. */
export async function check(theme: ThemeContext, options: CheckOptions): Promise<CheckResult> {
  const report = await theme.inspect();
  // A variant writes no file, so it needs no lock: the store refuses its build if another process has been first.
  const writesFiles = options.variant === undefined;
  const isDue = (await dueIn(report, options)).length > 0;
  const hasWork = isDue || (writesFiles && report.freshness.abandonedFiles().length > 0);
  if (!hasWork) return { ...report, outcomes: new Map() };
  return writesFiles ? theme.store.lock(() => updateDue(theme, options, report)) : updateDue(theme, options, report);
}

/** The targets that a check with these options has to update. */
export async function dueIn(report: FreshnessReport, { only, force, variant }: CheckOptions): Promise<Assessment[]> {
  const pairs = report.assessments.filter(({ target }) => only === undefined || only === target.pair.cssPath);
  const chosen = variant === undefined ? pairs : await assessVariant(report, variant, pairs);
  return chosen.filter(({ work }) => force || work !== 'none');
}

/** Runs `work` between the plugins' build hooks, and removes files that are no longer used. The caller holds the lock. */
export async function withBuildHooks<T>(
  theme: Pick<ThemeContext, 'refresh'>,
  snapshot: Snapshot,
  work: (run: BuildRun) => Promise<T>,
): Promise<T> {
  const run = new BuildRun(snapshot.config, snapshot.outputDir);
  await run.start();
  const result = await work(run);
  const after = await theme.refresh();
  await removeUnusedFiles(snapshot, after);
  const names = after.targets.map(({ pair: { cssPath }, output: { build } }) =>
    build ? { [cssPath]: cssPath, ...build.names } : {},
  );
  await run.finish(names);
  return result;
}

async function assessVariant(
  { snapshot, freshness }: FreshnessReport,
  name: string,
  pairs: readonly Assessment[],
): Promise<Assessment[]> {
  const variant = variantsIn(snapshot).get(name);
  const assessments: Assessment[] = [];
  for (const base of pairs) {
    const target = variant?.targets.find((one) => one.base === base.target);
    // A server that a deploy has not reached yet leaves the variants to the others, as it does the site.
    const isBehind = base.work !== 'compile' && base.changes.some(({ kind }) => kind !== 'output');
    if (target && !isBehind) assessments.push(await freshness.assessAgainst(target, base));
  }
  return assessments;
}

async function updateDue(theme: ThemeContext, options: CheckOptions, earlier: FreshnessReport): Promise<CheckResult> {
  // Another process may have done the work while we waited for the lock.
  const report = (await theme.refresh()) === earlier.snapshot ? earlier : await theme.inspect();
  if (options.variant === undefined) await removeFiles(new Freshness(report.snapshot).abandonedFiles());
  const due = await dueIn(report, options);
  const outcomes = due.length > 0 ? await updateAll(theme, options, report, due) : new Map<string, Outcome>();
  const compiled = due
    .filter(({ work }) => options.force || work === 'compile')
    .map(cssPathOf)
    .filter((cssPath) => outcomes.get(cssPath) !== 'skipped');
  await letVisitorsIn();
  // Inspecting tells the other servers which sources we have. They must know that before one of them gets the lock.
  return { ...(await theme.inspect(compiled)), outcomes, damaged: due.filter(isDamaged).map(cssPathOf) };
}

function updateAll(
  theme: ThemeContext,
  options: CheckOptions,
  report: FreshnessReport,
  due: readonly Assessment[],
): Promise<Map<string, Outcome>> {
  const { snapshot } = report;
  const updateEach = async (run: BuildRun, atOnce: number): Promise<Map<string, Outcome>> => {
    const limit = pLimit(atOnce);
    const context = { ...options, ...report, theme, run };
    const updates = due.map((one) => limit(async () => [cssPathOf(one), await updateTarget(context, one)] as const));
    // Even after a rejection, nothing may go on writing once the lock is released.
    await Promise.allSettled(updates);
    return new Map(await Promise.all(updates));
  };
  // One more update at once than there are engines, so that no engine is idle while a result is written.
  if (options.variant === undefined) return withBuildHooks(theme, snapshot, (run) => updateEach(run, POOL_SIZE + 1));
  // A variant uses one engine, and leaves the rest to the site. It runs no build hooks, which are about files on disk.
  return updateEach(new BuildRun({ ...snapshot.config, plugins: [] }, snapshot.outputDir), 1);
}

function cssPathOf({ target }: Assessment): string {
  return target.pair.cssPath;
}
