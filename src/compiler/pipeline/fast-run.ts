import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { ScratchFolder } from '../../files/scratch.ts';
import type { Config } from '../config/config.ts';
import { isSassException } from '../engine/engine.ts';
import type { Pool } from '../engine/pool.ts';
import { CopyLoader } from '../load/copy-loader.ts';
import { SOURCE_EXTENSIONS } from '../load/lookup.ts';
import { Patcher } from '../load/patcher.ts';
import type { Compilation } from './compilation.ts';
import { type SassOutput, SassRun } from './sass-run.ts';

/** The sources that each entry loaded when it last compiled. They only say what to copy, so they may be out of date. */
const lastLoaded = new LRUCache<string, readonly string[]>({
  maxSize: 100_000,
  sizeCalculation: (ids) => ids.length + 1,
});

/** Notes what a compile has loaded, so that the next one of its entry can be fast. */
export function rememberLoaded({ tracker, job }: Compilation, { sources }: SassOutput): void {
  lastLoaded.set(tracker.roots.absolute(job.source), sources.ids.slice(1));
}

/**
 * Compiles an entry again, with Sass reading a copy of its sources. It gives a result only if that is a success that we
 * can account for. Otherwise it leaves no trace, and the caller's own run says what is wrong.
 */
export async function runFast(pool: Pool, config: Config, compilation: Compilation): Promise<SassOutput | undefined> {
  const { tracker, job } = compilation;
  const entry = tracker.roots.absolute(job.source);
  const known = lastLoaded.get(entry) ?? job.lastRead?.map((file) => tracker.roots.absolute(file)) ?? [];
  const expected = known.filter((id) => path.isAbsolute(id) && SOURCE_EXTENSIONS.includes(path.extname(id)));
  // Custom importers must be asked in Sass's order, and a probe must be told only of the files that are loaded.
  if (expected.length === 0 || tracker.importers.length > 0 || job.probe) return undefined;

  pool.warmUp();
  // An endless loop is run twice, and this keeps the wait for its error within bounds.
  const limited = { ...config, timeoutMs: config.timeoutMs / 2 };
  const patcher = new Patcher(config, tracker.roots, undefined);
  const runIn = async (folder: ScratchFolder): Promise<SassOutput | undefined> => {
    const run = new SassRun(limited, compilation, new CopyLoader(tracker, patcher, folder, expected));
    try {
      const result = await run.start(pool);
      const ids = run.loader.account(result.loadedUrls);
      return ids && run.finish(result, ids);
    } catch (error) {
      if (!isSassException(error)) throw error;
      return patcher.presets.yieldTo(error.sassMessage) ? runIn(folder) : undefined;
    }
  };
  return compilation.tentatively(() => pool.scratch.use(entry, runIn).catch(() => undefined));
}
