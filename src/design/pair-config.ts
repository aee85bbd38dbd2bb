// Lays the design over the theme's config, for each pair.
import type { Config } from '../compiler/config/index.ts';
import { joinCustom } from '../compiler/syntax/index.ts';
import { filterValues } from '../shared/keyed.ts';
import type { Design } from '../shared/types/design.ts';
import type { Pair } from '../shared/types/index.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import type { Target } from '../site/config/target.ts';
import { withDesign } from './transform.ts';
import { isUsedIn } from './upload-usage.ts';

/** Makes the function that gives each pair its config: the theme's `config`, with `design` and the pair's own style. */
function pairConfigs(
  { config, targets }: Snapshot,
  { variables, overrides, customScss, anchors, uploads }: Design,
): (pair: Pair) => Config {
  // Only the uploads in use, so that a new one makes no pair stale.
  const texts = [variables, overrides, customScss].flatMap(Object.values);
  const used = filterValues(uploads, (upload, name) => texts.some((text) => isUsedIn(text, name, upload)));
  const pairs = targets.map(({ pair }) => pair);
  const base = withDesign({ ...config, variables }, { overrides, anchors, uploads: used });
  // Pairs with the same settings share one object, because a settings hash is worked out once for each.
  const styles = {
    compressed: { ...base, outputStyle: 'compressed' },
    expanded: { ...base, outputStyle: 'expanded' },
  } as const;
  return (pair) => {
    const { direction, outputStyle = config.outputStyle } = pair;
    const own = { ...customScssOf(pair, pairs, customScss), ...(direction && { direction }) };
    return Object.keys(own).length > 0 ? { ...styles[outputStyle], ...own } : styles[outputStyle];
  };
}

/** A mirrored pair gets the custom SCSS of the pair that it mirrors, followed by its own. */
function customScssOf(
  pair: Pair,
  pairs: readonly Pair[],
  texts: Design['customScss'],
): Pick<Config, 'customScss' | 'ownScss'> {
  const plain = pair.direction ? pairs.filter((other) => !other.direction && other.scssPath === pair.scssPath) : [];
  const original = plain.find(({ context }) => context === pair.context) ?? plain[0];
  const inherited = original && texts[original.cssPath];
  const ownScss = texts[pair.cssPath] ?? '';
  if (inherited) return { customScss: ownScss ? joinCustom(inherited, ownScss) : inherited, ownScss };
  return ownScss ? { customScss: ownScss } : {};
}

/** `snapshot` as it would be with another design. */
export function snapshotWith(snapshot: Snapshot, design: Design): Snapshot {
  const configFor = pairConfigs(snapshot, design);
  const { variables, overrides, customScss } = design;
  const targets = snapshot.targets.map((target) => ({ ...target, config: configFor(target.pair) }));
  return { ...snapshot, settings: { ...snapshot.settings, variables, overrides, customScss }, design, targets };
}

/** `target` as it would be with another design. */
export function recordWith(snapshot: Snapshot, target: Target, design: Design): Target {
  return { ...target, config: pairConfigs(snapshot, design)(target.pair) };
}
