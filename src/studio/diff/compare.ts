import type { Diff } from '../../shared/types/index.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Store, StoredBuild } from '../../store/store.ts';
import type { diffCss } from './diff.ts';

const DIFF = new URL('./diff.ts', import.meta.url);

/** How `to`, a kept build or CSS as text, differs from the kept build `from`. */
export async function compareBuilds(store: Store, from: StoredBuild | null, to: StoredBuild | string): Promise<Diff> {
  const cssOf = async (build: StoredBuild | null): Promise<string> =>
    (await store.content(build?.files[0]?.hash ?? ''))?.toString() ?? '';
  return compareCss(await cssOf(from), typeof to === 'string' ? to : await cssOf(to));
}

/** How the text `after` differs from `before`. */
export async function compareCss(before: string, after: string): Promise<Diff> {
  if (before === after) return { rules: [], total: 0, reordered: false };
  return runInWorker<typeof diffCss>(DIFF, 'diffCss', { before, after });
}
