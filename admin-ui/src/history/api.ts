import type { ChangeSummary, Timeline } from '../../../src/shared/types/history.ts';
import type { Published } from '../api.ts';
import { change } from '../effects/change.ts';
import { request } from '../request.ts';

/** The state after a restore. Only a restore with values has `results`. */
export type Restored = Omit<Published, 'results'> & Partial<Published>;

/** The routes of the History view. Each rejects with a `Refusal`. */
export const historyApi = {
  /** The newest `pages` pages as one. */
  async timeline(pages: number): Promise<Timeline> {
    let all = await request<Timeline>('GET', 'api/timeline');
    for (let page = 1; page < pages && all.next !== undefined; page++) {
      const { entries, next } = await request<Timeline>('GET', `api/timeline?before=${all.next}`);
      all = { builds: all.builds, entries: [...all.entries, ...entries], next };
    }
    return all;
  },
  revert: (id: number) => change<Published>('POST', 'api/revert', { id }),
  // Design values apply to the whole site, so restoring them publishes the other pairs too.
  restore: (cssPath: string, buildId: number, settings: boolean) =>
    change<Restored>('POST', `api/restore?publish=${settings}`, { cssPath, buildId, settings }),
};

/**
 * Who made the latest change that `matches`, for the message about a conflict.
 * Undefined if the journal has no name for it, or cannot be read.
 */
export async function lastAuthorOf(matches: (change: ChangeSummary) => boolean): Promise<string | undefined> {
  const journal = await historyApi.timeline(1).catch(() => undefined);
  return journal?.entries.find(({ changes }) => changes.some(matches))?.by ?? undefined;
}
