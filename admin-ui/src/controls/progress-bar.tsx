import type { JSX } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import type { Progress } from '../../../src/shared/types/suggestion.ts';

interface ProgressBarProps {
  /** Asks the server how far it has come. */
  readonly ask: () => Promise<Progress>;
  /** The label while the server has no steps to count. */
  readonly label: string;
  readonly labelAt: (progress: Progress) => string;
}

const POLL_MS = 400;

/** Shows how far the server has come with a long task. If a poll fails, the last figures stay. */
export function ProgressBar({ ask, label, labelAt }: ProgressBarProps): JSX.Element {
  const id = useId();
  const [progress, setProgress] = useState<Progress>({ done: 0, total: 0 });
  const { done, total } = progress;

  // Each answer is a new object, and so starts the next poll.
  useEffect(() => {
    const timer = setTimeout(() => ask().then(setProgress, () => setProgress({ ...progress })), POLL_MS);
    return () => clearTimeout(timer);
  }, [progress]);

  // Inside a live region, a screen reader would read out every step.
  return (
    <label class="tscss-progress" for={id} aria-live="off">
      {done < total ? <progress key="known" id={id} value={done} max={total} /> : <progress key="unknown" id={id} />}
      {done < total ? labelAt(progress) : label}
    </label>
  );
}
