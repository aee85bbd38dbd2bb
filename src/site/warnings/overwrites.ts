// Detects two sites that write their CSS to the same folder.
import path from 'node:path';
import { z } from 'zod';
import { Roots } from '../../compiler/config/index.ts';
import { Disk, realPath } from '../../files/disk.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { SiteWarning } from '../../shared/types/index.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import { type FreshnessReport, isDamaged } from '../status/freshness.ts';
import { readNote, writeNote } from './notes.ts';

const FILE_NAME = 'overwrites.json';
/** This is long because two sites with little traffic may overwrite each other only when an admin visits. */
const REMEMBERED_MS = 24 * 60 * 60_000;
/** If our CSS has stayed for this long, the other writer counts as gone. */
const UNDISTURBED_MS = 10 * 60_000;
const MAX_OVERWRITES = 100;

const overwritesSchema = z.array(
  z.object({
    /** The absolute path of the CSS file. */
    target: z.string(),
    hash: z.string(),
    /** Distinguishes two writes of the same content. */
    modifiedAt: z.number(),
    /** The pair's generation in the store, which increases when we write the file again. */
    generation: z.number(),
    /** When the pair's source was last written, if it exists. */
    sourceWrittenAt: z.number().optional(),
    seenAt: z.number(),
    /** Whether we had replaced this very CSS before. */
    returned: z.boolean(),
  }),
);
type Overwrite = z.output<typeof overwritesSchema>[number];

/**
 * Notes the CSS that someone else has put over ours. An edit by hand or a `git pull` happens once. Another site that
 * writes to the same folder repairs its file as we do ours, so the same CSS comes back after we have replaced it.
 * It also comes back each time a theme is uploaded, but then the source has been written again too.
 */
export async function noteOverwrites({ snapshot, assessments }: FreshnessReport): Promise<void> {
  const found = assessments.filter(isDamaged).flatMap(({ target }) => foreignCss(snapshot, target) ?? []);
  if (found.length === 0) return;
  let overwrites = await overwritesOf(snapshot);
  for (const next of found) {
    const last = overwrites.find(({ target, hash }) => target === next.target && hash === next.hash);
    const cameBack = last !== undefined && last.generation !== next.generation && last.modifiedAt !== next.modifiedAt;
    const isSameSource = next.sourceWrittenAt !== undefined && next.sourceWrittenAt === last?.sourceWrittenAt;
    const returned = (cameBack && isSameSource) || last?.returned === true;
    overwrites = [{ ...next, returned }, ...overwrites.filter((one) => one !== last)];
  }
  await writeNote(path.join(snapshot.dataDir, FILE_NAME), overwrites.slice(0, MAX_OVERWRITES));
}

/** A warning for each pair whose CSS keeps being overwritten. */
export async function overwriteWarnings(snapshot: Snapshot): Promise<SiteWarning[]> {
  const overwrites = await overwritesOf(snapshot);
  const recent = overwrites.filter(({ returned, seenAt }) => returned && Date.now() - seenAt < UNDISTURBED_MS);
  return snapshot.targets
    .filter((target) => recent.some((one) => one.target === cssFileOf(snapshot, target)))
    .map(({ pair }) => advise(diagnose('OUTPUT_DIR_SHARED', { path: pair.cssPath }), 'SEPARATE_OUTPUT_DIRS'));
}

function foreignCss(snapshot: Snapshot, target: Target): Omit<Overwrite, 'returned'> | undefined {
  const { history, generation } = target.output;
  const [disk, file] = [new Disk(), cssFileOf(snapshot, target)];
  const [hash, stats] = [disk.hash(file), disk.stat(file)];
  // An earlier build of ours comes from a checkout, or from one of our own servers that is behind.
  const ours = history.some(({ trigger, files }) => trigger !== 'found' && files[0]?.hash === hash);
  if (!hash || !stats?.size || ours) return undefined;
  const sources = new Roots(snapshot.config).layers.map((layer) => disk.stat(path.join(layer, target.pair.scssPath)));
  // Unpacking an archive restores a file's mtime, but cannot restore its ctime.
  const [sourceWrittenAt] = sources.flatMap((source) => (source ? Number(source.ctimeMs) : []));
  return { target: file, hash, modifiedAt: Number(stats.mtimeMs), generation, sourceWrittenAt, seenAt: Date.now() };
}

async function overwritesOf({ dataDir }: Snapshot): Promise<Overwrite[]> {
  const overwrites = (await readNote(path.join(dataDir, FILE_NAME), overwritesSchema)) ?? [];
  return overwrites.filter(({ seenAt }) => Date.now() - seenAt < REMEMBERED_MS);
}

/** Uses the real path, so that the same committed CSS counts as a new file in each release's folder. */
function cssFileOf({ outputDir }: Snapshot, { pair }: Target): string {
  return path.join(realPath(outputDir), pair.cssPath);
}
