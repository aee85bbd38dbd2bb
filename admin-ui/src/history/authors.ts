// Tells an admin whose save was refused who has been first.
import type { ChangeSummary } from '../../../src/shared/types/design.ts';
import { historyApi } from './api.ts';

/** Who made the latest change that `isMeant` accepts. Undefined if the journal has no name for it, or cannot be read. */
export async function lastAuthorOf(isMeant: (change: ChangeSummary) => boolean): Promise<string | undefined> {
  const journal = await historyApi.timeline(1).catch(() => undefined);
  return journal?.entries.find(({ changes }) => changes.some(isMeant))?.by ?? undefined;
}
