import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { ScratchFolder } from '../../files/scratch.ts';
import { type CompileError, compileError, ThemeScssError } from '../../shared/error.ts';
import type { Config } from '../config/config.ts';
import { isRunaway, isSassException } from '../engine/engine.ts';
import { loadSass } from '../engine/library.ts';
import { CopyLoader } from '../load/copy-loader.ts';
import type { Dependency } from '../load/inputs.ts';
import { NOT_FOUND } from '../load/loader.ts';
import { SOURCE_EXTENSIONS } from '../load/lookup.ts';
import { Patcher } from '../load/patcher.ts';
import type { Compilation } from './compilation.ts';
import { describeError } from './diagnostics/sass-error.ts';
import { type SassOutput, SassRun } from './sass-run.ts';

/** The sources that each entry loaded when it last compiled. They only say what to copy, so they may be out of date. */
const lastLoaded = new LRUCache<string, readonly string[]>({
  maxSize: 100_000,
  sizeCalculation: (ids) => ids.length + 1,
});

/** A run that fails after this share of its time limit is too slow to repeat only for a better error. */
const SLOW_SHARE = 0.2;

/** Notes what a compile has loaded, so that the next one of its entry can be fast. */
export function rememberLoaded({ tracker, job }: Compilation, { sources }: SassOutput): void {
  lastLoaded.set(tracker.roots.absolute(job.source), sources.ids.slice(1));
}

/**
 * Compiles an entry again, with Sass reading a private copy of its sources. It returns a result only if Sass succeeds,
 * and has read nothing outside the copy. Otherwise it leaves no trace, and the caller's own run says what is wrong.
 * It throws a failure that has taken too long to be repeated, and any error that we do not expect.
 */
export async function runFast(config: Config, compilation: Compilation): Promise<SassOutput | undefined> {
  const { pool, tracker, job } = compilation;
  const entry = tracker.roots.absolute(job.source);
  const known = lastLoaded.get(entry) ?? job.lastRead?.map((file) => tracker.roots.absolute(file)) ?? [];
  const expected = known.filter((id) => path.isAbsolute(id) && SOURCE_EXTENSIONS.includes(path.extname(id)));
  // Custom importers must be asked in Sass's order.
  if (expected.length === 0 || !tracker.importers.isEmpty || job.skipFastPath) return undefined;

  // Sass boots while we write the copy. The library is loaded first, or else this job would start a second process.
  await loadSass(config.sassVersion);
  pool.warmUp(config.sassVersion);
  const patcher = new Patcher(config, compilation.transforms);
  const startedAt = performance.now();
  let failure: { error: CompileError; facts: Dependency[] } | undefined;
  const runIn = async (folder: ScratchFolder): Promise<SassOutput | undefined> => {
    const loader = new CopyLoader(tracker, patcher, folder, expected);
    const run = new SassRun(config, compilation, loader);
    try {
      const result = await run.start();
      return loader.recordLoaded(result.loadedUrls) ? run.finish(result) : undefined;
    } catch (error) {
      // Sass may have read any file of the copy by then, so all of them count.
      if (isRunaway(error) && !loader.mayLeaveBoundary)
        failure = { error, facts: [...tracker.facts, ...loader.factsOfAll] };
      // Throwing would remove the copy, which the next run can still use.
      if (job.signal?.aborted) return undefined;
      if (!isSassException(error)) throw error;
      if (patcher.presets.yieldTo(error.sassMessage)) return runIn(folder);
      const isSlow = performance.now() - startedAt > config.timeoutMs * SLOW_SHARE;
      const { loadedUrls, span, sassMessage } = error;
      // A second run would give the same error, unless it is about a load or Sass has read outside the copy.
      const isPlain = sassMessage !== NOT_FOUND && !sassMessage.includes(folder.path);
      if (isSlow && isPlain && loadedUrls && span.url && loader.recordLoaded([...loadedUrls, span.url]))
        failure = { error: compileError(describeError(error, loader)), facts: tracker.facts };
      return undefined;
    }
  };
  // A transform may change nearly every file, so each set of transforms has a copy of its own.
  const copy = [entry, ...(config.transforms ?? []).map(({ name }) => name)].join(' ');
  const output = await compilation.tentatively(() => pool.scratch.use(copy, runIn).catch(ignoreIfExpected));
  if (!failure) return output;
  tracker.adopt(failure.facts);
  throw failure.error;
}

/**
 * The caller's own run reports our errors again, and needs no copy, so a full or read-only disk does not stop it.
 * Any other error is a bug, which falling back would hide.
 */
function ignoreIfExpected(error: unknown): undefined {
  if (error instanceof ThemeScssError || (error instanceof Error && 'syscall' in error)) return undefined;
  throw error;
}
