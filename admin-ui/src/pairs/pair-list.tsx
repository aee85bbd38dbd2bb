import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Section } from '../controls/section.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { FirstScreen } from '../setup/first-screen.tsx';
import { OtherProposals } from '../setup/other-proposals.tsx';
import { useSuggestion } from '../setup/suggestion.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { type Row, rowOf } from './draft.ts';
import type { PairForm } from './form.ts';
import { Losses } from './losses.tsx';
import { controlId } from './pair-fields.tsx';
import { PairRow } from './pair-row.tsx';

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
          {rows.map((row) => (
            <PairRow key={row.key} theme={theme} compile={compile} form={form} row={row} onRemove={() => remove(row)} />
          ))}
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
