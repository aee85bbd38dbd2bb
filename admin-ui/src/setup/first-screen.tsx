import type { JSX } from 'preact';
import type { Suggestion } from '../../../src/shared/types/suggestion.ts';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import type { Answer } from '../query.ts';
import type { Theme } from '../theme.ts';
import { Problems } from './problems.tsx';
import { Recommendation } from './recommendation.tsx';
import { Searching } from './searching.tsx';

interface FirstScreenProps {
  readonly theme: Theme;
  readonly answer: Answer<Suggestion>;
  /** Called when the control that had the focus goes away. */
  readonly onLeave: () => void;
}

/** Stands in for an empty list of pairs, and offers to set the theme up. */
export function FirstScreen({ theme, answer, onLeave }: FirstScreenProps): JSX.Element {
  const { t } = useLanguage();
  const { value, refusal } = answer;
  if (theme.state.locked.pairs) {
    return (
      <div class="tscss-setup">
        <Blank icon="lock" title={t('setup.locked')} text={t('setup.locked.hint')} />
      </div>
    );
  }
  if (value?.pairs.some(({ recommended }) => recommended)) {
    return <Recommendation theme={theme} suggestion={value} onDone={onLeave} />;
  }
  if (!value && !refusal) {
    return (
      <div class="tscss-setup">
        <Blank icon="search" title={t('setup.searching')} text={t('setup.searching.hint')} />
        <Searching />
      </div>
    );
  }
  const why = value?.pairs.length ? 'unsure' : value?.problems.length ? 'problems' : 'hint';
  return (
    <div class="tscss-setup">
      {refusal ? (
        <div role="alert">
          <Blank icon="error" title={t('setup.failed')} text={refusal.message} />
        </div>
      ) : (
        <Blank icon="file" title={t('setup.none')} text={t(`setup.none.${why}`)} />
      )}
      <Problems problems={value?.problems ?? []} />
      <div class="tscss-setup__action tscss-setup__action--centred">
        <Button
          icon="search"
          onClick={() => {
            answer.retry();
            onLeave();
          }}
        >
          {t('setup.again')}
        </Button>
      </div>
    </div>
  );
}
