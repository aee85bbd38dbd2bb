import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { isReplacing, move, type Row } from './draft.ts';
import type { PairForm } from './form.ts';
import { Losses } from './losses.tsx';
import { MirrorOffer } from './mirror-offer.tsx';
import { controlId, PairFields } from './pair-fields.tsx';
import { PairOptions } from './pair-options.tsx';
import { PairSummary } from './pair-summary.tsx';
import { Reason } from './reason.tsx';
import { UsedFiles } from './used-files.tsx';
import { Warnings } from './warnings.tsx';

interface PairRowProps {
  readonly theme: Theme;
  readonly compile: Compile;
  readonly form: PairForm;
  readonly row: Row;
  readonly onRemove: () => void;
}

/** One pair in the form: its state, its fields, its warnings, and the buttons that compile, move and remove it. */
export function PairRow({ theme, compile, form, row, onRemove }: PairRowProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const focus = useFocusAfterRender();
  const { rows, saving, setRows } = form;
  const { pairs, locked } = theme.state;
  const at = rows.indexOf(row);
  const position = at + 1;
  const status = pairs.find(({ cssPath }) => cssPath === row.saved?.cssPath);
  const fields = {
    row,
    locked: Boolean(locked.pairs),
    frozen: saving,
    onChange: (edited: Row) => setRows(rows.with(at, edited)),
  };

  function addMirrored(original: Row, copy: Row): void {
    setRows(rows.toSpliced(at, 1, original, copy));
    focus(`#${controlId(copy, 'cssPath')}`);
  }

  function moveTo(to: number, button: 'up' | 'down'): void {
    setRows(move(rows, at, to));
    focus(`#${controlId(row, button)}`);
    announce('done', t('pairs.moved', { position: to + 1, total: rows.length }));
  }

  const moveButton = (button: 'up' | 'down', to: number): JSX.Element => (
    <Button
      id={controlId(row, button)}
      kind="quiet"
      icon={button}
      label={t(`pair.${button}`, { position })}
      unavailable={saving || !rows[to]}
      onClick={() => moveTo(to, button)}
    />
  );

  return (
    <li class="tscss-pair">
      <fieldset aria-label={t('pair.name', { position: position })}>
        <div class="tscss-pair__head">
          <PairSummary row={row} status={status} compile={compile} />
          {status && pairs.length > 1 && (
            <Button
              kind="quiet"
              icon="compile"
              label={t('pair.compile', { path: status.cssPath })}
              unavailable={compile.running}
              onClick={() => compile.run(status.cssPath)}
            />
          )}
          {!locked.pairs && (
            <div class="tscss-pair__actions">
              {rows.length > 1 && (
                <>
                  {moveButton('up', at - 1)}
                  {moveButton('down', at + 1)}
                </>
              )}
              <Button
                kind="quiet"
                icon="trash"
                label={t('pair.remove', { position })}
                unavailable={saving}
                onClick={onRemove}
              />
            </div>
          )}
        </div>
        <PairFields {...fields} />
        <div class="tscss-pair__more">
          {isReplacing(row) && <Notice tone="warning">{t('setup.replaces', { paths: row.values.cssPath })}</Notice>}
          {row.saved && row.saved.cssPath !== row.values.cssPath && <Notice icon="pencil">{t('pair.renaming')}</Notice>}
          {status && <Reason status={status} />}
          {status && <Warnings warnings={status.warnings} theme={theme} compile={compile} />}
          {status && <UsedFiles status={status} />}
          <PairOptions {...fields} />
          <Losses pairs={row.saved ? [row.saved] : []} rows={rows} />
          <MirrorOffer row={row} rows={rows} frozen={saving} onAccept={addMirrored} />
        </div>
      </fieldset>
    </li>
  );
}
