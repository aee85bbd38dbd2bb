// Brings one target up to date, in the cheapest way that is correct.
import type { BuildRun } from '../../compiler/build/index.ts';
import { isRunaway } from '../../compiler/engine/index.ts';
import { type Inputs, mergeInputs } from '../../compiler/load/index.ts';
import { filesOf } from '../../compiler/pipeline/index.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import type { CompileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Change, Diagnostic, Trigger } from '../../shared/types/index.ts';
import type { CachedCompile, Output, TargetState } from '../../store/store.ts';
import type { ThemeContext } from '../context.ts';
import type { Assessment, FreshnessReport } from '../status/freshness.ts';
import { hasWorkingCss } from './current-css.ts';
import { type Outcome, Publisher } from './publisher.ts';
import { type Publication, recall } from './recall.ts';

/** What a check is asked to do. */
export interface CheckOptions {
  readonly force: boolean;
  /** The `cssPath` of the one pair to check. Otherwise all are checked. */
  readonly only?: string | undefined;
  /** The name of the variant whose targets are checked. Otherwise they are the site's own. */
  readonly variant?: string | undefined;
  readonly trigger: Trigger;
  /** Whether `inputs` include a file that is still being uploaded. The target then stays as it is. */
  readonly isPremature?: ((inputs: Inputs) => boolean) | undefined;
}

/** The check that an update is part of. */
interface Check extends CheckOptions, FreshnessReport {
  readonly theme: ThemeContext;
  readonly run: BuildRun;
}

/** All that the steps of one update share. */
interface Update extends Check, Assessment {
  readonly publisher: Publisher;
}

/** Repairs the target's files, or else publishes a build that we have, or else compiles. */
export async function updateTarget(check: Check, assessment: Assessment): Promise<Outcome> {
  const publisher = new Publisher(check.theme.store, check.snapshot, assessment.target);
  const update = { ...check, ...assessment, publisher };
  if (check.force) return compile(update);
  if (assessment.work === 'repair') return publisher.repair();
  return (await moveRestoredBuild(update)) ?? (await reuseEarlierBuild(update)) ?? compile(update);
}

/** A restored build stays in force when only its `cssPath` has changed. */
async function moveRestoredBuild(update: Update): Promise<Outcome | undefined> {
  const { theme, freshness, run, target, publisher } = update;
  const { held, build, inputs } = target.output;
  if (!held || !build || !inputs || !(await freshness.matches(inputs, target))) return undefined;
  const moved = await recall(theme.store, build, target.pair.cssPath);
  if (!moved || run.overwrittenSource(moved.files, [inputs])) return undefined;
  return run.writing(moved.files, () => publisher.publish(moved, {}, update.trigger, update.changes));
}

/** The current inputs may have been built before, as after an undo or a switch of branch. */
async function reuseEarlierBuild(update: Update): Promise<Outcome | undefined> {
  const { theme, freshness, target, isPremature } = update;
  const { pair, output } = target;
  for (const cached of await theme.store.cachedCompiles(pair.cssPath, await freshness.firstDifference(target))) {
    if (!(await freshness.matches(cached.inputs, target))) continue;
    const build = output.history.find(({ id }) => id === cached.buildId);
    const publication = build && (await recall(theme.store, build, pair.cssPath));
    if (publication) return isPremature?.(cached.inputs) ? 'skipped' : publish(update, publication, cached);
  }
  return undefined;
}

async function compile(update: Update): Promise<Outcome> {
  const { theme, snapshot, freshness, run, target, force, isPremature } = update;
  const { sheet, error, inputs, durationMs } = await theme.compiles.final(target, force);
  if (!inputs) return update.publisher.recordSystemError(error as CompileError);
  if (isPremature?.(inputs)) return 'skipped';
  if (error) {
    // A compile that was stopped has not told us all that it read. We add what the last good build read, so that a fix
    // in a package's partial is noticed too.
    const known = isRunaway(error) && (await freshness.retake(target.output.inputs, target));
    return fail(update, error.diagnostic, known ? mergeInputs(known, inputs) : inputs);
  }
  const files = filesOf(sheet, target.pair.cssPath, target.config);
  const overwritten = run.overwrittenSource(files, [inputs]);
  if (overwritten) return fail(update, diagnose('TARGET_IS_SOURCE', {}, { file: overwritten }), inputs);

  // The comment that links the source map is left out, so that turning maps on does not bump the version.
  const contentHash = sheet.map ? hashOf(`${sheet.css}\n`) : files[0].hash;
  const publication = { files, names: sheet.names, contentHash, durationMs };
  const warnings = [...((await snapshot.addon.reviewCss?.(target, sheet)) ?? []), ...sheet.warnings];
  return publish(update, publication, { ...sheet.findings, inputs, warnings });
}

async function publish(
  update: Update,
  publication: Publication,
  { inputs, warnings, unapplied = [], places = {}, followed = [] }: Omit<CachedCompile, 'buildId'>,
): Promise<Outcome> {
  const { theme, snapshot, freshness, run, target, publisher } = update;
  const needsPostcss = warnings.find(({ code }) => code === 'NEEDS_POSTCSS');
  if (needsPostcss && (await hasWorkingCss(theme.store, snapshot, target))) {
    const error = { ...diagnose('WORKING_CSS_KEPT'), advice: needsPostcss.advice };
    return fail(update, error, inputs, { warnings: [needsPostcss] });
  }
  const damage = update.changes.filter(({ kind }) => kind === 'output');
  const reasons = [...freshness.changesBetween(target.output.inputs, inputs), ...damage];
  const described = snapshot.addon.describeBuild?.(target, reasons, { unapplied, places }) ?? { changes: reasons };
  const changes = [...endOfRestore(target.output), ...described.changes];
  const state = {
    inputs,
    warnings,
    unapplied,
    places,
    followed,
    extensions: snapshot.extensions,
    held: false,
    sourceError: null,
  };
  const build = { ...publication, design: described.design };
  return run.writing(build.files, () =>
    publisher.publish(build, { ...state, ...described.state }, update.trigger, changes),
  );
}

/** Records an error in the sources. Visitors keep the last good build. */
async function fail(
  { publisher }: Update,
  error: Diagnostic,
  inputs: Inputs,
  state: Partial<TargetState> = {},
): Promise<Outcome> {
  const outcome = await publisher.repair({ ...state, sourceError: { error, inputs }, held: false });
  return outcome === 'skipped' ? 'skipped' : 'failed';
}

/** A build that replaces a restored one says so, because it brings back every change that the restore had undone. */
function endOfRestore({ held, build, sourceError }: Output): Change[] {
  // A compile that fails ends the hold, but visitors keep the restored build until one succeeds.
  const isRestored = held || (sourceError !== null && build?.trigger === 'restore');
  return isRestored ? [{ kind: 'restoreEnded', file: null }] : [];
}
