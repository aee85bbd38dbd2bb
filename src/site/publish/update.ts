import type { BuildRun } from '../../compiler/build/index.ts';
import { isRunaway } from '../../compiler/engine/index.ts';
import { type Inputs, mergeInputs } from '../../compiler/load/index.ts';
import { filesOf } from '../../compiler/pipeline/index.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import type { CompileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Change, Diagnostic, Trigger } from '../../shared/types/index.ts';
import type { CachedCompile, Output, TargetState } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { ThemeContext } from '../context.ts';
import type { Assessment, Freshness } from '../status/freshness.ts';
import { type Outcome, Publisher } from './publisher.ts';
import { hasWorkingCss } from './raw-css.ts';
import { type Publication, recall } from './recall.ts';

/** What a check is asked to do. */
export interface CheckOptions {
  readonly force: boolean;
  /** The `cssPath` of the one pair to check. Otherwise all are checked. */
  readonly only?: string | undefined;
  /** The name of the variant whose targets are checked. Otherwise they are the site's own. */
  readonly variant?: string | undefined;
  readonly trigger: Trigger;
  /** Says that what was compiled from `inputs` is not to be published yet. The pair then stays as it is. */
  readonly isPremature?: ((inputs: Inputs) => boolean) | undefined;
}

/** The check that an update is part of. */
export interface CheckContext extends CheckOptions {
  readonly theme: Pick<ThemeContext, 'store' | 'compiles'>;
  readonly snapshot: Snapshot;
  readonly freshness: Freshness;
  readonly run: BuildRun;
}

/** Brings one target up to date in the cheapest correct way: repair its files, reuse a cached compile, or compile it. */
export async function update(context: CheckContext, { record, work, changes }: Assessment): Promise<Outcome> {
  const { theme, snapshot, freshness, run, force, trigger, isPremature } = context;
  const { pair, output } = record;
  const { addon } = snapshot;
  const publisher = new Publisher(theme.store, snapshot, record);
  if (work === 'repair' && !force) return publisher.repair();

  const publish = async (
    publication: Publication,
    { inputs, warnings, unapplied = [], places = {} }: Omit<CachedCompile, 'buildId'>,
  ): Promise<Outcome> => {
    const raw = warnings.find(({ code }) => code === 'NEEDS_POSTCSS');
    if (raw && (await hasWorkingCss(theme.store, snapshot, record))) {
      return fail({ ...diagnose('WORKING_CSS_KEPT'), advice: raw.advice }, inputs, { warnings: [raw] });
    }
    const reasons = [
      ...freshness.changesBetween(output.inputs, inputs),
      ...changes.filter(({ kind }) => kind === 'output'),
    ];
    const described = addon.describeBuild?.(record, reasons, { unapplied, places }) ?? { changes: reasons };
    const { extensions } = snapshot;
    const state = {
      inputs,
      warnings,
      unapplied,
      places,
      extensions,
      held: false,
      sourceError: null,
      ...described.state,
    };
    return run.writing(publication.files, () =>
      publisher.publish({ ...publication, design: described.design }, state, trigger, [
        ...endOfRestore(output),
        ...described.changes,
      ]),
    );
  };
  const fail = async (error: Diagnostic, inputs: Inputs, state: Partial<TargetState> = {}): Promise<Outcome> =>
    (await publisher.repair({ ...state, sourceError: { error, inputs }, held: false })) === 'skipped'
      ? 'skipped'
      : 'failed';

  // A restored build stays in force when only its `cssPath` has changed.
  if (!force && output.held && output.build && output.inputs && (await freshness.matches(output.inputs, record))) {
    const moved = await recall(theme.store, output.build, pair.cssPath);
    if (moved && !run.overwrittenSource(moved.files, [output.inputs])) {
      return run.writing(moved.files, () => publisher.publish(moved, {}, trigger, changes));
    }
  }

  return freshness.reuseOrCompile<CachedCompile, Outcome>(record, {
    kept: force ? [] : await theme.store.cachedCompiles(pair.cssPath, await freshness.firstDifference(record)),
    // Today's inputs have been built before, as after an undo or a switch of branch.
    async reuse(cached) {
      const build = output.history.find(({ id }) => id === cached.buildId);
      const publication = build && (await recall(theme.store, build, pair.cssPath));
      if (!publication) return undefined;
      return isPremature?.(cached.inputs) ? 'skipped' : publish(publication, cached);
    },
    async compile() {
      const { sheet, error, inputs, durationMs } = await theme.compiles.final(record, force);
      if (!inputs) return publisher.recordSystemError(error as CompileError);
      if (isPremature?.(inputs)) return 'skipped';
      if (error) {
        // We add what the last good build had read, so that a fix in a package's partial is noticed too.
        const known = isRunaway(error) && (await freshness.retake(output.inputs, record));
        return fail(error.diagnostic, known ? mergeInputs(known, inputs) : inputs);
      }
      const files = filesOf(sheet, pair.cssPath, record.config);
      const overwritten = run.overwrittenSource(files, [inputs]);
      if (overwritten) return fail(diagnose('TARGET_IS_SOURCE', {}, { file: overwritten }), inputs);

      const contentHash = sheet.map ? hashOf(`${sheet.css}\n`) : files[0].hash;
      const warnings = [...((await addon.reviewCss?.(record, sheet)) ?? []), ...sheet.warnings];
      return publish({ files, names: sheet.names, contentHash, durationMs }, { ...sheet.findings, inputs, warnings });
    },
  });
}

/** A build that replaces a restored one says so, because it brings back all that the restore had taken back. */
function endOfRestore({ held, build, sourceError }: Output): Change[] {
  // A compile that fails ends the hold, but visitors keep the restored build until one succeeds.
  const isRestored = held || (sourceError !== null && build?.trigger === 'restore');
  return isRestored ? [{ kind: 'restoreEnded', file: null }] : [];
}
