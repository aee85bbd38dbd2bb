import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { asRefusal, type Refusal } from './request.ts';

/** What the server has answered. It has neither a value nor a refusal while it is on its way. */
export interface Answer<Value> {
  readonly value?: Value;
  readonly refusal?: Refusal;
  /** Forgets this answer and asks again. */
  retry(): void;
}

/** An answer, and the ways to keep it up to date by hand. */
export interface Query<Value> extends Answer<Value> {
  /** Asks again now. The present value stays in view meanwhile, and also if the request fails. */
  refresh(): Promise<void>;
  /** Runs a write that answers with the new value, and shows that value. Rejects with a `Refusal`. */
  update<Written extends Value>(write: () => Promise<Written>): Promise<Written>;
  /** Ignores the answer that is on its way, if there is one. */
  cancel(): void;
}

interface QueryOptions {
  /** When this changes, the same subject is asked for again. Its value stays in view until the next one is there. */
  readonly revision?: unknown;
  /**
   * Set this if the server has to compile for the answer. The request is then sent only when the subject
   * has stopped changing and the previous request has ended. The old value stays in view until then.
   */
  readonly costly?: boolean;
  /** Called for each answer that has a value and is still the latest. */
  readonly onValue?: () => void;
}

/** An admin who goes on editing within this time causes no costly request. */
const PAUSE_MS = 250;

/**
 * Asks the server about `subject`, and again whenever that changes. Only the answer to the latest request is shown.
 * While the subject is null, nothing is asked except by `refresh`.
 */
export function useQuery<Value>(
  ask: () => Promise<Value>,
  subject: string | null,
  { revision, costly = false, onValue }: QueryOptions = {},
): Query<Value> {
  const [last, setLast] = useState<{ subject: string | null; value?: Value; refusal?: Refusal }>();
  const [attempt, setAttempt] = useState(0);
  const reads = useRef(0);
  const writes = useRef(0);
  const queue = useRef(Promise.resolve());
  const current = last?.subject === subject ? last : undefined;

  async function refresh(): Promise<void> {
    const [read, written] = [++reads.current, writes.current];
    try {
      const value = await ask();
      if (read !== reads.current) return;
      // The server may have answered before that write, so this value could bring old data back.
      if (written !== writes.current) return await refresh();
      setLast({ subject, value });
      onValue?.();
    } catch (error) {
      if (read !== reads.current) return;
      setLast((old) => ({ ...(old?.subject === subject && old), subject, refusal: asRefusal(error) }));
    }
  }

  async function update<Written extends Value>(write: () => Promise<Written>): Promise<Written> {
    const value = await write();
    writes.current++;
    setLast({ subject, value });
    return value;
  }

  function cancel(): void {
    reads.current++;
  }

  function refreshAfterPause(): void {
    const read = ++reads.current;
    setTimeout(() => {
      queue.current = queue.current.then(() => (read === reads.current ? refresh() : undefined));
    }, PAUSE_MS);
  }

  useEffect(() => {
    if (subject === null) return;
    if (!costly) refresh();
    else if (!current || current.refusal) refreshAfterPause();
    return cancel;
  }, [subject, revision, attempt]);

  return {
    value: (costly ? last : current)?.value,
    refusal: current?.refusal,
    retry() {
      setLast(undefined);
      setAttempt(attempt + 1);
    },
    refresh,
    update,
    cancel,
  };
}

/** A `revision` for a query, which changes whenever one of `parts` does. */
export function useRevision(...parts: unknown[]): object {
  return useMemo(() => ({}), parts);
}
