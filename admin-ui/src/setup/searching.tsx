import type { JSX } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import type { Progress } from '../../../src/shared/types/suggestion.ts';
import { api } from '../api.ts';
import { useLanguage } from '../language.tsx';

const POLL_MS = 400;

/** How far the server has come in its search for stylesheets. */
export function Searching(): JSX.Element {
  const { t } = useLanguage();
  const [progress, setProgress] = useState<Progress>({ done: 0, total: 0 });
  const { done, total } = progress;
  const id = useId();

  // Each answer is a new object, and so starts the next poll. A failed poll keeps the last figures.
  useEffect(() => {
    const timer = setTimeout(() => api.progress().then(setProgress, () => setProgress({ ...progress })), POLL_MS);
    return () => clearTimeout(timer);
  }, [progress]);

  return (
    <label class="tscss-searching" for={id}>
      {total > 0 ? <progress key="trying" id={id} value={done} max={total} /> : <progress key="reading" id={id} />}
      {total > 0 ? t('setup.trying', { done, total }) : t('setup.reading')}
    </label>
  );
}
