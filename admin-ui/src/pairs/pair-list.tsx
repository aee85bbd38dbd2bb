import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Notice } from '../controls/notice.tsx';
import { Section } from '../controls/section.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { FirstScreen } from '../setup/first-screen.tsx';
import { OtherProposals } from '../setup/other-proposals.tsx';
import { useSuggestion } from '../setup/suggestion.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { isReplacing, move, type Row, rowOf } from './draft.ts';
import type { PairForm } from './form.ts';
import { Losses } from './losses.tsx';
import { MirrorOffer } from './mirror-offer.tsx';
import { PairActions } from './pair-actions.tsx';
import { controlId, PairFields } from './pair-fields.tsx';
import { PairOptions } from './pair-options.tsx';
import { PairSummary } from './pair-summary.tsx';
import { Reason } from './reason.tsx';
import { UsedFiles } from './used-files.tsx';
import { Warnings } from './warnings.tsx';

const HEADING = 'tscss-pairs';
const ADD = 'tscss-add';

/** The form in which pairs are added, edited, ordered and removed. */
export function PairList({ theme, compile, form }: { theme: Theme; compile: Compile; form: PairForm }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const focus = useFocusAfterRender();
  const { rows, dirty, saving, setRows, save, discard } = form;
  const { pairs, locked } = theme.state;
  const removed = pairs.filter(({ cssPath }) => !rows.some(({ saved }) => saved?.cssPath === cssPath));
  const [proposing, setProposing] = useState(false);
  const suggestion = useSuggestion(!locked.pairs && (pairs.length === 0 || proposing), theme.state.settings);

  function add(row: Row): void {
    setRows([...rows, row]);
    focus(`#${controlId(row, 'scssPath')}`);
  }

  function addMirrored(at: number, original: Row, copy: Row): void {
    setRows(rows.toSpliced(at, 1, original, copy));
    focus(`#${controlId(copy, 'cssPath')}`);
  }

  function moveBy(row: Row, step: -1 | 1): void {
    const to = rows.indexOf(row) + step;
    setRows(move(rows, to - step, to));
    focus(`#${controlId(row, step < 0 ? 'up' : 'down')}`);
    announce('done', t('pairs.moved', { position: to + 1, total: rows.length }));
  }

  function remove(row: Row): void {
    setRows(rows.filter((other) => other !== row));
    focus(`#${ADD}`);
    if (row.saved) announce('done', t('pairs.removed', { path: row.saved.cssPath }));
  }

  async function submit(next: readonly Row[]): Promise<void> {
    const typing = document.activeElement instanceof HTMLInputElement;
    if (!(await save(next))) focus('.tscss-pair [aria-invalid]');
    // The button that was pressed is gone now.
    else if (!typing) focus(`#${HEADING}`);
  }

  return (
    <Section id={HEADING} title={t('pairs.title')} hint={t('pairs.hint')}>
      <form
        class="tscss-card"
        onSubmit={(event) => {
          event.preventDefault();
          if (dirty && !saving) submit(rows);
        }}
      >
        {rows.length === 0 && pairs.length === 0 && (
          <FirstScreen theme={theme} answer={suggestion} onLeave={() => focus(`#${HEADING}`)} />
        )}
        <ol>
          {rows.map((row, at) => {
            const status = pairs.find(({ cssPath }) => cssPath === row.saved?.cssPath);
            const fields = {
              row,
              locked: Boolean(locked.pairs),
              frozen: saving,
              onChange: (edited: Row) => setRows(rows.with(at, edited)),
            };
            return (
              <li key={row.key} class="tscss-pair">
                <fieldset aria-label={t('pair.name', { position: at + 1 })}>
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
                      <PairActions
                        row={row}
                        at={at}
                        total={rows.length}
                        frozen={saving}
                        onMove={moveBy}
                        onRemove={remove}
                      />
                    )}
                  </div>
                  <PairFields {...fields} />
                  <div class="tscss-pair__more">
                    {isReplacing(row) && (
                      <Notice tone="warning">{t('setup.replaces', { paths: row.values.cssPath })}</Notice>
                    )}
                    {row.saved && row.saved.cssPath !== row.values.cssPath && (
                      <Notice icon="pencil">{t('pair.renaming')}</Notice>
                    )}
                    {status && <Reason status={status} />}
                    {status && <Warnings warnings={status.warnings} theme={theme} compile={compile} />}
                    {status && <UsedFiles status={status} />}
                    <PairOptions {...fields} />
                    <Losses pairs={row.saved ? [row.saved] : []} rows={rows} />
                    <MirrorOffer
                      row={row}
                      rows={rows}
                      frozen={saving}
                      onAccept={(original, copy) => addMirrored(at, original, copy)}
                    />
                  </div>
                </fieldset>
              </li>
            );
          })}
        </ol>
        <Losses pairs={removed} rows={rows} />
        <div class="tscss-card__foot">
          {locked.pairs ? (
            <LockNotice source={locked.pairs} />
          ) : (
            <>
              <Button id={ADD} icon="plus" unavailable={saving} onClick={() => add(rowOf(null))}>
                {t('pairs.add')}
              </Button>
              <Button
                kind="quiet"
                icon={proposing ? 'fold' : 'unfold'}
                expanded={proposing}
                onClick={() => setProposing(!proposing)}
              >
                {t('others.title')}
              </Button>
            </>
          )}
          {dirty && (
            <div class="tscss-unsaved">
              <p class="tscss-unsaved__text">{t('pairs.unsaved')}</p>
              <Button
                kind="quiet"
                unavailable={saving}
                onClick={() => {
                  discard();
                  focus(`#${HEADING}`);
                }}
              >
                {t('pairs.discard')}
              </Button>
              <Button kind="primary" type="submit" busy={saving}>
                {t('pairs.save')}
              </Button>
            </div>
          )}
        </div>
        {proposing && !locked.pairs && <OtherProposals answer={suggestion} rows={rows} frozen={saving} onAdd={add} />}
      </form>
    </Section>
  );
}
