import { BuildRun } from '../compiler/build-run.ts';
import { CompileError } from '../compiler/compile-error.ts';
import type { Pool } from '../compiler/pool.ts';
import { type FileRef, removeWritten } from '../compiler/write.ts';
import { ThemeScssError } from '../error.ts';
import type { Code } from '../messages.ts';
import type { Store } from '../store/store.ts';
import type { Plan } from './plan.ts';

/** What the work on a theme's builds is done with. */
export interface Workplace {
  readonly store: Store;
  readonly pool: Pool;
  /** Reads the store. */
  refresh(): Promise<Plan>;
}

/** One round of publishing, under the lock: `work` between the plugins' build hooks, and the tidying after it. */
export async function publishRound<T>(
  workplace: Workplace,
  plan: Plan,
  work: (run: BuildRun) => Promise<T>,
): Promise<T> {
  try {
    const run = new BuildRun(plan.config, plan.outputDir);
    await run.start();
    const result = await work(run);
    const after = await workplace.refresh();
    const kept = new Set(assetsOf(after).map((file) => file.path));
    const dropped = assetsOf(plan).filter((file) => !kept.has(file.path));
    await removeWritten(plan.outputDir, dropped);
    await run.finish(
      after.items.map(({ pair: { cssPath }, output: { build } }) =>
        build ? { [cssPath]: cssPath, ...build.names } : {},
      ),
    );
    return result;
  } catch (error) {
    // A hook of the whole build belongs to no pair, so its error is the caller's.
    if (error instanceof CompileError) throw new ThemeScssError(error.code as Code, error.toJSON().params);
    throw error;
  }
}

/** The files beside the CSS that kept builds refer to. They stay on disk for as long, for pages in caches. */
function assetsOf({ stored }: Plan): FileRef[] {
  return [...stored.outputs.values()].flatMap(({ history }) => history.flatMap(({ files }) => files.slice(1)));
}
