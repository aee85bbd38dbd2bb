import path from 'node:path';
import { Disk } from '../../files/disk.ts';
import { outOfDate, removeWritten, writeFiles } from '../../files/write.ts';
import type { Store } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { filesOnDisk } from '../config/target.ts';
import { recall } from '../publish/recall.ts';
import { unusedFiles } from '../publish/unused.ts';

/**
 * Writes the builds that another server has published to this server's disk, where a web server may read them. It takes
 * no lock and records nothing, so it never replaces a file that we did not write. A check does that.
 */
export async function mirror(store: Store, before: Snapshot, snapshot: Snapshot): Promise<void> {
  const disk = new Disk();
  for (const record of snapshot.records) {
    const { build, history } = record.output;
    const due = outOfDate(disk, snapshot.outputDir, filesOnDisk(record));
    const ours = new Set([null, ...history.flatMap(({ files }) => files.map(({ hash }) => hash))]);
    // The map is always replaced with its stylesheet, so the stylesheet alone tells whether the files are ours.
    if (!build || due.length === 0 || !ours.has(disk.hash(path.join(snapshot.outputDir, build.files[0]?.path ?? ''))))
      continue;
    const candidate = await recall(store, build, record.pair.cssPath);
    // Visitors are served from memory, and the next check reports a folder that cannot be written.
    if (candidate) await writeFiles(snapshot.outputDir, candidate.files).catch(() => undefined);
  }
  if (before !== snapshot) await removeWritten(snapshot.outputDir, unusedFiles(before, snapshot));
}
