import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { api } from '../api.ts';
import { useProgress } from '../controls/progress.ts';
import { useLanguage } from '../language.tsx';

/** How far the server has come in its search for stylesheets. */
export function Searching(): JSX.Element {
  const { t } = useLanguage();
  const { done, total } = useProgress(api.progress);
  const id = useId();

  return (
    <label class="tscss-searching" for={id}>
      {total > 0 ? <progress key="trying" id={id} value={done} max={total} /> : <progress key="reading" id={id} />}
      {total > 0 ? t('setup.trying', { done, total }) : t('setup.reading')}
    </label>
  );
}
