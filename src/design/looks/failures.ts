// What is wrong with a look that is not wrong with the site too. It is read from the last builds, and compiles nothing.
import { because, diagnose } from '../../shared/diagnostic.ts';
import { inLook, withoutLooksIn } from '../../shared/look-path.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { DESIGN_NAMES } from '../../shared/types/settings.ts';
import type { Snapshot, TargetWarning } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { errorOf } from '../../site/status/status.ts';
import { fieldOf } from '../changes.ts';
import type { StoredLook } from '../stored.ts';
import { unappliedWarnings } from '../unapplied.ts';
import { stateOf } from './choice.ts';
import { entriesOver, type LookVariant, lookVariants } from './variants.ts';

/** `LOOK_FAILED` for each fault of a live or scheduled look. */
export function failedLooks(snapshot: Snapshot): TargetWarning[] {
  return [...lookVariants(snapshot).values()].flatMap((variant) => {
    const state = stateOf(variant.look);
    if (state === 'ended' || !hasFindings(snapshot, variant.look)) return [];
    const errors = ownErrors(variant);
    // A share link or the option `look` can lead to a draft. So its errors go into the log, but are not the site's.
    const isDraft = state === 'draft';
    const causes = isDraft ? errors : [...errors, ...lostValues(snapshot, variant)];
    return distinct(causes).map((cause) => ({
      warning: because('LOOK_FAILED', { name: variant.name }, cause),
      targets: isDraft ? variant.targets : [],
      isOfVariant: true,
    }));
  });
}

/** The error of a look's target, which names the site's stylesheet and not the look's copy of it. */
export function errorInLook(target: Target): Diagnostic | null {
  return withoutLooksIn(errorOf(target));
}

/** The warnings that the site does not have without the look. */
export function ownWarnings(snapshot: Snapshot, { look, targets }: LookVariant): Diagnostic[] {
  const warningsOf = (some: readonly Target[]): Diagnostic[] => [
    ...unappliedWarnings(some).map(({ warning }) => warning),
    ...some.flatMap(({ output }) => output.warnings),
  ];
  const ofSite = new Set(warningsOf(snapshot.targets).map(({ message }) => message));
  const ofLook = distinct(withoutLooksIn(warningsOf(targets))).filter(({ message }) => !ofSite.has(message));
  return [...lockWarnings(snapshot, look), ...ofLook];
}

/** An error that the site's own stylesheet has too is reported there, once for all looks. */
function ownErrors({ targets }: LookVariant): Diagnostic[] {
  return targets.flatMap((target) => {
    const error = errorInLook(target);
    return error && error.message !== errorOf(target.base)?.message ? error : [];
  });
}

/** The warnings which say that one of the look's own values does not reach the browser. */
function lostValues(snapshot: Snapshot, variant: LookVariant): Diagnostic[] {
  const fields = new Set(entriesOver(snapshot.design, variant.look).map(fieldOf));
  return [
    ...unappliedWarnings(variant.targets).flatMap(({ warning }) => (fields.has(warning.field ?? '') ? warning : [])),
    ...ownWarnings(snapshot, variant).filter(({ code }) => code === 'VALUE_INVALID' || code === 'LOOK_LOCKED'),
  ];
}

function lockWarnings({ locked }: Snapshot, { changes }: StoredLook): Diagnostic[] {
  return DESIGN_NAMES.flatMap((name) =>
    locked[name] && Object.keys(changes[name] ?? {}).length > 0 ? diagnose('LOOK_LOCKED', { name }) : [],
  );
}

/** A quick test that spares healthy looks the cost of working out their targets after each change. */
function hasFindings(snapshot: Snapshot, look: StoredLook): boolean {
  const outputs = snapshot.targets.flatMap(
    ({ pair }) => snapshot.stored.outputs.get(inLook(pair.cssPath, look.id)) ?? [],
  );
  return (
    lockWarnings(snapshot, look).length > 0 ||
    outputs.some(
      ({ sourceError, systemError, unapplied, warnings }) =>
        sourceError || systemError || unapplied.length > 0 || warnings.some(({ code }) => code === 'VALUE_INVALID'),
    )
  );
}

/** Several pairs can have the same fault. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((one) => [one.message, one])).values()];
}
