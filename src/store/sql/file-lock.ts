import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type lockfile from 'proper-lockfile';
import { prepareDataDir } from '../../files/write.ts';
import { causeOf, codeOf, ThemeScssError } from '../../shared/error.ts';

/** A holder renews its lock every two seconds. One that has been silent for ten is taken for dead. */
const TIMING = { update: 2000, stale: 10_000 };
const RETRY_MS = 40;

let library: typeof lockfile | undefined;

/** Runs `work` under the lock in `dataDir`. It waits for the lock until `signal` aborts or `onTaken` rejects. */
export async function withFileLock<T>(
  dataDir: string,
  signal: AbortSignal,
  work: () => Promise<T>,
  onTaken: () => Promise<void>,
): Promise<T> {
  const release = await acquire(dataDir, signal, onTaken);
  try {
    return await work();
  } finally {
    // Releasing fails if the lock was taken from us, and then there is nothing to release.
    await release().catch(() => undefined);
  }
}

async function acquire(
  dataDir: string,
  signal: AbortSignal,
  onTaken: () => Promise<void>,
): Promise<() => Promise<void>> {
  const file = path.join(dataDir, 'compile');
  library ??= loadLibrary();
  while (!signal.aborted) {
    try {
      // The folder may be deleted while we wait.
      prepareDataDir(dataDir);
      // By default a lost lock throws from a timer and ends the process. We go on: the store refuses a late commit.
      return await library.lock(file, { ...TIMING, realpath: false, onCompromised: () => undefined });
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw new ThemeScssError('DATA_DIR_UNUSABLE', { cause: causeOf(error) });
      await onTaken();
      await delay(RETRY_MS);
    }
  }
  throw new ThemeScssError('CLOSED');
}

/**
 * Loads proper-lockfile, which listens for signals and ends the process if it is the only listener. A host's
 * `process.once('SIGTERM')` is removed as it runs, so the library would cut the host's shutdown short if it ran second.
 * We therefore move the library's listeners to the front.
 */
function loadLibrary(): typeof lockfile {
  const emitter: NodeJS.EventEmitter = process;
  const signals = (): string[] =>
    emitter
      .eventNames()
      .map(String)
      .filter((name) => name.startsWith('SIG'));
  const before = new Set(signals().flatMap((signal) => emitter.listeners(signal)));
  const loaded = createRequire(import.meta.url)('proper-lockfile') as typeof lockfile;
  for (const signal of signals()) {
    for (const listener of emitter.listeners(signal) as (() => void)[]) {
      if (!before.has(listener)) emitter.removeListener(signal, listener).prependListener(signal, listener);
    }
  }
  return loaded;
}
