// Unlinking or removing a stylesheet can be what the admin wants, so it is not refused. The form says what it will do.
import type { JSX } from 'preact';
import type { Pair } from '../../../src/shared/types/index.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Row } from './draft.ts';

type Loss = 'removed' | 'frontend' | 'admin' | 'media' | 'direction';

/** Says which of the saved `pairs` would reach fewer pages once `rows` are saved. */
export function Losses({ pairs, rows }: { pairs: readonly Pair[]; rows: readonly Row[] }): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-losses" aria-live="polite">
      {pairs.flatMap((pair) => {
        const next = rows.find(({ saved }) => saved?.cssPath === pair.cssPath)?.values;
        const isReplaced = rows.some(
          ({ values }) => values.scssPath === pair.scssPath && lossesBetween(pair, values).length === 0,
        );
        if (isReplaced) return [];
        const params = { path: pair.cssPath, media: next?.media ?? '' };
        return lossesBetween(pair, next).map((loss) => (
          <Notice key={`${pair.cssPath} ${loss}`} tone="warning">
            {t(`loss.${loss}`, params)}
          </Notice>
        ));
      })}
    </div>
  );
}

function lossesBetween(saved: Pair, next: Pair | undefined): Loss[] {
  if (!next) return ['removed'];
  const losses: Loss[] = [];
  if (saved.context !== 'none' && next.context !== saved.context) losses.push(saved.context);
  if (next.media?.trim() && next.media.trim() !== 'all' && next.media !== saved.media) losses.push('media');
  if (next.direction && !saved.direction) losses.push('direction');
  return losses;
}
