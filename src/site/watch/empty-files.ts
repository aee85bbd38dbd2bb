// An upload empties a file first and fills it later. An empty partial often compiles, to CSS that lacks its rules.
import fs from 'node:fs';
import { Roots } from '../../compiler/config/index.ts';
import { filesRead, hashesRead, type Inputs } from '../../compiler/load/index.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { knownInputs } from '../status/freshness.ts';

/** How long an emptied file has to get its content. After that, it is meant to be empty. */
const GRACE_MS = 2000;
const EMPTY = hashOf('');

/** How long the watcher should still wait for source files that are empty now. Zero if there are none. */
export function waitForEmptyFiles({ config, records }: Snapshot): number {
  const roots = new Roots(config);
  const files = records.flatMap(({ pair, output }) => {
    const inputs = knownInputs(output);
    return inputs ? filesRead(inputs) : pair.scssPath;
  });
  const stats = [...new Set(files)].flatMap((file) => statsOf(roots.absolute(file)));
  return Math.max(0, ...stats.filter(({ size }) => size === 0).map(graceLeft));
}

/** Whether a compile read an empty file that has been filled since, or that may still be uploading. */
export function caughtEmptyFile({ config }: Snapshot, inputs: Inputs): boolean {
  return [...hashesRead(inputs)]
    .flatMap(([file, hash]) => (hash === EMPTY ? statsOf(new Roots(config).absolute(file)) : []))
    .some((stats) => stats.size > 0 || graceLeft(stats) > 0);
}

/** Counts from the file's ctime, which an upload cannot set, so that no other event shortens or renews the wait. */
function graceLeft({ ctimeMs }: fs.Stats): number {
  const age = Date.now() - ctimeMs;
  // A time far in the future comes from another machine's clock, and is not waited for.
  return Math.abs(age) < GRACE_MS ? Math.ceil(GRACE_MS - age) : 0;
}

function statsOf(file: string): fs.Stats[] {
  try {
    return [fs.statSync(file)];
  } catch {
    return [];
  }
}
