// A look is built as the site is: each pair that it can change has a twin, with the look's design and a target of its own.

import { inLook } from '../../shared/look-path.ts';
import type { Design } from '../../shared/types/design.ts';
import type { PairRecord, Snapshot } from '../../site/config/snapshot.ts';
import { NO_OUTPUT } from '../../store/store.ts';
import { concerns, type DesignEntry, designWith, entriesOf, isSamePlace, own, valueIn } from '../changes.ts';
import { freeId } from '../overrides/index.ts';
import { snapshotWith } from '../pair-config.ts';
import { extrasOf, type StoredLook } from '../stored.ts';

export { inLook };

/** The site in one look. */
export interface Variant {
  readonly name: string;
  readonly look: StoredLook;
  /** The twins. Each has the site's pair as `site`. */
  readonly records: readonly (PairRecord & Required<Pick<PairRecord, 'site'>>)[];
}

const known = new WeakMap<Snapshot, Map<string, Variant>>();

/** The site in the look `name`, if there is such a look. It is worked out when it is first asked for. */
export function variantOf(snapshot: Snapshot, name: string): Variant | undefined {
  const { looks } = extrasOf(snapshot.stored);
  if (!Object.hasOwn(looks, name)) return undefined;
  const variants = known.get(snapshot) ?? new Map<string, Variant>();
  const variant = variants.get(name) ?? describe(snapshot, name, looks[name] as StoredLook);
  known.set(snapshot, variants.set(name, variant));
  return variant;
}

/** The site in each of its looks. */
export function variantsOf(snapshot: Snapshot): Variant[] {
  return Object.keys(extrasOf(snapshot.stored).looks).map((name) => variantOf(snapshot, name) as Variant);
}

/** A look's entries as they are laid over `design`. An override for another place than the site's of that id gets an id of its own. */
export function entriesOver(design: Design, { changes, anchors }: StoredLook): DesignEntry[] {
  return entriesOf(changes, anchors).map((entry) => {
    const isTaken = (id: string): boolean => {
      const other = own(design.anchors, id);
      return Boolean(other && entry.anchor && !isSamePlace(other, entry.anchor));
    };
    return { ...entry, key: freeId(entry.key, isTaken) };
  });
}

function describe(snapshot: Snapshot, name: string, look: StoredLook): Variant {
  const entries = entriesOver(snapshot.design, look).filter(
    (entry) => !snapshot.locked[entry.setting] && entry.value !== valueIn(snapshot.design, entry),
  );
  const { records } = snapshotWith(snapshot, designWith(snapshot.design, entries));
  const twins = records.flatMap(({ pair, config }, at) => {
    const site = snapshot.records[at] as PairRecord;
    // A mirrored pair also changes with the custom SCSS of the pair that it mirrors.
    if (config.customScss === site.config.customScss && !entries.some((entry) => concerns(entry, pair))) return [];
    const cssPath = inLook(pair.cssPath, look.id);
    const output = snapshot.stored.outputs.get(cssPath) ?? NO_OUTPUT;
    return { pair: { ...pair, cssPath }, config, output, site };
  });
  return { name, look, records: twins };
}
