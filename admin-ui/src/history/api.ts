import type { RestorePlan, Timeline } from '../../../src/shared/types/design.ts';
import type { Published } from '../api.ts';
import { request } from '../request.ts';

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
  revert: (id: number) => request<Published>('POST', 'api/revert', { id }),
  planRestore: (cssPath: string, buildId: number) =>
    request<RestorePlan>('GET', `api/restore/plan?${new URLSearchParams({ cssPath, buildId: `${buildId}` })}`),
  // Design values apply to the whole site, so restoring them publishes the other pairs too.
  restore: (cssPath: string, buildId: number, settings: boolean) =>
    request<Omit<Published, 'results'> & Partial<Published>>('POST', `api/restore?publish=${settings}`, {
      cssPath,
      buildId,
      settings,
    }),
};
