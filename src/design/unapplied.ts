// Each compile says which overrides and presets it had no use for. One that no pair has a use for is worth a warning.

import { advise, diagnose } from '../shared/diagnostic.ts';
import { own } from '../shared/keyed.ts';
import type { Code } from '../shared/messages.ts';
import { readableValue } from '../shared/references.ts';
import { partsOfId } from '../shared/token-id.ts';
import type { Unapplied } from '../shared/types/design.ts';
import type { SiteWarning } from '../shared/types/index.ts';
import type { Target } from '../site/config/target.ts';
import { designIn } from './transform.ts';

/** A warning, and the pairs that it belongs to. With none, it is the site's. */
export interface UnappliedWarning {
  readonly warning: SiteWarning;
  readonly records: readonly Target[];
}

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

const known = new WeakMap<readonly Target[], UnappliedWarning[]>();

/** The warnings about the design of `records`, which are the site's pairs or those of one look. */
export function unappliedWarnings(records: readonly Target[]): UnappliedWarning[] {
  const warnings = known.get(records) ?? findWarnings(records);
  known.set(records, warnings);
  return warnings;
}

function findWarnings(records: readonly Target[]): UnappliedWarning[] {
  const reports = new Map<string, [Target, Unapplied][]>();
  for (const record of records) {
    for (const one of record.output.unapplied)
      reports.set(one.field, [...(reports.get(one.field) ?? []), [record, one]]);
  }
  // A pair that has only ever failed has no report to count. A held pair has none either, but may have a use for any value.
  const reporting = records.filter(
    ({ output }) => output.held || output.build || output.unapplied.length > 0 || !output.sourceError,
  ).length;
  return [...reports]
    .flatMap(([field, all]): UnappliedWarning | [] => {
      const sorted = all.toSorted(([, a], [, b]) => REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason));
      const key = field.slice(field.indexOf('.') + 1);
      const isUnused = all.length >= reporting;
      return (
        (field.startsWith('overrides.')
          ? overrideWarning(key, sorted, isUnused)
          : isUnused && presetWarning(key, sorted)) || []
      );
    })
    .slice(0, MAX_WARNINGS);
}

function overrideWarning(
  id: string,
  reports: readonly [Target, Unapplied][],
  isUnused: boolean,
): UnappliedWarning | undefined {
  const { overrides, anchors } = designIn((reports[0] as [Target, Unapplied])[0].config);
  const value = own(overrides, id);
  // A pair may well stop loading a file that another still has. It is wrong only if the place is there, and loses.
  const affected = reports.filter(
    ([{ output }, { reason }]) =>
      output.affected.includes(id) && (isUnused || (reason !== 'absent' && reason !== 'resting')),
  );
  if (value === undefined || (!isUnused && affected.length === 0)) return undefined;
  const concerned =
    affected.length > 0 ? affected : reports.filter(([{ pair }]) => own(anchors, id)?.entries.includes(pair.scssPath));
  const [{ pair }, { field, reason }] = (concerned[0] ?? reports[0]) as [Target, Unapplied];
  const { name, file } = partsOfId(id);
  const warning = diagnose('OVERRIDE_NOT_APPLIED', {
    name,
    // A written value belongs to no single file.
    file: file === '*' ? pair.scssPath : file.replace(/^parent:/, ''),
    value: readableValue(value).slice(0, 100),
  });
  const advice = advise(warning, ADVICE[reason]);
  return { warning: { ...advice, field }, records: concerned.map(([record]) => record) };
}

function presetWarning(key: string, reports: readonly [Target, Unapplied][]): UnappliedWarning | undefined {
  const [{ config }, { field, reason, other }] = reports[0] as [Target, Unapplied];
  if (own(config.variables, key) === undefined) return undefined;
  const warning = diagnose('VARIABLE_NOT_APPLIED', { name: `$${key}` });
  const advice =
    reason === 'shadowed' && other
      ? advise(warning, 'VARIABLE_OUTDONE', { file: other.file, line: other.line })
      : advise(warning, other ? 'VARIABLE_MISSPELT' : 'VARIABLE_UNKNOWN', { near: other?.name ?? '' });
  return {
    warning: { ...advice, field },
    records: reports.flatMap(([record, one]) => (one.reason === 'shadowed' ? record : [])),
  };
}
