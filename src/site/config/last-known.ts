// A copy of the pairs beside the database. When the database cannot be read, pages still link the CSS on disk.
// The copy also names the theme's folders, for a command that is given none.
import { existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import type { Config } from '../../compiler/config/index.ts';
import { type FileRef, outputFile, prepareDataDir, writeFiles } from '../../files/write.ts';
import type { Pair } from '../../shared/types/index.ts';
import { NO_OUTPUT, type Stored } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { type Addon, type Snapshot, snapshotOf } from './snapshot.ts';

const FILE_NAME = 'last-known.json';
const NOTHING: Stored = { revision: -1, settings: {}, pairs: [], outputs: new Map(), endedSessions: new Set() };

const foldersSchema = z.object({
  themeDir: z.string(),
  parentThemeDir: z.string().optional(),
  outputDir: z.string().optional(),
});

/** The options that say where a theme is. */
type ThemeFolders = z.output<typeof foldersSchema>;

/** The file's content. Earlier releases wrote only `settings` and `pairs`. */
interface Copy extends Pick<Stored, 'settings' | 'pairs'> {
  readonly renamed?: readonly { readonly cssPath: string; readonly formerFiles: readonly FileRef[] }[];
  readonly folders?: unknown;
}

/** Writes the stored pairs with their former paths, `autoEnqueue` and the theme's folders to the copy in `dataDir`. */
export async function saveLastKnown(options: ResolvedOptions, stored: Stored): Promise<void> {
  const { dataDir } = options;
  const used = currentFolders(options, stored) ?? (await lastUsedFolders(dataDir));
  // The paths are relative, so that a copy of the project does not write into the original.
  const folders = used && mapFolders(used, (folder) => path.relative(dataDir, folder));
  const renamed = stored.pairs.flatMap(({ cssPath }) => {
    const formerFiles = stored.outputs.get(cssPath)?.formerFiles ?? [];
    return formerFiles.length > 0 ? { cssPath, formerFiles } : [];
  });
  const settings = { autoEnqueue: stored.settings.autoEnqueue };
  const json = JSON.stringify({ settings, pairs: stored.pairs, renamed, folders } satisfies Copy);
  try {
    prepareDataDir(dataDir);
    await writeFiles(dataDir, [outputFile(FILE_NAME, json)]);
  } catch {
    // The copy is only a fallback, so failing to write it is not an error.
  }
}

/** Builds a snapshot from the copy, or from the options alone if there is no copy. It contains no builds. */
export async function lastKnownSnapshot(options: ResolvedOptions, addon: Addon = {}): Promise<Snapshot> {
  try {
    const { folders: _, renamed = [], ...copy } = await readCopy(options.dataDir);
    const outputs = new Map(renamed.map(({ cssPath, formerFiles }) => [cssPath, { ...NO_OUTPUT, formerFiles }]));
    return snapshotOf(options, { ...NOTHING, ...copy, outputs }, addon);
  } catch {
    return snapshotOf(options, NOTHING, addon);
  }
}

/** The folders that `dataDir` was last used with, by a host or by a command. */
export async function lastUsedFolders(dataDir: string): Promise<ThemeFolders | undefined> {
  const copy = await readCopy(dataDir).catch(() => undefined);
  const folders = foldersSchema.safeParse(copy?.folders).data;
  return folders && mapFolders(folders, (folder) => path.resolve(dataDir, folder));
}

/** Whether the source of any pair is in the theme or its parent. */
export function holdsSources(
  { root, parentRoot = root }: Pick<Config, 'root' | 'parentRoot'>,
  pairs: readonly Pair[],
): boolean {
  return pairs.some((pair) => [root, parentRoot].some((folder) => existsSync(path.join(folder, pair.scssPath))));
}

/** Undefined if the theme is not there. A command in the wrong folder must not make us forget the right one. */
function currentFolders({ engine, outputDir, ...options }: ResolvedOptions, stored: Stored): ThemeFolders | undefined {
  const pairs = options.pairs ?? stored.pairs;
  const isTheme = pairs.length > 0 ? holdsSources(engine, pairs) : engine.root !== process.cwd();
  if (!isTheme) return undefined;
  return { themeDir: engine.root, parentThemeDir: engine.parentRoot, ...(outputDir !== engine.root && { outputDir }) };
}

async function readCopy(dataDir: string): Promise<Copy> {
  return JSON.parse(await fs.readFile(path.join(dataDir, FILE_NAME), 'utf8'));
}

function mapFolders(folders: ThemeFolders, change: (folder: string) => string): ThemeFolders {
  const { themeDir, parentThemeDir, outputDir } = folders;
  return {
    themeDir: change(themeDir),
    ...(parentThemeDir !== undefined && { parentThemeDir: change(parentThemeDir) }),
    ...(outputDir !== undefined && { outputDir: change(outputDir) }),
  };
}
