import { useEffect } from 'preact/hooks';
import type { LookStatus } from '../../../src/shared/types/design.ts';

// The server's clock decides, and the browser's may differ from it either way. So we ask within these bounds.
const SOONEST_MS = 2000;
const LATEST_MS = 60_000;

/** Calls `refresh` when a look is due to start or end, or a share link to run out. The server sends no event for that. */
export function useRefreshWhenDue(looks: readonly LookStatus[] | undefined, refresh: () => unknown): void {
  useEffect(() => {
    const due = (looks ?? []).flatMap(comingTimes).map((time) => Date.parse(time));
    if (due.length === 0) return;
    const wait = Math.min(Math.max(Math.min(...due) - Date.now(), SOONEST_MS), LATEST_MS);
    // A new list replaces the interval, so it only repeats after a request that has failed.
    const timer = setInterval(refresh, wait);
    return () => clearInterval(timer);
  }, [looks]);
}

function comingTimes({ state, from, until, shares }: LookStatus): string[] {
  const next = { draft: null, scheduled: from, active: until, ended: null }[state];
  return [...(next ? [next] : []), ...shares.map(({ expiresAt }) => expiresAt)];
}
