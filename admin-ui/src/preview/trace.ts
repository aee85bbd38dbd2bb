import { useMemo, useRef, useState } from 'preact/hooks';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import type { TokenTrace } from '../../../src/shared/types/tokens.ts';
import { api } from '../api.ts';
import { useQuery } from '../query.ts';
import { revisionOf, type Theme } from '../theme.ts';
import { type Spot, spotsIn } from './tint.ts';

/** The trace tells which token each colour and font of the saved design comes from. tint.ts explains its dyes. */
export interface Tracing {
  /** The newest trace. After a save it lags behind for a moment. */
  readonly trace: TokenTrace | undefined;
  readonly spots: readonly Spot[];
  /** The trace of what is published now. It is asked for only once, unless that fails. */
  load(): Promise<TokenTrace>;
}

/** If it is `wanted`, the trace is loaded ahead, so that the first move of a colour picker need not wait for it. */
export function useTrace({ state }: Theme, wanted: boolean): Tracing {
  const revision = revisionOf(state);
  const asked = useRef<{ revision: string; answer: Promise<TokenTrace> }>();
  const [trace, setTrace] = useState<TokenTrace>();

  async function load(): Promise<TokenTrace> {
    if (asked.current?.revision !== revision) asked.current = { revision, answer: api.trace() };
    const own = asked.current;
    const answer = await own.answer.catch((error: unknown) => {
      asked.current = undefined;
      throw error;
    });
    if (asked.current === own) setTrace(answer);
    return answer;
  }

  useQuery(load, wanted ? revision : null, { costly: true });
  return { trace, spots: useMemo(() => (trace ? spotsIn(trace) : []), [trace]), load };
}

/** For each dye, the colour that `changes` give it and that the sheets made from `shown` do not have yet. */
export function pendingColours(
  dyes: TokenTrace['colors'],
  changes: DesignChanges,
  shown: DesignChanges,
): Map<string, string> {
  const overrides = changes.overrides ?? {};
  return new Map(
    Object.entries(dyes).flatMap(([dye, chain]) => {
      // A token with a new value of its own no longer takes its colour from the next one.
      const id = chain.find((one) => one in overrides) ?? '';
      const colour = overrides[id] ?? '';
      return /^#[\da-f]{6}$/i.test(colour) && colour !== shown.overrides?.[id] ? [[dye, colour] as const] : [];
    }),
  );
}
