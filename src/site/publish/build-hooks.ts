import { BuildRun } from '../../compiler/build/index.ts';
import { removeWritten } from '../../files/write.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { ThemeContext } from '../context.ts';
import { unusedFiles } from './unused.ts';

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
