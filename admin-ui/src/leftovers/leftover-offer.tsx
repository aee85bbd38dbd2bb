import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { PAGE } from '../../../src/shared/page-token.ts';
import type { Leftover } from '../../../src/shared/types/design.ts';
import { Button } from '../controls/button.tsx';
import { Swatch } from '../controls/swatch.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Translate } from '../messages.ts';
import { useAnnounce } from '../shell/toasts.tsx';

interface LeftoverOfferProps {
  readonly form: DesignForm;
  /** The leftovers of one token. */
  readonly leftovers: readonly Leftover[];
  /** The button may go away, so the caller must move the focus. */
  readonly onFixed: () => void;
}

/** Says where a token's old value is left, and puts the fixes for all or some of those places into the draft. */
export function LeftoverOffer({ form, leftovers, onFixed }: LeftoverOfferProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const [open, setOpen] = useState(false);
  const [choices, setChoices] = useState<Readonly<Record<string, boolean>>>({});
  const isChosen = (one: Leftover): boolean => one.fix !== null && (choices[keyOf(one)] ?? !one.doubt);
  const chosen = leftovers.filter(isChosen);
  const fixable = leftovers.filter(({ fix }) => fix);
  const total = leftovers.length;
  const choose = (some: readonly Leftover[], on: boolean): void =>
    setChoices({ ...choices, ...Object.fromEntries(some.map((one) => [keyOf(one), on])) });

  function fix(): void {
    for (const [id, tie] of chosen.flatMap((one) => Object.entries(one.fix ?? {}))) form.edit('overrides', id, tie);
    announce('done', t('leftovers.fixed', { count: chosen.length }));
    onFixed();
  }

  // The live region is there from the start, since screen readers miss one that arrives with its text.
  return (
    <div class={total > 0 ? 'tscss-leftovers' : 'tscss-visually-hidden'}>
      <p class="tscss-leftovers__title" aria-live="polite">
        {summaryOf(leftovers, t)}
      </p>
      {total > 0 && (
        <div class="tscss-actions">
          {chosen.length > 0 && (
            <Button onClick={fix}>
              {t(chosen.length === total ? 'leftovers.fixAll' : 'leftovers.fixSome', { count: chosen.length, total })}
            </Button>
          )}
          <Button kind="quiet" icon={open ? 'fold' : 'unfold'} expanded={open} onClick={() => setOpen(!open)}>
            {t('leftovers.show')}
          </Button>
          {open && fixable.length > 1 && (
            <Button kind="quiet" onClick={() => choose(fixable, chosen.length < fixable.length)}>
              {t(chosen.length < fixable.length ? 'leftovers.all' : 'leftovers.none')}
            </Button>
          )}
        </div>
      )}
      {open && total > 0 && (
        <ul class="tscss-leftovers__list">
          {leftovers.map((one) => (
            <Place key={keyOf(one)} leftover={one} chosen={isChosen(one)} onChoose={(on) => choose([one], on)} />
          ))}
        </ul>
      )}
    </div>
  );
}

/** One sentence for each kind of leftover. A second font is not the old one, so it is counted apart. */
function summaryOf(leftovers: readonly Leftover[], t: Translate): string {
  const topics = leftovers.map(({ kind, doubt }) =>
    doubt === 'secondFont' ? 'otherFont' : kind === 'shade' ? 'color' : kind,
  );
  const sentences = (['color', 'font', 'otherFont', 'image'] as const).flatMap((topic) => {
    const count = topics.filter((one) => one === topic).length;
    return count === 0 ? [] : t(count === 1 ? `leftovers.${topic}.one` : `leftovers.${topic}`, { count });
  });
  return sentences.join(' ');
}

interface PlaceProps {
  readonly leftover: Leftover;
  readonly chosen: boolean;
  readonly onChoose: (chosen: boolean) => void;
}

function Place({ leftover, chosen, onChoose }: PlaceProps): JSX.Element {
  const { t } = useLanguage();
  const { file, line, value, context, kind, fix } = leftover;
  const note = noteOn(leftover);
  return (
    <li>
      <label class="tscss-leftovers__place">
        <input
          type="checkbox"
          checked={chosen}
          disabled={!fix}
          onChange={(event) => onChoose(event.currentTarget.checked)}
        />
        <span>
          <span class="tscss-leftovers__file">
            <Swatch value={value} />
            {file === PAGE ? t('images.page') : `${file.replace(/^.*node_modules\//, '')}:${line}`}
            {kind === 'shade' && <span class="tscss-tag">{t('leftovers.shade')}</span>}
          </span>{' '}
          <code>{context}</code> {note && <span class="tscss-leftovers__note">{t(`leftovers.${note}`)}</span>}
        </span>
      </label>
    </li>
  );
}

/** What the admin should know before selecting a place. */
function noteOn({ fix, doubt, value }: Leftover): Leftover['doubt'] | 'byHand' | 'webFont' {
  if (!fix) return 'byHand';
  return value.startsWith('@import') ? 'webFont' : doubt;
}

function keyOf({ fix, file, line, context }: Leftover): string {
  return Object.keys(fix ?? {}).at(-1) ?? `${file}:${line} ${context}`;
}
