import { ThemeScssError } from '../../shared/error.ts';
import { refuseLocked } from '../config/changes.ts';
import { buildOf, recordOf } from '../config/snapshot.ts';
import { reviewSettings } from '../config/stored-settings.ts';
import type { ThemeContext } from '../context.ts';
import { Freshness, knownInputs } from '../status/freshness.ts';
import { changedBy } from '../tokens/design.ts';
import { entriesToRestore } from '../tokens/history.ts';
import { withBuildHooks } from './build-hooks.ts';
import { type Outcome, Publisher } from './publisher.ts';
import { recall } from './recall.ts';

/** Publishes a kept build again. It is held until the sources change from what they are now. */
export function restore(
  theme: ThemeContext,
  cssPath: string,
  buildId: number,
  withSettings: boolean,
): Promise<Outcome> {
  return theme.store.lock(async () => {
    if (withSettings) await restoreSettings(theme, cssPath, buildId);
    const snapshot = await theme.refresh();
    const record = recordOf(snapshot, cssPath);
    const publisher = new Publisher(theme.store, snapshot, record);
    const publication = await recall(theme.store, buildOf(record, buildId), cssPath);
    if (!publication) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(buildId), path: cssPath });
    const inputs = await new Freshness(snapshot).retake(knownInputs(record.output), record.pair);
    const outcome = await withBuildHooks(theme, snapshot, (run) => {
      if (run.overwrittenSource(publication.files, [inputs])) throw new ThemeScssError('TARGET_IS_SOURCE');
      return run.writing(publication.files, () =>
        publisher.publish(publication, { inputs, held: true }, 'restore', []),
      );
    });
    if (outcome === 'skipped') throw new ThemeScssError('RESTORE_OVERTAKEN', { path: cssPath });
    return outcome;
  });
}

async function restoreSettings(theme: ThemeContext, cssPath: string, buildId: number): Promise<void> {
  const record = recordOf(await theme.refresh(), cssPath);
  const entries = entriesToRestore(record, buildOf(record, buildId));
  refuseLocked(
    theme.options.locked,
    entries.map(({ setting }) => setting),
  );
  await theme.store.configure(({ settings }) => ({ settings: changedBy(reviewSettings(settings).shown, entries) }));
}
