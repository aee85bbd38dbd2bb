import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { api } from '../api.ts';
import { useProgress } from '../controls/progress.ts';
import { useLanguage } from '../language.tsx';

/** How far the server has come with a dry run. */
export function Checking(): JSX.Element {
  const { t } = useLanguage();
  const { done, total } = useProgress(api.effectsProgress);
  const id = useId();
  return (
    <label class="tscss-checking" for={id} aria-live="off">
      {done < total ? <progress key="known" id={id} value={done} max={total} /> : <progress key="unknown" id={id} />}
      {done < total ? t('effects.progress', { done, total }) : t('effects.working')}
    </label>
  );
}
