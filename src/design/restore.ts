import { refuseLocked } from '../journal/checks.ts';
import type { Editor, Intent } from '../journal/editor.ts';
import { codeOf } from '../shared/error.ts';
import { buildOf, recordOf, type Snapshot } from '../site/config/snapshot.ts';
import type { Outcome } from '../site/publish/publisher.ts';
import { entriesToRestore } from './builds.ts';
import { changedBy } from './changes.ts';
import { storedDesign } from './stored.ts';

/** Publishes a kept build again, and holds it. Its values, if they are wanted, are stored with it or not at all. */
export async function restore(editor: Editor, cssPath: string, buildId: number, withValues: boolean): Promise<Outcome> {
  const before = await editor.theme.refresh();
  try {
    await editor.apply(restoreIntent(editor, before, cssPath, buildId, withValues));
  } catch (error) {
    // The pair's status has the cause.
    if (codeOf(error) === 'RESTORE_FAILED') return 'failed';
    throw error;
  }
  const [was, is] = [before, await editor.theme.refresh()].map((one) => recordOf(one, cssPath).output.build);
  return was?.contentHash === is?.contentHash ? 'unchanged' : 'changed';
}

/** The change that restores a build. */
export function restoreIntent(
  { theme }: Editor,
  snapshot: Snapshot,
  cssPath: string,
  buildId: number,
  withValues: boolean,
): Intent {
  const record = recordOf(snapshot, cssPath);
  const build = buildOf(record, buildId);
  const entries = withValues ? entriesToRestore(record, build) : [];
  refuseLocked(
    theme.options.locked,
    entries.map(({ setting }) => setting),
  );
  return {
    action: 'restore',
    trial: true,
    edit: (stored) => ({ settings: changedBy(storedDesign(stored), entries) }),
    holds: async () => [{ cssPath, build }],
  };
}
