// Where the admin has a choice to make anyway, as for an import, its effects are shown beside the buttons.

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DryRun } from '../../../src/shared/types/effects.ts';
import { Awaited } from '../controls/awaited.tsx';
import { type Answer, useQuery } from '../query.ts';
import type { Change } from './change.ts';
import { Checking } from './checking.tsx';
import { useConfirm } from './confirm.tsx';
import { Effects } from './effects.tsx';

/** The dry run of a change, which is given up when the component goes away, and the way to carry the change out. */
export function useReview<Result extends object, Plan extends DryRun>(
  change: Change<Result, Plan>,
): { plan: Answer<Plan>; apply(): Promise<Result> } {
  const confirm = useConfirm();
  const [controller] = useState(() => new AbortController());
  useEffect(() => () => controller.abort(), []);
  const plan = useQuery(() => change.dryRun(controller.signal), '');
  // If the dry run has not answered yet, the admin has not seen its surprises, so `confirm` has to ask about them.
  return { plan, apply: () => (plan.value ? change.apply() : confirm(change)) };
}

/** The effects of a dry run, or how far it has come, or why it has failed. */
export function Review({ plan }: { plan: Answer<DryRun> }): JSX.Element {
  return (
    <div class="tscss-review" aria-live="polite">
      <Awaited answer={plan} waiting={<Checking />}>
        {(value) => <Effects {...value} />}
      </Awaited>
    </div>
  );
}
