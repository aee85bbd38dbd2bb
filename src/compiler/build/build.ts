import { getHashes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { realPath } from '../../files/disk.ts';
import type { FileRef } from '../../files/write.ts';
import {
  type OutputFile,
  outOfDate,
  outputFile,
  prepareDataDir,
  refOf,
  removeWritten,
  writeFiles,
} from '../../files/write.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import { digest, hashOf } from '../../shared/hash.ts';
import { relative } from '../../shared/paths.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { complain, validate } from '../../shared/validation.ts';
import { type Config, settingsHash } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import { folder } from '../config/options.ts';
import type { Pool } from '../engine/pool.ts';
import type { Inputs } from '../load/inputs.ts';
import { DependencyTracker } from '../load/tracker.ts';
import { compileStylesheet, filesOf } from '../pipeline/index.ts';
import { BuildRun } from './build-run.ts';

/** How `build` writes. Folders are relative to the root. */
export interface BuildOptions {
  /** The folder that targets are relative to. Default: the root. */
  readonly publicDir?: string;
  /** The CSS file's name. `[name]` is the target's name, and `[hash]` a hash of the content. Default: `[name]`. */
  readonly fileName?: string;
  /** Any of Node's hash algorithms. Default: `sha256`. */
  readonly hashMethod?: string;
  /** Removes what earlier builds wrote and this one does not need. Default: false. */
  readonly clean?: boolean;
  /** Skips entries whose inputs and files are unchanged. Default: true. */
  readonly cache?: boolean;
  /** The folder of the build cache. Default: `.theme-scss`. */
  readonly cacheDir?: string;
}

/** The result of one entry of a build. */
export interface BuiltFile {
  readonly source: string;
  readonly target: string;
  /** The path of the written CSS file, below `publicDir`. */
  readonly path: string;
  readonly skipped: boolean;
  readonly warnings: readonly Diagnostic[];
}

const CACHE_FORMAT = 1;

/** The cached result of one entry. */
interface CachedEntry {
  readonly inputs: Inputs;
  /** The output files, starting with the CSS. */
  readonly files: readonly FileRef[];
  readonly names: Readonly<Record<string, string>>;
  readonly warnings: readonly Diagnostic[];
}

/** What `build` remembers about one public folder from run to run. */
interface BuildCache {
  readonly entries: Readonly<Record<string, CachedEntry>>;
  /** Every file that a build has written and that has not been cleaned up since. */
  readonly written: readonly FileRef[];
}

const outputPath = z
  .string()
  .transform((given) => path.posix.join('.', given.replaceAll('\\', '/')))
  .refine((file) => !/(^|\/)\./.test(file), 'BUILD_PATH');

const hashName = z.string().superRefine((name, context) => {
  if (!getHashes().includes(name)) complain(context, 'NOT_ALLOWED', { allowed: 'md5, sha1, sha256, sha512, …' });
});

const schema = z.strictObject({
  entries: z.record(folder, outputPath),
  publicDir: folder.default('.'),
  fileName: outputPath.refine((name) => !name.includes('/'), 'BUILD_FILE_NAME').default('[name]'),
  hashMethod: hashName.default('sha256'),
  clean: z.boolean().default(false),
  cache: z.boolean().default(true),
  cacheDir: folder.default('.theme-scss'),
});

/** Compiles `entries`, source → target, and writes all of them or, if one fails, none. */
export async function build(
  pool: Pool,
  config: Config,
  given: Readonly<Record<string, string>>,
  options: BuildOptions,
): Promise<BuiltFile[]> {
  const parsed = validate(schema, { ...options, entries: given }, 'INVALID_OPTIONS');
  const { entries, fileName, hashMethod, cache, clean } = parsed;
  const tracker = new DependencyTracker(config);
  const { roots, disk } = tracker;
  const [publicDir, cacheDir] = [realPath(roots.absolute(parsed.publicDir)), roots.absolute(parsed.cacheDir)];
  const cacheName = `${hashOf(relative(roots.theme, publicDir))}.json`;
  const buildCache = await readBuildCache(cacheDir, cacheName);
  const run = new BuildRun(config, publicDir);
  await run.start();

  const settings = settingsHash(config, roots);
  const steps = Object.entries(entries).map(async ([source, target]) => {
    const key = JSON.stringify([source, target, fileName, hashMethod]);
    const kept = cache ? buildCache.entries[key] : undefined;
    if (
      kept &&
      (await tracker.confirms(kept.inputs, settings)) &&
      outOfDate(disk, publicDir, kept.files).length === 0
    ) {
      return { source, target, key, entry: kept, files: [] };
    }
    const job = { source, target, publicDir, hashMethod };
    return { source, target, key, ...(await compile(pool, config, job, fileName)) };
  });
  // Wait for every compile, so that none outlives the call and the first error in entry order is reported.
  await Promise.allSettled(steps);
  const done = await Promise.all(steps);

  const needed = done.flatMap(({ entry }) => entry.files);
  refuseClashes(needed);
  const inputs = done.map(({ entry }) => entry.inputs);
  const source = run.overwrittenSource(needed, inputs);
  if (source) throw compileError('TARGET_IS_SOURCE', {}, { file: source });
  const files = done.flatMap((step) => step.files);
  await run.writing(files, () => writeFiles(publicDir, files));
  await run.finish(done.map(({ entry }) => entry.names));

  // Files of earlier builds stay on the list until they are cleaned up. One that has become a source is never removed.
  const current = new Map([...needed, ...run.extras].map((file) => [file.path, refOf(file)]));
  const earlier = buildCache.written.filter((file) => !current.has(file.path));
  const unused = earlier.filter((file) => !run.overwrittenSource([file], inputs));
  if (clean) await removeWritten(publicDir, unused);
  const leftOver = clean ? [] : earlier.filter((file) => disk.stat(path.join(publicDir, file.path)));
  await saveBuildCache(cacheDir, cacheName, {
    entries: Object.fromEntries(done.map(({ key, entry }) => [key, entry])),
    written: [...current.values(), ...leftOver],
  });
  return done.map(({ source, target, entry, files }) => ({
    source,
    target,
    path: entry.names[target] as string,
    skipped: files.length === 0,
    warnings: entry.warnings,
  }));
}

async function compile(
  pool: Pool,
  config: Config,
  job: Job,
  fileName: string,
): Promise<{ entry: CachedEntry; files: OutputFile[] }> {
  const { sheet, error, inputs } = await compileStylesheet(pool, config, job);
  if (error) throw error;
  // An inline map is part of the file, so it must be part of the hash in the file's name.
  const content = config.sourceMap === 'inline' ? sheet.css + JSON.stringify(sheet.map) : `${sheet.css}\n`;
  const name = fileName
    .replace(/(\.css)?$/, '.css')
    .replaceAll('[hash]', digest(content, job.hashMethod))
    .replaceAll('[name]', () => path.posix.basename(job.target, '.css'));
  const written = path.posix.join(path.posix.dirname(job.target), name);
  const files = filesOf(sheet, written, config);
  const names = { [job.target]: written, ...sheet.names };
  return { entry: { inputs, files: files.map(refOf), names, warnings: sheet.warnings }, files };
}

/** Throws if two different files are to be written to one path. */
function refuseClashes(files: readonly FileRef[]): void {
  const hashes = new Map(files.map((file) => [file.path, file.hash]));
  const clash = files.find((file) => hashes.get(file.path) !== file.hash);
  if (clash) throw compileError('OUTPUT_CLASH', { path: clash.path }, { file: clash.path });
}

/** Reads a build cache. A missing or damaged one counts as empty, so everything is built and nothing is removed. */
async function readBuildCache(cacheDir: string, name: string): Promise<BuildCache> {
  const found: (Partial<BuildCache> & { format?: number }) | null = await fs
    .readFile(path.join(cacheDir, 'builds', name), 'utf8')
    .then(JSON.parse)
    .catch(() => null);
  if ((found?.format ?? 0) > CACHE_FORMAT) throw compileError('CACHE_TOO_NEW');
  return { entries: found?.entries ?? {}, written: found?.written ?? [] };
}

/** Replaces the build cache `name` in `cacheDir`. */
async function saveBuildCache(cacheDir: string, name: string, buildCache: BuildCache): Promise<void> {
  const json = JSON.stringify({ format: CACHE_FORMAT, ...buildCache });
  try {
    prepareDataDir(cacheDir);
    await writeFiles(cacheDir, [outputFile(`builds/${name}`, json)]);
  } catch (error) {
    throw compileError('CACHE_UNUSABLE', { cause: causeOf(error) });
  }
}
