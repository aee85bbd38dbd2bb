import type { JSX } from 'preact';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Button } from '../controls/button.tsx';
import type { DesignForm } from '../design/form.ts';
import { followersOf, tiedTo } from '../design/ties.ts';
import { useLanguage } from '../language.tsx';

interface CandidatesProps {
  readonly form: DesignForm;
  /** The override that has no effect where it is. */
  readonly from: { readonly id: string; readonly name: string };
  readonly tokens: readonly Token[];
  /** The list goes away, so the caller must move the focus. */
  readonly onMoved: () => void;
}

/** Moves an override to another id in the draft. The places that follow it go along. */
export function moveOverride(form: DesignForm, from: string, to: string): void {
  form.edit('overrides', to, form.valueOf('overrides', from) ?? null);
  form.edit('overrides', from, null);
  for (const [follower, tie] of followersOf(form.design, from)) form.edit('overrides', follower, tiedTo(to, tie));
}

/** The tokens to which an override can be moved. */
export function Candidates({ form, from, tokens, onMoved }: CandidatesProps): JSX.Element | null {
  const { t } = useLanguage();
  const free = tokens.filter(({ id }) => form.valueOf('overrides', id) === undefined);
  if (free.length === 0 || form.valueOf('overrides', from.id) === undefined) return null;

  function move({ id }: Token): void {
    moveOverride(form, from.id, id);
    onMoved();
  }

  return (
    <ul class="tscss-candidates" aria-label={t('orphans.candidates', { name: from.name })}>
      {free.map((token) => {
        const place = `${token.file}:${token.line}`;
        return (
          <li key={token.id}>
            <p>
              <code>{`${token.name}: ${token.value}`}</code> <span>{[place, token.scope].join(' ')}</span>
            </p>
            <Button label={t('orphans.move.label', { name: token.name, place })} onClick={() => move(token)}>
              {t('orphans.move')}
            </Button>
          </li>
        );
      })}
    </ul>
  );
}
