import { BuildRun } from '../../compiler/build/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { removeWritten } from '../../files/write.ts';
import { CompileError } from '../../shared/compile-error.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import type { Store } from '../../store/store.ts';
import type { Plan } from '../config/snapshot.ts';
import type { Report } from '../status/freshness.ts';
import { unusedFiles } from './unused.ts';

/** What the work on a theme's builds is done with. */
export interface Workplace {
  readonly store: Store;
  readonly pool: Pool;
  /** Reads the store. */
  refresh(): Promise<Plan>;
  /** Reads the store, and tells how each pair stands. `compiled` are the targets that we have just compiled. */
  look(compiled?: readonly string[]): Promise<Report>;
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
    await removeWritten(plan.outputDir, unusedFiles(plan, after));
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
