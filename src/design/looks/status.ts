// How each look stands: its schedule, its links, and its builds.
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { LookStatus } from '../../shared/types/design.ts';
import type { SiteWarning } from '../../shared/types/index.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Catalog, Link } from '../../site/links/catalog.ts';
import type { FreshnessReport } from '../../site/status/freshness.ts';
import { entriesOf } from '../changes.ts';
import { isPlainEntry } from '../roles.ts';
import { liveShares } from '../stored.ts';
import { overlapsOf, stateOf } from './choice.ts';
import { errorInLook, ownWarnings } from './failures.ts';
import { revisionOf } from './look.ts';
import { readableHost } from './schedule.ts';
import { type LookVariant, lookVariants } from './variants.ts';

/** All looks, by name. It compiles nothing. */
export async function lookStatuses(report: FreshnessReport, catalog: Catalog): Promise<LookStatus[]> {
  const statuses = await Promise.all(
    [...lookVariants(report.snapshot).values()].map((variant) => statusOf(report, catalog, variant)),
  );
  return statuses.sort((a, b) => a.name.localeCompare(b.name));
}

async function statusOf(
  { snapshot, assessments, freshness }: FreshnessReport,
  catalog: Catalog,
  variant: LookVariant,
): Promise<LookStatus> {
  const { name, look, targets } = variant;
  const pairs = await Promise.all(
    assessments.map(async (assessment) => {
      const { cssPath } = assessment.target.pair;
      const ofLook = targets.find(({ base }) => base === assessment.target);
      const { state, target } = ofLook ? await freshness.assessAgainst(ofLook, assessment) : assessment;
      return { cssPath, url: (catalog.linksIn(name).get(cssPath) as Link).url, state, error: errorInLook(target) };
    }),
  );
  const overlaps = overlapsOf(snapshot.stored, name);
  const overlapWarnings = overlaps.map(({ name: other, wins }) =>
    advise(diagnose('LOOKS_OVERLAP', { name, other }), 'LOOK_WINS', { name: wins ? other : name }),
  );
  const { changes, hosts, from, until } = look;
  return {
    name,
    changes,
    hosts,
    hostNames: hosts.map(readableHost),
    from,
    until,
    state: stateOf(look),
    revision: revisionOf(look),
    isPlain: entriesOf(changes).every(isPlainEntry),
    overlaps: overlaps.map((other) => other.name),
    shares: liveShares(snapshot.stored).flatMap(([, { lookId, expiresAt }]) =>
      lookId === look.id ? { expiresAt } : [],
    ),
    pairs,
    error: pairs.find(({ error }) => error)?.error ?? null,
    warnings: [...overlapWarnings, ...ownWarnings(snapshot, variant)],
  };
}

/** A restore brings back the site's own CSS, and visitors who have a look would not see it. */
export function unrestoredLooks(snapshot: Snapshot): SiteWarning[] {
  if (!snapshot.targets.some(({ output }) => output.held)) return [];
  const active = [...lookVariants(snapshot).values()].filter(
    ({ look, targets }) => stateOf(look) === 'active' && targets.some(({ base }) => base.output.held),
  );
  return active.map(({ name }) => advise(diagnose('LOOK_NOT_RESTORED', { name }), 'END_LOOK'));
}
