import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, codeOf, compileError } from '../shared/error.ts';
import { hashOf } from '../shared/hash.ts';
import { isInside } from '../shared/paths.ts';
import { Disk, realPath } from './disk.ts';

/** A file by its path below an output folder, and the hash of its content. */
export interface FileRef {
  readonly path: string;
  readonly hash: string;
}

/** A file that is ready to be written. */
export interface OutputFile extends FileRef {
  readonly content: Buffer;
}

const TEMP_PREFIX = '.theme-scss-';
const TEMP_SUFFIX = '.tmp';
/** The names of this process's own temporary files, which are not abandoned. */
const beingWritten = new Set<string>();

const BUSY_CODES = new Set(['EPERM', 'EBUSY', 'EACCES']);
const RENAME_PAUSES_MS = [10, 20, 40, 80, 160, 320, 640];

/** `content` as a file to write at `path`. */
export function outputFile(path: string, content: string | Uint8Array): OutputFile {
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(content);
  return { path, content: bytes, hash: hashOf(bytes) };
}

/** `file` without its content. */
export function refOf({ path, hash }: FileRef): FileRef {
  return { path, hash };
}

/** Those of `files` that are not in `folder` as they should be. */
export function outOfDate<File extends FileRef>(disk: Disk, folder: string, files: readonly File[]): File[] {
  return files.filter((file) => disk.hash(path.join(folder, file.path)) !== file.hash);
}

/**
 * Writes those of `files` that differ from what is in `folder`, so that a reader only ever sees whole files.
 * All are written under temporary names first, where a full disk stops us before anything is replaced. Then, unless
 * `mayReplace` says no, they are renamed from last to first: a stylesheet that is listed first follows its assets.
 */
export async function writeFiles(
  folder: string,
  files: readonly OutputFile[],
  mayReplace: () => Promise<boolean> = async () => true,
): Promise<boolean> {
  const root = realPath(folder);
  const staged = outOfDate(new Disk(), root, files).map((file) => {
    const target = path.join(root, file.path);
    const temp = path.join(path.dirname(target), TEMP_PREFIX + randomBytes(8).toString('hex') + TEMP_SUFFIX);
    if (!isInside(root, realPath(target))) throw compileError('PATH_LINK_LEAVES_THEME', {}, { file: file.path });
    return { file, target, temp };
  });
  const renamed = new Set<string>();
  for (const { temp } of staged) beingWritten.add(path.basename(temp));
  try {
    for (const { file, target, temp } of staged) await withFileError(file, writeDurably(temp, file.content, target));
    if (!(await mayReplace())) return false;
    for (const { file, target, temp } of staged.toReversed()) {
      await withFileError(file, rename(temp, target));
      renamed.add(temp);
    }
    return true;
  } finally {
    await removeFiles(staged.map(({ temp }) => temp).filter((temp) => !renamed.has(temp)));
    for (const { temp } of staged) beingWritten.delete(path.basename(temp));
  }
}

/** Creates `dataDir` with a `.gitignore`. A folder that is not empty gets none, since it may be the project itself. */
export function prepareDataDir(dataDir: string): void {
  mkdirSync(dataDir, { recursive: true });
  if (readdirSync(dataDir).length === 0) writeFileSync(path.join(dataDir, '.gitignore'), '*\n');
}

/** The temporary files in `folder` that a killed process left behind, or that another one is writing right now. */
export function temporaryFilesIn(disk: Disk, folder: string): string[] {
  return [...(disk.names(folder) ?? [])]
    .filter((name) => name.startsWith(TEMP_PREFIX) && name.endsWith(TEMP_SUFFIX) && !beingWritten.has(name))
    .map((name) => path.join(folder, name));
}

/** Removes files that are no longer needed. One that cannot be removed does no harm. */
export async function removeFiles(files: readonly string[]): Promise<void> {
  await Promise.allSettled(files.map((file) => fs.unlink(file)));
}

/** Removes `files` from `folder`, but not one that somebody has changed since we wrote it. */
export async function removeWritten(folder: string, files: readonly FileRef[]): Promise<void> {
  const disk = new Disk();
  const root = realPath(folder);
  const ours = files.filter((file) => disk.hash(path.join(root, file.path)) === file.hash);
  await removeFiles(ours.map((file) => path.join(root, file.path)).filter((file) => isInside(root, realPath(file))));
}

/** Writes `file` with the mode of the one that it is going to replace, if there is one. */
async function writeDurably(file: string, content: Buffer, replaced: string): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  const handle = await fs.open(file, 'wx');
  try {
    // A new file has no mode to keep, and some mounts, such as SMB shares, refuse to set one.
    const stats = await fs.stat(replaced).catch(() => null);
    if (stats) await handle.chmod(stats.mode & 0o777).catch(() => undefined);
    await handle.writeFile(content);
    // Without this, a power cut after the rename can leave an empty file under the real name.
    await handle.datasync();
  } finally {
    await handle.close();
  }
}

/** Windows refuses to replace a file while a virus scanner or a web server has it open, so we wait a little there. */
async function rename(from: string, to: string): Promise<void> {
  for (const pause of process.platform === 'win32' ? RENAME_PAUSES_MS : []) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      if (!BUSY_CODES.has(codeOf(error) ?? '')) throw error;
      await sleep(pause);
    }
  }
  await fs.rename(from, to);
}

function withFileError(file: FileRef, step: Promise<void>): Promise<void> {
  return step.catch((error: unknown) => {
    throw compileError('WRITE_FAILED', { path: file.path, cause: causeOf(error) }, { file: file.path });
  });
}
