// A copy of the pairs beside the database. When the database cannot be read, pages still link the CSS on disk.
import fs from 'node:fs/promises';
import path from 'node:path';
import { prepareDataDir } from '../../files/data-dir.ts';
import { outputFile, writeFiles } from '../../files/write.ts';
import type { Stored } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { type Snapshot, snapshotOf } from './snapshot.ts';

const FILE_NAME = 'last-known.json';
const NOTHING: Stored = { revision: -1, settings: {}, pairs: [], outputs: new Map(), endedSessions: new Set() };

/** Writes the stored pairs and `autoEnqueue` to the copy in `dataDir`. */
export async function saveLastKnown(
  { dataDir }: ResolvedOptions,
  { settings: { autoEnqueue }, pairs }: Stored,
): Promise<void> {
  const json = JSON.stringify({ settings: { autoEnqueue }, pairs });
  try {
    prepareDataDir(dataDir);
    await writeFiles(dataDir, [outputFile(FILE_NAME, json)]);
  } catch {
    // The copy is only a fallback, so failing to write it is not an error.
  }
}

/** Builds a snapshot from the copy, or from the options alone if there is no copy. It contains no builds. */
export async function lastKnownSnapshot(options: ResolvedOptions): Promise<Snapshot> {
  try {
    const copy = JSON.parse(await fs.readFile(path.join(options.dataDir, FILE_NAME), 'utf8'));
    return snapshotOf(options, { ...NOTHING, ...copy });
  } catch {
    return snapshotOf(options, NOTHING);
  }
}
