import { useRef, useState } from 'preact/hooks';
import { asRefusal, CANCELLED, type Refusal } from './request.ts';
import { useAnnounce } from './shell/toasts.tsx';

/** Something that the admin has the server do, such as a save. One run is under way at a time. */
export interface Action<Subject> {
  readonly busy: boolean;
  /** What the present run is about. */
  readonly subject: Subject | undefined;
  /** Why the last run failed. The next run clears it. */
  readonly refusal: Refusal | undefined;
  /** Resolves to what `work` returns, or to undefined if it fails or is cancelled. While another run is under way, it does nothing. */
  run<Result>(work: () => Promise<Result>, options?: RunOptions<Subject>): Promise<Result | undefined>;
}

interface RunOptions<Subject> {
  /** Where several buttons share an action, this tells which of them is busy. */
  readonly subject?: Subject | undefined;
  /** Reports a failure instead of the usual toast. The action stays busy until this has ended. */
  readonly onRefused?: (refusal: Refusal) => void | Promise<void>;
}

/** Runs the admin's requests, and shows a failure as a toast. With `toast: false`, the caller shows `refusal`. */
export function useAction<Subject = never>({ toast = true } = {}): Action<Subject> {
  const announce = useAnnounce();
  const [running, setRunning] = useState<{ subject: Subject | undefined }>();
  const [refusal, setRefusal] = useState<Refusal>();
  // State changes only with the next render, and a second click may come before that.
  const isRunning = useRef(false);

  async function run<Result>(
    work: () => Promise<Result>,
    { subject, onRefused }: RunOptions<Subject> = {},
  ): Promise<Result | undefined> {
    if (isRunning.current) return undefined;
    isRunning.current = true;
    setRunning({ subject });
    setRefusal(undefined);
    try {
      return await work();
    } catch (error) {
      const refused = asRefusal(error);
      if (refused.code === CANCELLED) {
        announce('done', refused.message);
        return undefined;
      }
      setRefusal(refused);
      if (onRefused) await onRefused(refused);
      else if (toast) announce('alert', refused.message);
      return undefined;
    } finally {
      isRunning.current = false;
      setRunning(undefined);
    }
  }

  return { busy: running !== undefined, subject: running?.subject, refusal, run };
}
