// Each compile says which overrides and presets it had no use for. One that no pair has a use for is worth a warning.

import { advise, diagnose } from '../shared/diagnostic.ts';
import { groupBy } from '../shared/grouping.ts';
import { own } from '../shared/keyed.ts';
import type { Code } from '../shared/messages.ts';
import { readableValue } from '../shared/references.ts';
import { remember } from '../shared/remember.ts';
import { partsOfId } from '../shared/token-id.ts';
import type { Unapplied } from '../shared/types/anchors.ts';
import type { TargetWarning } from '../site/config/snapshot.ts';
import type { Target } from '../site/config/target.ts';
import { withoutLayer } from './overrides/ids.ts';
import { designIn } from './transform.ts';

/** What one pair's last compile said of an override or a preset. */
interface Report extends Unapplied {
  readonly target: Target;
}

type Reports = readonly [Report, ...Report[]];

const MAX_WARNINGS = 50;
/** The most telling reason comes first. */
const REASONS: readonly Unapplied['reason'][] = ['displaced', 'shadowed', 'ambiguous', 'resting', 'absent'];
const ADVICE = {
  absent: 'OVERRIDE_ABSENT',
  ambiguous: 'OVERRIDE_AMBIGUOUS',
  displaced: 'OVERRIDE_DISPLACED',
  resting: 'OVERRIDE_RESTING',
  shadowed: 'OVERRIDE_SHADOWED',
} satisfies Record<string, Code>;

const known = new WeakMap<readonly Target[], TargetWarning[]>();

/** The warnings about the design of `targets`, which are the site's pairs or those of one look. */
export function unappliedWarnings(targets: readonly Target[]): TargetWarning[] {
  return remember(known, targets, () => findWarnings(targets).slice(0, MAX_WARNINGS));
}

function findWarnings(targets: readonly Target[]): TargetWarning[] {
  const all = targets.flatMap((target) => target.output.unapplied.map((one) => ({ ...one, target })));
  // A pair that has only ever failed has no report to count. A held pair has none either, but may have a use for any value.
  const counted = targets.filter(
    ({ output }) => output.held || output.build || output.unapplied.length > 0 || !output.sourceError,
  );
  return [...groupBy(all, ({ field }) => field)].flatMap(([field, reports]) => {
    reports.sort((a, b) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason));
    const key = field.slice(field.indexOf('.') + 1);
    const isUnused = reports.length >= counted.length;
    if (field.startsWith('overrides.')) return overrideWarning(key, reports, isUnused) ?? [];
    return (isUnused && presetWarning(key, reports)) || [];
  });
}

function overrideWarning(id: string, reports: Reports, isUnused: boolean): TargetWarning | undefined {
  const [first] = reports;
  const { overrides, anchors } = designIn(first.target.config);
  const value = own(overrides, id);
  // A pair may well stop loading a file that another still has. It is wrong only if the place is there, and loses.
  const affected = reports.filter(
    ({ target, reason }) =>
      target.output.affected.includes(id) && (isUnused || (reason !== 'absent' && reason !== 'resting')),
  );
  if (value === undefined || (!isUnused && affected.length === 0)) return undefined;
  const entries = own(anchors, id)?.entries ?? [];
  const concerned =
    affected.length > 0 ? affected : reports.filter(({ target }) => entries.includes(target.pair.scssPath));
  const { target, field, reason } = concerned[0] ?? first;
  const { name, file } = partsOfId(id);
  const warning = diagnose('OVERRIDE_NOT_APPLIED', {
    name,
    // A written value belongs to no single file.
    file: file === '*' ? target.pair.scssPath : withoutLayer(file),
    value: readableValue(value).slice(0, 100),
  });
  return { warning: { ...advise(warning, ADVICE[reason]), field }, targets: concerned.map((one) => one.target) };
}

function presetWarning(key: string, reports: Reports): TargetWarning | undefined {
  const { target, field, reason, other } = reports[0];
  if (own(target.config.variables, key) === undefined) return undefined;
  const warning = diagnose('VARIABLE_NOT_APPLIED', { name: `$${key}` });
  const advised =
    reason === 'shadowed' && other
      ? advise(warning, 'VARIABLE_OUTDONE', { file: other.file, line: other.line })
      : advise(warning, other ? 'VARIABLE_MISSPELT' : 'VARIABLE_UNKNOWN', { near: other?.name ?? '' });
  const targets = reports.flatMap((one) => (one.reason === 'shadowed' ? one.target : []));
  return { warning: { ...advised, field }, targets };
}
