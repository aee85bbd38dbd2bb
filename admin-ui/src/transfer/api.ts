import type { DryRun, Effect } from '../../../src/shared/types/effects.ts';
import type { ImportPlan } from '../../../src/shared/types/history.ts';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import type { Published } from '../api.ts';
import { change } from '../effects/change.ts';
import { request } from '../request.ts';

/** The routes that move a design. Each rejects with a `Refusal`. */
export const transferApi = {
  export: () => request<{ transfer: object; omitted: string[] }>('GET', 'api/export'),
  // The export is sent as bytes, because a host's own JSON parser would refuse a large export before we see it.
  import: (file: Blob) => change<Published, ImportPlan & DryRun>('POST', 'api/import?publish=true', file),
  patch: () => request<{ patch: string; notes: Diagnostic[]; effects: Effect[] }>('GET', 'api/patch'),
  redundant: () => request<{ changes: DesignChanges }>('GET', 'api/patch/redundant'),
};
