import fs from 'node:fs/promises';
import path from 'node:path';
import { prepareDataDir } from '../../files/data-dir.ts';
import { type FileRef, outputFile, writeFiles } from '../../files/write.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types.ts';
import type { Inputs } from '../load/inputs.ts';

const FORMAT = 1;

/** What came of one entry. */
export interface CachedEntry {
  readonly inputs: Inputs;
  /** The CSS first. */
  readonly files: readonly FileRef[];
  readonly names: Readonly<Record<string, string>>;
  readonly warnings: readonly Diagnostic[];
}

/** What `build` remembers about one public folder from run to run. */
export interface BuildCache {
  readonly entries: Readonly<Record<string, CachedEntry>>;
  /** Every file that a build wrote and none has cleaned away. */
  readonly written: readonly FileRef[];
}

/** The ledger `name` in `cacheDir`. One that is missing or damaged is empty: then all is built, and nothing removed. */
export async function readBuildCache(cacheDir: string, name: string): Promise<BuildCache> {
  const found: (Partial<BuildCache> & { format?: number }) | null = await fs
    .readFile(path.join(cacheDir, 'builds', name), 'utf8')
    .then(JSON.parse)
    .catch(() => null);
  if ((found?.format ?? 0) > FORMAT) throw compileError('CACHE_TOO_NEW');
  return { entries: found?.entries ?? {}, written: found?.written ?? [] };
}

/** Replaces the ledger `name` in `cacheDir`. */
export async function saveBuildCache(cacheDir: string, name: string, buildCache: BuildCache): Promise<void> {
  const json = JSON.stringify({ format: FORMAT, ...buildCache });
  try {
    prepareDataDir(cacheDir);
    await writeFiles(cacheDir, [outputFile(`builds/${name}`, json)]);
  } catch (error) {
    throw compileError('CACHE_UNUSABLE', { cause: causeOf(error) });
  }
}
