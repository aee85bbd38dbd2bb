import type { DesignChanges } from '../../../src/shared/settings.ts';
import type { ImportPlan } from '../../../src/shared/types/design.ts';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import type { Published } from '../api.ts';
import { request } from '../request.ts';

/** The routes that move a design. Each rejects with a `Refusal`. */
export const transferApi = {
  export: () => request<{ transfer: object; omitted: string[] }>('GET', 'api/export'),
  planImport: (transfer: object) => request<ImportPlan>('POST', 'api/import?dryRun=true', transfer),
  import: (transfer: object) => request<Published>('POST', 'api/import?publish=true', transfer),
  patch: () => request<{ patch: string; notes: Diagnostic[] }>('GET', 'api/patch'),
  redundant: () => request<{ changes: DesignChanges }>('GET', 'api/patch/redundant'),
};
