import type { JSX } from 'preact';
import type { Suggestion } from '../../../src/shared/types/suggestion.ts';
import { Awaited } from '../controls/awaited.tsx';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import { proposedRow, type Row } from '../pairs/draft.ts';
import type { Answer } from '../query.ts';
import { Problems } from './problems.tsx';
import { Proposal } from './proposal.tsx';
import { Searching } from './searching.tsx';

interface OtherProposalsProps {
  readonly answer: Answer<Suggestion>;
  readonly rows: readonly Row[];
  readonly frozen: boolean;
  readonly onAdd: (row: Row) => void;
}

/** The proposals whose `cssPath` is not in the list yet, each with a button that adds it to the form. */
export function OtherProposals({ answer, rows, frozen, onAdd }: OtherProposalsProps): JSX.Element {
  const { t } = useLanguage();
  const taken = new Set(rows.map(({ values }) => values.cssPath.toLowerCase()));

  function list({ pairs, settings: { loadPaths = [] }, problems }: Suggestion): JSX.Element {
    const others = pairs.filter(({ cssPath }) => !taken.has(cssPath.toLowerCase()));
    if (others.length === 0 && problems.length === 0) return <p class="tscss-setup__text">{t('others.none')}</p>;
    return (
      <>
        {others.length > 0 && (
          <ul class="tscss-proposals">
            {others.map((pair) => (
              <Proposal key={pair.cssPath} pair={pair}>
                <Button
                  icon="plus"
                  label={t('others.addNamed', { path: pair.cssPath })}
                  unavailable={frozen}
                  onClick={() => onAdd(proposedRow(pair, loadPaths))}
                >
                  {t('others.add')}
                </Button>
              </Proposal>
            ))}
          </ul>
        )}
        {others.some(({ replaces }) => replaces) && <p class="tscss-setup__text">{t('others.replaces')}</p>}
        {others.length > 0 && loadPaths.length > 0 && (
          <p class="tscss-setup__text">{t('others.loadPaths', { paths: loadPaths.join(', ') })}</p>
        )}
        <Problems problems={problems} />
      </>
    );
  }

  return (
    <section class="tscss-setup tscss-setup--others" aria-label={t('others.title')}>
      <Awaited answer={answer} waiting={<Searching />}>
        {list}
      </Awaited>
    </section>
  );
}
