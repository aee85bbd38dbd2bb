import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { causeOf, codeOf, ThemeScssError } from '../error.ts';

/** A holder renews its lock every two seconds. One that has been silent for ten is taken for dead. */
const TIMING = { update: 2000, stale: 10_000 };
const RETRY_MS = 40;

/** Runs `work` under the lock in `dataDir`. It waits for as long as another process holds it, or until `signal`. */
export async function withFileLock<T>(dataDir: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const release = await acquire(path.join(dataDir, 'compile'), signal);
  try {
    return await work();
  } finally {
    // It fails if the lock was taken from us, and then there is nothing to release.
    await release().catch(() => undefined);
  }
}

async function acquire(file: string, signal: AbortSignal): Promise<() => Promise<void>> {
  const { default: lockfile } = await import('proper-lockfile');
  while (!signal.aborted) {
    try {
      // By default a lost lock throws from a timer and ends the process. We go on: the store refuses a late commit.
      return await lockfile.lock(file, { ...TIMING, realpath: false, onCompromised: () => undefined });
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw new ThemeScssError('DATA_DIR_UNUSABLE', { cause: causeOf(error) });
      await delay(RETRY_MS);
    }
  }
  throw new ThemeScssError('CLOSED');
}
