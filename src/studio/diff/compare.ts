import type { Diff } from '../../shared/types/index.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Store, StoredBuild } from '../../store/store.ts';
import type { diffCss } from './diff.ts';

const DIFF = new URL('./diff.ts', import.meta.url);

/** How `to`, a kept build or CSS as text, differs from the kept build `from`. */
export async function compareBuilds(store: Store, from: StoredBuild | null, to: StoredBuild | string): Promise<Diff> {
  const cssOf = async (build: StoredBuild | null): Promise<string> =>
    (await store.content(build?.files[0]?.hash ?? ''))?.toString() ?? '';
  const input = { before: await cssOf(from), after: typeof to === 'string' ? to : await cssOf(to) };
  return runInWorker<typeof diffCss>(DIFF, 'diffCss', input);
}
