import { ThemeScssError } from '../../shared/error.ts';

const PERIOD_MINUTES = 10;
/** Even a store that is written to all the time is waited for no longer than four hours. */
const MAX_PERIODS = 24;

/**
 * Returns a function to call after each failed attempt to take the lock. It rejects when it is time to give up. A long
 * build increases the revision with each pair, so we give up after a period in which the revision did not change.
 */
export function limitLockWait(readRevision: () => Promise<number>): () => Promise<void> {
  let revision: number | undefined;
  let deadline = Number.NEGATIVE_INFINITY;
  let periods = 0;
  return async () => {
    const now = performance.now();
    if (now < deadline) return;
    const before = revision;
    revision = await readRevision();
    if (revision === before || periods === MAX_PERIODS) {
      throw new ThemeScssError('LOCK_TIMEOUT', { minutes: periods * PERIOD_MINUTES });
    }
    periods++;
    deadline = now + PERIOD_MINUTES * 60_000;
  };
}
