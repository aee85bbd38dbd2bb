import { useEffect, useState } from 'preact/hooks';
import type { Progress } from '../../../src/shared/types/suggestion.ts';

const POLL_MS = 400;

/** Keeps asking how far the server has come. If a poll fails, the last figures stay. */
export function useProgress(ask: () => Promise<Progress>): Progress {
  const [progress, setProgress] = useState<Progress>({ done: 0, total: 0 });
  // Each answer is a new object, and so starts the next poll.
  useEffect(() => {
    const timer = setTimeout(() => ask().then(setProgress, () => setProgress({ ...progress })), POLL_MS);
    return () => clearTimeout(timer);
  }, [progress]);
  return progress;
}
