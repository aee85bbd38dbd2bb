import type { JSX } from 'preact';
import type { Preview } from '../../../src/shared/types/index.ts';
import { Blank } from '../controls/blank.tsx';
import { DiffView } from '../diff/diff-view.tsx';
import { useLanguage } from '../language.tsx';
import { differs } from './compiled.ts';

/** The rules that the draft changes, pair by pair. */
export function DraftDiffs({ previews }: { previews: readonly Preview[] }): JSX.Element {
  const { t } = useLanguage();
  const changed = previews.filter(differs);
  if (changed.length === 0) return <Blank icon="braces" title={t('preview.same')} text={t('preview.same.hint')} />;
  return (
    <div class="tscss-preview__diffs">
      {changed.map(({ cssPath, diff }) => (
        <div key={cssPath}>
          <h3>
            <code>{cssPath}</code>
          </h3>
          <DiffView diff={diff} />
        </div>
      ))}
    </div>
  );
}
