import { BuildRun } from '../../compiler/build/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { removeWritten } from '../../files/write.ts';
import type { Store } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { FreshnessReport } from '../status/freshness.ts';
import { unusedFiles } from './unused.ts';

/** What the work on a theme's builds is done with. */
export interface ThemeContext {
  readonly store: Store;
  readonly pool: Pool;
  /** Reads the store. */
  refresh(): Promise<Snapshot>;
  /** Reads the store, and tells how each pair stands. `compiled` are the targets that we have just compiled. */
  inspect(compiled?: readonly string[]): Promise<FreshnessReport>;
}

/** One round of publishing, under the lock: `work` between the plugins' build hooks, and the tidying after it. */
export async function withBuildHooks<T>(
  theme: ThemeContext,
  snapshot: Snapshot,
  work: (run: BuildRun) => Promise<T>,
): Promise<T> {
  const run = new BuildRun(snapshot.config, snapshot.outputDir);
  await run.start();
  const result = await work(run);
  const after = await theme.refresh();
  await removeWritten(snapshot.outputDir, unusedFiles(snapshot, after));
  await run.finish(
    after.records.map(({ pair: { cssPath }, output: { build } }) =>
      build ? { [cssPath]: cssPath, ...build.names } : {},
    ),
  );
  return result;
}
