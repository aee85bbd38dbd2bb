// A look is built as a variant of the site: each pair that it can change gets a second target, with the look's design.
import { own } from '../../shared/keyed.ts';
import { inLook } from '../../shared/look-path.ts';
import { remember } from '../../shared/remember.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target, Variant } from '../../site/config/target.ts';
import { NO_OUTPUT } from '../../store/store.ts';
import { concerns, type DesignEntry, designWith, entriesOf, isSamePlace, valueIn } from '../changes.ts';
import { freeId } from '../overrides/ids.ts';
import { snapshotWith } from '../pair-config.ts';
import { extrasOf, type StoredLook } from '../stored.ts';
import { stateOf } from './choice.ts';

/** The site in one look. */
export interface LookVariant extends Variant {
  readonly look: StoredLook;
}

/** Looks that visitors get are built first. */
const BUILD_ORDER = ['active', 'scheduled', 'draft', 'ended'];

const known = new WeakMap<Snapshot, Map<string, LookVariant>>();

/** The site in each of its looks, by name. */
export function lookVariants(snapshot: Snapshot): ReadonlyMap<string, LookVariant> {
  return remember(known, snapshot, () => {
    const looks = Object.entries(extrasOf(snapshot.stored).looks);
    return new Map(looks.map(([name, look]) => [name, variantOf(snapshot, name, look)]));
  });
}

/** A look's entries, to lay over `design`. If the site uses an override's id for another place, the look's gets a new id. */
export function entriesOver(design: Design, { changes, anchors }: StoredLook): DesignEntry[] {
  return entriesOf(changes, anchors).map((entry) => {
    const isTaken = (id: string): boolean => {
      const other = own(design.anchors, id);
      return Boolean(other && entry.anchor && !isSamePlace(other, entry.anchor));
    };
    return { ...entry, key: freeId(entry.key, isTaken) };
  });
}

function variantOf(snapshot: Snapshot, name: string, look: StoredLook): LookVariant {
  let targets: Variant['targets'] | undefined;
  return {
    name,
    look,
    id: look.id,
    // Worked out on first use, so that a page in one look does not pay for all the others.
    get targets() {
      targets ??= targetsOf(snapshot, look);
      return targets;
    },
    rank: () => BUILD_ORDER.indexOf(stateOf(look)),
  };
}

function targetsOf(snapshot: Snapshot, look: StoredLook): Variant['targets'] {
  const entries = entriesOver(snapshot.design, look).filter(
    (entry) => !snapshot.locked[entry.setting] && entry.value !== valueIn(snapshot.design, entry),
  );
  const { targets } = snapshotWith(snapshot, designWith(snapshot.design, entries));
  return targets.flatMap(({ pair, config }, at) => {
    const base = snapshot.targets[at] as Target;
    // A mirrored pair also changes with the custom SCSS of the pair that it mirrors.
    if (config.customScss === base.config.customScss && !entries.some((entry) => concerns(entry, pair))) return [];
    const cssPath = inLook(pair.cssPath, look.id);
    const output = snapshot.stored.outputs.get(cssPath) ?? NO_OUTPUT;
    return { pair: { ...pair, cssPath }, config, output, base };
  });
}
