import type { JSX } from 'preact';
import type { Diagnostic, PairStatus } from '../../../src/shared/types.ts';
import { Advice } from '../controls/advice.tsx';
import { Excerpt } from '../controls/excerpt.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';

/** The error of each pair whose last compile failed. Shows nothing when there is none. */
export function ErrorPanel({ pairs }: { pairs: readonly PairStatus[] }): JSX.Element | null {
  const { t } = useLanguage();
  if (!pairs.some(({ error }) => error)) return null;
  return (
    <section class="tscss-errors" aria-labelledby="tscss-errors">
      <h2 class="tscss-errors__title" id="tscss-errors">
        <Icon name="error" />
        {t('error.title')}
      </h2>
      {pairs.map((pair) => pair.error && <PairError key={pair.cssPath} pair={pair} error={pair.error} />)}
    </section>
  );
}

function PairError({ pair, error }: { pair: PairStatus; error: Diagnostic }): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-errors__item">
      <p class="tscss-errors__message">{error.message}</p>
      <Excerpt diagnostic={error} />
      <Advice diagnostic={error} />
      <p class="tscss-errors__effect">{t(pair.build ? 'error.kept' : 'error.unbuilt', { path: pair.cssPath })}</p>
    </div>
  );
}
