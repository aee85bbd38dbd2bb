import fs from 'node:fs/promises';
import path from 'node:path';
import { prepareDataDir } from '../../files/data-dir.ts';
import { type FileRef, outputFile, writeFiles } from '../../files/write.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Inputs } from '../load/inputs.ts';

const FORMAT = 1;

/** The cached result of one entry. */
export interface CachedEntry {
  readonly inputs: Inputs;
  /** The output files, starting with the CSS. */
  readonly files: readonly FileRef[];
  readonly names: Readonly<Record<string, string>>;
  readonly warnings: readonly Diagnostic[];
}

/** What `build` remembers about one public folder from run to run. */
export interface BuildCache {
  readonly entries: Readonly<Record<string, CachedEntry>>;
  /** Every file that a build has written and that has not been cleaned up since. */
  readonly written: readonly FileRef[];
}

/** Reads a build cache. A missing or damaged one counts as empty, so everything is built and nothing is removed. */
export async function readBuildCache(cacheDir: string, name: string): Promise<BuildCache> {
  const found: (Partial<BuildCache> & { format?: number }) | null = await fs
    .readFile(path.join(cacheDir, 'builds', name), 'utf8')
    .then(JSON.parse)
    .catch(() => null);
  if ((found?.format ?? 0) > FORMAT) throw compileError('CACHE_TOO_NEW');
  return { entries: found?.entries ?? {}, written: found?.written ?? [] };
}

/** Replaces the build cache `name` in `cacheDir`. */
export async function saveBuildCache(cacheDir: string, name: string, buildCache: BuildCache): Promise<void> {
  const json = JSON.stringify({ format: FORMAT, ...buildCache });
  try {
    prepareDataDir(cacheDir);
    await writeFiles(cacheDir, [outputFile(`builds/${name}`, json)]);
  } catch (error) {
    throw compileError('CACHE_UNUSABLE', { cause: causeOf(error) });
  }
}
