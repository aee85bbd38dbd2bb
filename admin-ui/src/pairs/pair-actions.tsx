import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import type { Row } from './draft.ts';
import { controlId } from './pair-fields.tsx';

interface PairActionsProps {
  readonly row: Row;
  readonly at: number;
  readonly total: number;
  readonly frozen: boolean;
  readonly onMove: (row: Row, step: -1 | 1) => void;
  readonly onRemove: (row: Row) => void;
}

/** The buttons that remove a pair, and that move it if there are others. */
export function PairActions({ row, at, total, frozen, onMove, onRemove }: PairActionsProps): JSX.Element {
  const { t } = useLanguage();
  const position = at + 1;
  return (
    <div class="tscss-pair__actions">
      {total > 1 && (
        <>
          <Button
            id={controlId(row, 'up')}
            kind="quiet"
            icon="up"
            label={t('pair.up', { position })}
            unavailable={frozen || position === 1}
            onClick={() => onMove(row, -1)}
          />
          <Button
            id={controlId(row, 'down')}
            kind="quiet"
            icon="down"
            label={t('pair.down', { position })}
            unavailable={frozen || position === total}
            onClick={() => onMove(row, 1)}
          />
        </>
      )}
      <Button
        kind="quiet"
        icon="trash"
        label={t('pair.remove', { position })}
        unavailable={frozen}
        onClick={() => onRemove(row)}
      />
    </div>
  );
}
