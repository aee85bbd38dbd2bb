// The check: the one loop that brings targets up to date, be they the site's own pairs or those of a variant.
// The lock only saves work. Safety comes from the store, which refuses a commit whose predecessor is no longer current.
import pLimit from 'p-limit';
import { BuildRun } from '../../compiler/build/index.ts';
import { POOL_SIZE } from '../../compiler/engine/index.ts';
import { removeFiles, removeWritten } from '../../files/write.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { variantsIn } from '../config/snapshot.ts';
import type { ThemeContext } from '../context.ts';
import { type Assessment, Freshness, type FreshnessReport } from '../status/freshness.ts';
import type { Outcome } from './publisher.ts';
import { unusedFiles } from './unused.ts';
import { type CheckOptions, update } from './update.ts';

/** The pairs' freshness after a check or a restore, and the outcome for each target, by its `cssPath`. */
export interface CheckResult extends FreshnessReport {
  readonly outcomes: ReadonlyMap<string, Outcome>;
  /** The `cssPath` of each target whose files were missing or altered before. */
  readonly damaged?: readonly string[] | undefined;
}

/** What a check needs of the theme. */
export type CheckedTheme = Pick<ThemeContext, 'store' | 'compiles' | 'snapshot' | 'refresh' | 'inspect'>;

/** Checks the site's own pairs. The add-on may learn from the new builds and change the store, which takes a second check. */
export async function checkSite(theme: CheckedTheme, options: CheckOptions): Promise<CheckResult> {
  const { addon } = theme.snapshot;
  await addon.prepare?.(theme.snapshot);
  const first = await check(theme, options);
  if (first.outcomes.size === 0 || !(await addon.prepare?.(first.snapshot))) return first;
  const second = await check(theme, { ...options, force: false });
  return { ...second, damaged: first.damaged, outcomes: new Map([...second.outcomes, ...first.outcomes]) };
}

/** Inspects, locks, inspects again if another process was first, and updates the targets that are due. */
export async function check(theme: CheckedTheme, options: CheckOptions): Promise<CheckResult> {
  // A variant writes no file, so it needs no lock: the store refuses its build if another process has been first.
  const writesFiles = options.variant === undefined;
  const first = await theme.inspect();
  const isUntidy = (): boolean => writesFiles && first.freshness.abandonedFiles(first.snapshot).length > 0;
  if ((await dueIn(first, options)).length === 0 && !isUntidy()) return { ...first, outcomes: new Map() };

  const work = async (): Promise<CheckResult> => {
    const report = (await theme.refresh()) === first.snapshot ? first : await theme.inspect();
    if (writesFiles) await removeFiles(new Freshness(report.snapshot).abandonedFiles(report.snapshot));
    const due = await dueIn(report, options);
    const outcomes = due.length > 0 ? await updateAll(theme, options, report, due) : new Map<string, Outcome>();
    const compiled = due
      .filter(({ work }) => options.force || work === 'compile')
      .map(({ record }) => record.pair.cssPath)
      .filter((cssPath) => outcomes.get(cssPath) !== 'skipped');
    const damaged = due
      .filter(({ changes }) => changes.some(({ kind }) => kind === 'output'))
      .map(({ record }) => record.pair.cssPath);
    await letVisitorsIn();
    // Inspect under the lock, so that we already advertise the new build when the next server gets the lock.
    return { ...(await theme.inspect(compiled)), outcomes, damaged };
  };
  return writesFiles ? theme.store.lock(work) : work();
}

/** The targets that a check with these options has to update. */
export async function dueIn(
  { snapshot, assessments, freshness }: FreshnessReport,
  { only, force, variant }: CheckOptions,
): Promise<Assessment[]> {
  const chosen: Assessment[] = [];
  for (const base of assessments.filter(({ record }) => only === undefined || only === record.pair.cssPath)) {
    if (variant === undefined) {
      chosen.push(base);
      continue;
    }
    const target = variantsIn(snapshot)
      .get(variant)
      ?.targets.find((one) => one.base === base.record);
    // A server that a deploy has not reached yet must leave the variants to the others, as it does the site.
    const isBehind = base.work !== 'compile' && base.changes.some(({ kind }) => kind !== 'output');
    if (target && !isBehind) chosen.push(await freshness.assessAgainst(target, base));
  }
  return chosen.filter(({ work }) => force || work !== 'none');
}

function updateAll(
  theme: CheckedTheme,
  options: CheckOptions,
  { snapshot, freshness }: FreshnessReport,
  due: readonly Assessment[],
): Promise<Map<string, Outcome>> {
  const updateEach = async (run: BuildRun, atOnce: number): Promise<Map<string, Outcome>> => {
    const limit = pLimit(atOnce);
    const context = { ...options, theme, snapshot, freshness, run };
    const updates = due.map((one) => limit(async () => [one.record.pair.cssPath, await update(context, one)] as const));
    // Even after a rejection, nothing may go on writing once the lock is released.
    await Promise.allSettled(updates);
    return new Map(await Promise.all(updates));
  };
  // The plugins' build hooks are about files on disk, so a variant has none. It leaves the other engines to the site.
  if (options.variant !== undefined)
    return updateEach(new BuildRun({ ...snapshot.config, plugins: [] }, snapshot.outputDir), 1);
  // One more than there are engines, so that none is idle while a result is written.
  return withBuildHooks(theme, snapshot, (run) => updateEach(run, POOL_SIZE + 1));
}

/** Runs `work` between the plugins' build hooks and removes files that are no longer used. The caller holds the lock. */
export async function withBuildHooks<T>(
  theme: Pick<ThemeContext, 'refresh'>,
  snapshot: Snapshot,
  work: (run: BuildRun) => Promise<T>,
): Promise<T> {
  const run = new BuildRun(snapshot.config, snapshot.outputDir);
  await run.start();
  const result = await work(run);
  const after = await theme.refresh();
  await removeWritten(snapshot.outputDir, unusedFiles(snapshot, after));
  const built = after.records.map(({ pair: { cssPath }, output: { build } }) =>
    build ? { [cssPath]: cssPath, ...build.names } : {},
  );
  await run.finish(built);
  return result;
}
