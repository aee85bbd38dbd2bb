// Brings a kept build back, with or without the values that it was made with.
import type { Editor, Intent } from '../journal/editor.ts';
import { diagnose } from '../shared/diagnostic.ts';
import { codeOf } from '../shared/error.ts';
import { buildOf, type Snapshot, targetOf } from '../site/config/snapshot.ts';
import type { Outcome } from '../site/publish/publisher.ts';
import { entriesToRestore } from './builds.ts';
import { changedBy, type DesignEntry, designWith, fieldOf, nameOf } from './changes.ts';
import { snapshotWith } from './pair-config.ts';
import { refuseLockedEntries } from './roles.ts';
import { storedDesign } from './stored.ts';
import { findingsOf } from './transform.ts';

/** Publishes a kept build again, and holds it. Its values, if they are wanted, are stored with it or not at all. */
export async function restore(editor: Editor, cssPath: string, buildId: number, withValues: boolean): Promise<Outcome> {
  const before = await editor.theme.refresh();
  const intent = await restoreIntent(editor, before, cssPath, buildId, withValues);
  try {
    await editor.apply(intent);
  } catch (error) {
    // The pair's status has the cause.
    if (codeOf(error) === 'RESTORE_FAILED') return 'failed';
    throw error;
  }
  const [was, is] = [before, await editor.theme.refresh()].map((one) => targetOf(one, cssPath).output.build);
  return was?.contentHash === is?.contentHash ? 'unchanged' : 'changed';
}

/** The change that restores a build. */
export async function restoreIntent(
  editor: Editor,
  snapshot: Snapshot,
  cssPath: string,
  buildId: number,
  withValues: boolean,
): Promise<Intent> {
  const target = targetOf(snapshot, cssPath);
  const build = buildOf(target, buildId);
  const old = withValues ? entriesToRestore(target, build) : [];
  const entries = await applicable(editor.theme, snapshot, old);
  const leftOut = old.filter((entry) => !entries.includes(entry));
  refuseLockedEntries(editor, entries);
  return {
    action: 'restore',
    trial: true,
    warnings: leftOut.map((entry) =>
      diagnose(entry.value === null ? 'VALUE_KEPT' : 'VALUE_NOT_RESTORED', { name: nameOf(entry) }),
    ),
    edit: (stored) => ({ settings: changedBy(storedDesign(stored), entries) }),
    holds: async () => [{ cssPath, build }],
  };
}

/**
 * Leaves out the old values whose token today's theme no longer has. If there are any, no value is removed either, because
 * a newer value may be the one that replaced them.
 */
async function applicable(
  { compiles }: Editor['theme'],
  snapshot: Snapshot,
  entries: readonly DesignEntry[],
): Promise<readonly DesignEntry[]> {
  const values = entries.filter(({ setting, value }) => setting !== 'customScss' && value !== null);
  if (values.length === 0) return entries;
  const { targets } = snapshotWith(snapshot, designWith(snapshot.design, entries));
  const reports = await Promise.all(targets.map(async (target) => findingsOf((await compiles.draft(target)).sheet)));
  const isGone = (entry: DesignEntry): boolean =>
    reports.every(({ unapplied }) =>
      unapplied.some(({ field, reason }) => field === fieldOf(entry) && reason === 'absent'),
    );
  const gone = values.filter(isGone);
  if (gone.length === 0) return entries;
  return entries.filter((entry) => entry.setting === 'customScss' || (entry.value !== null && !gone.includes(entry)));
}
