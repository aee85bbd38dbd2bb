import { Roots } from '../../compiler/config/index.ts';
import { filesRead } from '../../compiler/load/index.ts';
import { readinessOf } from '../../compiler/pipeline/index.ts';
import type { Build, PairStatus, UsedFile } from '../../shared/types/index.ts';
import type { StoredBuild } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import type { Catalog, Link } from '../links/catalog.ts';
import { BrokenUrls } from './broken-urls.ts';
import { type FreshnessReport, knownInputs } from './freshness.ts';
import { staleMirrorWarnings } from './stale-mirror.ts';

/** Turns a report into the public status of each pair. */
export function statusesOf({ snapshot, assessments }: FreshnessReport, catalog: Catalog): PairStatus[] {
  const brokenUrls = new BrokenUrls(snapshot, catalog);
  const added = snapshot.addon.warnings?.(snapshot) ?? [];
  return assessments.map(({ target, target: { pair, output }, state, changes }) => ({
    ...pair,
    state,
    url: (catalog.links.get(pair.cssPath) as Link).url,
    error: errorOf(target),
    warnings: [
      ...added.flatMap(({ warning, targets }) => (targets.includes(target) ? warning : [])),
      ...brokenUrls.of(target),
      ...staleMirrorWarnings(snapshot, target),
      ...output.warnings,
    ],
    sass2: output.build && !errorOf(target) ? readinessOf(output.warnings, target.config) : null,
    build: output.build && publicBuild(output.build),
    changes,
  }));
}

/** The error that an admin is shown for a pair. One in a source that the pair no longer has does not count. */
export function errorOf({ pair, output: { systemError, sourceError } }: Target): PairStatus['error'] {
  return systemError ?? (sourceError?.inputs.source === pair.scssPath ? sourceError.error : null);
}

/** A build as the API shows it. */
export function publicBuild({ files, contentHash, names, design, ...build }: StoredBuild): Build {
  return build;
}

/** The files that a pair's last compiles read. */
export function usedFiles({ config }: Snapshot, { output }: Target): UsedFile[] {
  const inputs = knownInputs(output);
  const roots = new Roots(config);
  return (inputs ? filesRead(inputs) : [])
    .map((file) => roots.absolute(file))
    .map((file) => ({ path: roots.name(file), library: roots.isPackage(file) || !roots.layerOf(file) }));
}
