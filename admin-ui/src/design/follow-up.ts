import { useEffect, useRef, useState } from 'preact/hooks';
import type { Answer } from '../answer.ts';
import { asRefusal, type PageState, type Refusal } from '../api.ts';

/** An admin who goes on editing within this time costs the server nothing. */
const PAUSE_MS = 250;

/** Changes with the saved design and the published CSS, and not with each copy of the state. */
export function revisionOf({ settings, pairs }: PageState): string {
  return JSON.stringify([settings, pairs.map(({ url }) => url)]);
}

/**
 * For a question that costs compiles. It is asked once `key` has come to rest and the last answer is in, and not at all
 * while `key` is null. The last value stays until the next one is there.
 */
export function useFollowUp<Value>(key: string | null, ask: () => Promise<Value>): Answer<Value> {
  const [last, setLast] = useState<{ key: string; value?: Value; refusal?: Refusal }>();
  const [attempt, setAttempt] = useState(0);
  const queue = useRef(Promise.resolve());

  useEffect(() => {
    if (key === null || (last?.key === key && !last.refusal)) return;
    let wanted = true;
    const run = async (): Promise<void> => {
      if (!wanted) return;
      const next = await ask().then(
        (value) => ({ key, value }),
        (error: unknown) => ({ key, refusal: asRefusal(error) }),
      );
      if (wanted) setLast(next);
    };
    const timer = setTimeout(() => {
      queue.current = queue.current.then(run);
    }, PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, attempt]);

  return {
    value: last?.value,
    refusal: last?.key === key ? last.refusal : undefined,
    retry() {
      setLast(undefined);
      setAttempt(attempt + 1);
    },
  };
}
