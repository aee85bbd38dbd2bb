// The texts that the pairs were last compiled from, as they are now.

import {
  DependencyTracker,
  filesRead,
  type Inputs,
  readAllowed,
  SOURCE_EXTENSIONS,
  syntaxOf,
} from '../compiler/load/index.ts';
import { decode } from '../files/decode.ts';
import { forEachPaced } from '../shared/pace.ts';
import { remember } from '../shared/remember.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { knownInputs } from '../site/status/freshness.ts';
import type { Loaded } from './overrides/anchors.ts';
import { fileOfSource, sourcesOfFile } from './overrides/ids.ts';

/** A source of the site. */
export interface Source extends Loaded {
  readonly absolute: string;
  /** The entries that load it. */
  readonly entries: readonly string[];
}

/**
 * The sources that `compiles` have read, each once. Those that cannot be read any more are left out. In a rolling deploy, a
 * compile may come from a server that has other sources. The files in `wanted` are then taken to belong to it too.
 */
export async function sourcesOf(
  { config, targets }: Snapshot,
  compiles: readonly Inputs[] = targets.flatMap(({ output }) => knownInputs(output) ?? []),
  wanted: readonly string[] = [],
): Promise<Source[]> {
  const tracker = new DependencyTracker(config);
  const entries = new Map<string, Set<string>>();
  for (const inputs of compiles) {
    for (const file of filesRead(inputs)) {
      if (SOURCE_EXTENSIONS.some((extension) => file.endsWith(extension)))
        remember(entries, file, () => new Set()).add(inputs.source);
    }
  }
  const known = new Set([...entries.keys()].map((file) => tracker.roots.absolute(file)));
  const missing = wanted.flatMap((file) => sourcesOfFile(tracker.roots, file)).filter((file) => !known.has(file));
  for (const inputs of missing.length > 0 ? compiles : []) {
    if (await tracker.confirms(inputs)) continue;
    for (const file of missing) remember(entries, file, () => new Set()).add(inputs.source);
  }
  const sources: Source[] = [];
  await forEachPaced([...entries], ([name, loaders]) => {
    const absolute = tracker.roots.absolute(name);
    const file = fileOfSource(tracker.roots, absolute);
    try {
      const { text } = decode(readAllowed(tracker, absolute));
      sources.push({ absolute, file, text, syntax: syntaxOf(name), entries: [...loaders] });
    } catch {
      // The next compile reports it.
    }
  });
  return sources;
}
