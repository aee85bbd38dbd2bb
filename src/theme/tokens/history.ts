// What a build was made with, and how that differs from build to build.

import { partsOfId } from '../../compiler/design/index.ts';
import { canonicalName } from '../../compiler/syntax/index.ts';
import type { DesignSettings } from '../../shared/settings.ts';
import type { Change } from '../../shared/types/index.ts';
import type { StoredBuild } from '../../store/store.ts';
import type { PairRecord } from '../config/snapshot.ts';
import { MAX_CHANGES } from '../status/freshness.ts';
import { type DesignEntry, differences, NO_DESIGN, valueIn } from './design.ts';
import type { Tokens } from './tokens.ts';

/** The variables, the overrides and the pair's own custom SCSS. */
export function designOfPair({ pair, config: { variables, overrides = {}, customScss } }: PairRecord): DesignSettings {
  return { variables, overrides, customScss: customScss ? { [pair.cssPath]: customScss } : {} };
}

/** What `build` was made with. Its custom SCSS is listed under the pair's target of today, which may be a new one. */
function designOfBuild({ pair }: PairRecord, build: StoredBuild | null): DesignSettings | undefined {
  const [text] = Object.values(build?.design?.customScss ?? {});
  return build?.design && { ...build.design, customScss: text ? { [pair.cssPath]: text } : {} };
}

/** The entries that bring back what `build` was made with. A build that does not say had no overrides, and its variables are unknown. */
export function entriesToRestore(record: PairRecord, build: StoredBuild): DesignEntry[] {
  const now = designOfPair(record);
  return differences(now, designOfBuild(record, build) ?? { ...NO_DESIGN, variables: now.variables });
}

/** `changes`, with "the settings changed" replaced by the values that did, where there are any. */
export async function detailChanges(
  tokens: Tokens,
  record: PairRecord,
  changes: readonly Change[],
): Promise<readonly Change[]> {
  const before = designOfBuild(record, record.output.build);
  const entries =
    before && changes.some(({ kind }) => kind === 'settings') ? differences(before, designOfPair(record)) : [];
  if (!before || entries.length === 0) return changes;

  // Where an entry is not set, the value is the theme's own. The page has usually just had Sass work that out.
  const shownValue = async (design: DesignSettings, { setting, key }: DesignEntry): Promise<string | undefined> => {
    const set = valueIn(design, { setting, key });
    if (set !== null) return set;
    const { places } = await tokens.evaluate({
      ...record,
      config: { ...record.config, variables: design.variables, overrides: design.overrides },
    });
    return places.find(({ id, place }) =>
      setting === 'overrides' ? id === key : canonicalName(place.name) === canonicalName(key),
    )?.resolved;
  };
  const detailed: Change[] = [];
  for (const entry of entries.slice(0, MAX_CHANGES)) {
    const name = entry.setting === 'variables' ? `$${entry.key}` : partsOfId(entry.key).name;
    if (entry.setting === 'customScss') detailed.push({ kind: 'custom', file: null });
    else
      detailed.push({
        kind: 'value',
        file: null,
        name,
        from: await shownValue(before, entry),
        to: await shownValue(designOfPair(record), entry),
      });
  }
  return [...detailed, ...changes.filter(({ kind }) => kind !== 'settings')];
}
