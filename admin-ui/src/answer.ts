import { useEffect, useState } from 'preact/hooks';
import { asRefusal, type Refusal } from './api.ts';

/** What the server said to a question. It has neither a value nor a refusal while it is on its way. */
export interface Answer<Value> {
  readonly value?: Value;
  readonly refusal?: Refusal;
  retry(): void;
}

/**
 * Asks the server, and asks again when `subject` or `revision` changes.
 * A new subject drops the old value at once. Under a new revision it stays in view until the next one is there.
 */
export function useAnswer<Value>(ask: () => Promise<Value>, subject: string, revision?: unknown): Answer<Value> {
  const [last, setLast] = useState<{ subject: string; value?: Value; refusal?: Refusal } | null>(null);
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    let wanted = true;
    ask().then(
      (value) => wanted && setLast({ subject, value }),
      (error: unknown) =>
        wanted && setLast((old) => ({ ...(old?.subject === subject && old), subject, refusal: asRefusal(error) })),
    );
    return () => {
      wanted = false;
    };
  }, [subject, revision, attempt]);

  return {
    ...(last?.subject === subject && last),
    retry() {
      setLast(null);
      setAttempt(attempt + 1);
    },
  };
}
