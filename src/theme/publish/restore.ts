import { ThemeScssError } from '../../shared/error.ts';
import { buildOf, itemOf } from '../config/snapshot.ts';
import { Freshness, knownInputs } from '../status/freshness.ts';
import { publishRound, type Workplace } from './build-hooks.ts';
import { type Outcome, Publisher, recall } from './publisher.ts';

/** Publishes a kept build again, and holds it against the sources as they are now. */
export function restore(workplace: Workplace, cssPath: string, buildId: number): Promise<Outcome> {
  return workplace.store.lock(async () => {
    const plan = await workplace.refresh();
    const item = itemOf(plan, cssPath);
    const publisher = new Publisher(workplace.store, plan, item);
    const candidate = await recall(workplace.store, buildOf(item, buildId));
    if (!candidate) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(buildId), path: cssPath });
    const inputs = await new Freshness(plan).retake(knownInputs(item.output), item.pair);
    const outcome = await publishRound(workplace, plan, (run) => {
      if (run.overwrittenSource(candidate.files, [inputs])) throw new ThemeScssError('TARGET_IS_SOURCE');
      return run.writing(candidate.files, () => publisher.publish(candidate, { inputs, held: true }, 'restore', []));
    });
    if (outcome === 'skipped') throw new ThemeScssError('RESTORE_OVERTAKEN', { path: cssPath });
    return outcome;
  });
}
