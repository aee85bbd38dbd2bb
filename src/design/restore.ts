import { refuseLocked } from '../journal/checks.ts';
import type { Editor, Intent } from '../journal/editor.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { Build } from '../shared/types/index.ts';
import { buildOf, recordOf, type Snapshot } from '../site/config/snapshot.ts';
import { withBuildHooks } from '../site/publish/build-hooks.ts';
import { type Outcome, Publisher } from '../site/publish/publisher.ts';
import { recall } from '../site/publish/recall.ts';
import { Freshness, knownInputs } from '../site/status/freshness.ts';
import { entriesToRestore } from './builds.ts';
import { changedBy } from './changes.ts';
import { storedDesign } from './stored.ts';

/**
 * Publishes a kept build again. It is held until the sources change from what they are now. Its values, if they are
 * wanted, are stored in the transaction that records the build, so either both happen or neither does.
 */
export function restore(editor: Editor, cssPath: string, buildId: number, withValues: boolean): Promise<Outcome> {
  const { theme } = editor;
  return theme.store.lock(async () => {
    const intent = restoreIntent(editor, await theme.refresh(), cssPath, buildId, withValues);
    const { edit, after, working } = await editor.prepare(intent);
    const record = recordOf(after, cssPath);
    const publication = await recall(theme.store, buildOf(record, buildId), cssPath);
    if (!publication) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(buildId), path: cssPath });
    const inputs = await new Freshness(after).retake(knownInputs(record.output), record);
    // What the last compile found was about other CSS. Its error stays only if the sources may still have it.
    const warnings = record.output.warnings.filter(({ code }) => code !== 'VALUE_INVALID');
    const state = {
      inputs,
      held: true,
      warnings,
      unapplied: [],
      ...(working.includes(cssPath) && { sourceError: null }),
    };
    const outcome = await withBuildHooks(theme, after, (run) => {
      if (run.overwrittenSource(publication.files, [inputs])) throw new ThemeScssError('TARGET_IS_SOURCE');
      return run.writing(publication.files, () =>
        new Publisher(theme.store, after, record).publish(publication, state, 'restore', [], edit),
      );
    });
    if (outcome === 'skipped') throw new ThemeScssError('RESTORE_OVERTAKEN', { path: cssPath });
    return outcome;
  });
}

/** The change to the configuration that goes with restoring a build. */
export function restoreIntent(
  { theme }: Editor,
  snapshot: Snapshot,
  cssPath: string,
  buildId: number,
  withValues: boolean,
): Intent {
  const record = recordOf(snapshot, cssPath);
  const [current, build] = [record.output.build, buildOf(record, buildId)];
  const entries = withValues ? entriesToRestore(record, build) : [];
  refuseLocked(
    theme.options.locked,
    entries.map(({ setting }) => setting),
  );
  const nameOf = ({ version, hash }: Build): string => `${version} ${hash}`;
  // A request that is sent again finds its build in place.
  const isInPlace = record.output.held && current?.hash === build.hash;
  return {
    action: 'restore',
    trial: true,
    edit: (stored) => ({ settings: changedBy(storedDesign(stored), entries) }),
    more: isInPlace ? [] : [{ subject: 'build', key: cssPath, from: current && nameOf(current), to: nameOf(build) }],
  };
}
