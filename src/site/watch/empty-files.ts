// An upload empties a file first and fills it later. An empty partial often compiles, to CSS that lacks its rules.
import type { Stats } from 'node:fs';
import { Roots } from '../../compiler/config/index.ts';
import { filesRead, hashesRead, type Inputs } from '../../compiler/load/index.ts';
import { Disk } from '../../files/disk.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { knownInputs } from '../status/freshness.ts';

/** How long an emptied file has to get its content. After that, it is meant to be empty. */
const GRACE_MS = 2000;
const EMPTY = hashOf('');

/** How long the watcher should still wait for source files that are empty now. Zero if there are none. */
export function waitForEmptyFiles({ config, targets }: Snapshot): number {
  const [roots, disk] = [new Roots(config), new Disk()];
  const files = targets.flatMap(({ pair, output }) => {
    const inputs = knownInputs(output);
    return inputs ? filesRead(inputs) : pair.scssPath;
  });
  const stats = [...new Set(files)].flatMap((file) => disk.stat(roots.absolute(file)) ?? []);
  return Math.max(0, ...stats.filter(({ size }) => size === 0).map(graceLeft));
}

/** Whether a compile read an empty file that has been filled since, or that may still be uploading. */
export function caughtEmptyFile({ config }: Snapshot, inputs: Inputs): boolean {
  const emptyFiles = [...hashesRead(inputs)].filter(([, hash]) => hash === EMPTY);
  return emptyFiles.some(([file]) => {
    const stats = new Disk().stat(new Roots(config).absolute(file));
    return stats !== null && (stats.size > 0 || graceLeft(stats) > 0);
  });
}

/** Counts from the file's ctime, which an upload cannot set, so that no other event shortens or renews the wait. */
function graceLeft({ ctimeMs }: Stats): number {
  const age = Date.now() - ctimeMs;
  // A time far in the future comes from another machine's clock, and is not waited for.
  return Math.abs(age) < GRACE_MS ? Math.ceil(GRACE_MS - age) : 0;
}
