import type { Snapshot } from '../../site/config/snapshot.ts';
import type { ThemeContext } from '../../site/context.ts';
import { extrasOf } from '../stored.ts';

const tried = new WeakSet<Snapshot>();

/**
 * Gives the stored overrides the anchors and footprints that they lack. Nobody has decided anything, so the journal gets
 * no entry. Returns whether the store has changed.
 */
export async function completeAnchors(
  theme: Pick<ThemeContext, 'store' | 'compiles' | 'refresh'>,
  snapshot: Snapshot,
): Promise<boolean> {
  // Anchors count for freshness, so a new one would end the hold of a restored build.
  if (snapshot.locked.overrides || tried.has(snapshot) || snapshot.records.some(({ output }) => output.held))
    return false;
  tried.add(snapshot);
  const stored = extrasOf(snapshot.stored);
  if (Object.keys({ ...snapshot.design.overrides, ...stored.anchors, ...stored.looks }).length === 0) return false;
  const { anchorStored } = await import('../anchoring.ts');
  const hasAnchored = await anchorStored(theme.store, snapshot);
  const current = hasAnchored ? await theme.refresh() : snapshot;
  const { takeFootprints } = await import('./footprints.ts');
  return (await takeFootprints(theme, current)) || hasAnchored;
}
