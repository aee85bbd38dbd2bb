// What a build was made with, and how that differs from build to build.

import { own } from '../shared/keyed.ts';
import type { Change } from '../shared/types/index.ts';
import type { Target } from '../site/config/target.ts';
import { MAX_CHANGES } from '../site/status/freshness.ts';
import type { BuildDesign, StoredBuild } from '../store/store.ts';
import { type DesignEntry, differences, isSamePlace, NO_DESIGN, nameOf, themeValueOf, valueIn } from './changes.ts';
import { designIn } from './transform.ts';

/** The variables, the overrides with their anchors, and the pair's own custom SCSS. */
export function designOfPair({ pair, config }: Target): BuildDesign {
  const { variables, customScss, ownScss = customScss } = config;
  const { overrides, anchors } = designIn(config);
  return { variables, overrides, anchors, customScss: ownScss ? { [pair.cssPath]: ownScss } : {} };
}

/** What `build` was made with. Its custom SCSS is listed under today's `cssPath`, since the pair may have been renamed. */
function designOfBuild({ pair }: Target, build: StoredBuild | null): BuildDesign | undefined {
  const [text] = Object.values(build?.design?.customScss ?? {});
  return build?.design && { ...build.design, customScss: text ? { [pair.cssPath]: text } : {} };
}

/** The entries that bring back what `build` was made with. A build that does not say had no overrides, and its variables are unknown. */
export function entriesToRestore(target: Target, build: StoredBuild): DesignEntry[] {
  const now = designOfPair(target);
  const entries = differences(now, designOfBuild(target, build) ?? { ...NO_DESIGN, variables: now.variables });
  // An anchor gains its footprint after its first build, so today's anchor of the same place knows more.
  return entries.map((entry) => {
    const anchor = own(now.anchors, entry.key);
    return anchor && entry.anchor && isSamePlace(anchor, entry.anchor) ? { ...entry, anchor } : entry;
  });
}

/** `changes`, with "the settings changed" replaced by the values that did, where there are any. */
export function detailChanges(target: Target, changes: readonly Change[]): readonly Change[] {
  const [before, now] = [designOfBuild(target, target.output.build), designOfPair(target)];
  const entries = before && changes.some(({ kind }) => kind === 'settings') ? differences(before, now) : [];
  if (!before || entries.length === 0) return changes;
  const detailed = entries.slice(0, MAX_CHANGES).map((entry): Change => {
    if (entry.setting === 'customScss') return { kind: 'custom', file: null };
    // Where an override is not set, the value is the theme's own.
    const themeValue = themeValueOf(entry.anchor ?? own(before.anchors, entry.key));
    const [from, to] = [valueIn(before, entry) ?? themeValue, entry.value ?? themeValue];
    return { kind: 'value', file: null, name: nameOf(entry), from, to };
  });
  return [...detailed, ...changes.filter(({ kind }) => kind !== 'settings')];
}
