// All that the design adds to the compile job. `Addon` says when each of these is called.
// A build depends only on the sources, the pair and the design, so every server gets the same CSS from the same design.

import { lookIdIn, withoutLook } from '../../shared/look-path.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Addon, Snapshot } from '../../site/config/snapshot.ts';
import type { ThemeContext } from '../../site/context.ts';
import { designOfPair, detailChanges } from '../builds.ts';
import { failedLooks } from '../looks/failures.ts';
import { unrestoredLooks } from '../looks/status.ts';
import { lookVariants } from '../looks/variants.ts';
import { snapshotWith } from '../pair-config.ts';
import { extrasOf } from '../stored.ts';
import { unappliedWarnings } from '../unapplied.ts';
import { pathOfUpload } from '../upload-usage.ts';
import { recoverUploads } from '../uploads/uploads.ts';
import { idleWarnings } from '../values/idle.ts';
import { invalidValueWarnings } from '../values/validity.ts';

declare module '../../site/config/snapshot.ts' {
  interface Snapshot {
    /** The usable part of the variables, overrides and custom SCSS, with their anchors and all uploads. */
    readonly design: Design;
  }
}

type Theme = Pick<ThemeContext, 'store' | 'compiles' | 'refresh'>;

const completed = new WeakSet<Snapshot>();

/** Makes the add-on. It is needed to create the theme, so `themeOf` is only called once there is something to compile. */
export function designAddon(themeOf: () => Theme): Addon {
  return {
    configure(snapshot, { variables, overrides, customScss }) {
      const { anchors, uploads } = extrasOf(snapshot.stored);
      // The stored anchors are not those of overrides from code, even where an id is the same.
      const design = { variables, overrides, customScss, anchors: snapshot.locked.overrides ? {} : anchors, uploads };
      // The settings stay as they were entered, so that an admin can correct those that are not usable.
      return { ...snapshotWith(snapshot, design), settings: snapshot.settings };
    },
    variants: lookVariants,
    parseKey(key) {
      const id = lookIdIn(key);
      return id === undefined ? undefined : { id, cssPath: withoutLook(key) };
    },
    prepare: (snapshot) => completeAnchors(themeOf(), snapshot),
    reviewCss: async (target, sheet) => [
      ...(await invalidValueWarnings(themeOf(), target, sheet)),
      ...idleWarnings(target.config.customScss),
    ],
    describeBuild(target, changes, { places = {} }) {
      const design = designOfPair(target);
      // The overrides that take effect in this stylesheet, or once did.
      const affected = Object.keys(design.overrides).filter(
        (id) => id in places || target.output.affected.includes(id),
      );
      return { design, changes: detailChanges(target, changes), state: { affected } };
    },
    warnings: (snapshot) => [
      ...unrestoredLooks(snapshot).map((warning) => ({ warning, targets: [] })),
      ...failedLooks(snapshot),
      ...unappliedWarnings(snapshot.targets),
    ],
    // An upload is served before any build uses it, so that the admin page and a preview can show it.
    servedFiles: ({ design }) =>
      Object.values(design.uploads).map((upload) => ({ path: pathOfUpload(upload), hash: upload.hash })),
    recover: recoverUploads,
  };
}

/**
 * Gives the stored overrides the anchors and footprints that they lack. Nobody has decided anything, so the journal gets
 * no entry. Returns whether the store has changed.
 */
async function completeAnchors(theme: Theme, snapshot: Snapshot): Promise<boolean> {
  // Anchors count for freshness, so a new one would end the hold of a restored build.
  if (snapshot.locked.overrides || completed.has(snapshot) || snapshot.targets.some(({ output }) => output.held))
    return false;
  completed.add(snapshot);
  const stored = extrasOf(snapshot.stored);
  if (Object.keys({ ...snapshot.design.overrides, ...stored.anchors, ...stored.looks }).length === 0) return false;
  const [{ anchorStored }, { takeFootprints }] = await Promise.all([
    import('../anchoring.ts'),
    import('./footprints.ts'),
  ]);
  const hasAnchored = await anchorStored(theme.store, snapshot);
  return (await takeFootprints(theme, hasAnchored ? await theme.refresh() : snapshot)) || hasAnchored;
}
