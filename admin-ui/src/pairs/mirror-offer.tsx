import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { edited, type Row, rowOf } from './draft.ts';

interface MirrorOfferProps {
  readonly row: Row;
  readonly rows: readonly Row[];
  readonly frozen: boolean;
  /** Gets the row as it was before it was mirrored, and the new row for its mirrored copy. */
  readonly onAccept: (original: Row, copy: Row) => void;
}

/** Most sites want a mirrored sheet beside the original. So mirroring a source's only pair offers to add a second one. */
export function MirrorOffer({ row, rows, frozen, onAccept }: MirrorOfferProps): JSX.Element | null {
  const { t } = useLanguage();
  const { scssPath, cssPath, context, media, outputStyle, direction } = row.values;
  const isOnlyPair = !rows.some(
    (other) => other !== row && other.values.scssPath === scssPath && other.values.context === context,
  );
  if (!direction || row.saved?.direction || !isOnlyPair || !cssPath.endsWith('.css')) return null;

  const mirroredPath = cssPath.replace(/([.-]min)?\.css$/, '.rtl$&');
  const accept = (): void => {
    const blank = rowOf(null);
    const options = { ...(media && { media }), ...(outputStyle && { outputStyle }), direction };
    const values = { ...blank.values, scssPath, cssPath: mirroredPath, context, ...options };
    onAccept(edited(row, 'direction', undefined), { ...blank, values });
  };
  return (
    <Notice icon="plus">
      <p>{t('mirror.offer', { path: cssPath, target: mirroredPath })}</p>
      <Button unavailable={frozen} onClick={accept}>
        {t('mirror.accept')}
      </Button>
    </Notice>
  );
}
