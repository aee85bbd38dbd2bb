import type { JSX } from 'preact';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { Advice } from '../controls/advice.tsx';
import { Excerpt } from '../controls/excerpt.tsx';
import { Icon } from '../controls/icon.tsx';
import { errorKey } from '../format.ts';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import type { Compile } from './compile.ts';
import { Remedy } from './remedy.tsx';

/** Each error of the last compiles, once, with the pairs that it stops. Shows nothing when there is none. */
export function ErrorPanel({ theme, compile }: { theme: Theme; compile: Compile }): JSX.Element | null {
  const { pairs } = theme.state;
  const { t } = useLanguage();
  const errors = new Map(pairs.flatMap(({ error }) => (error ? [[errorKey(error), error]] : [])));
  if (errors.size === 0) return null;
  return (
    <section class="tscss-errors" aria-labelledby="tscss-errors">
      <h2 class="tscss-errors__title" id="tscss-errors">
        <Icon name="error" />
        {t('error.title')}
      </h2>
      {[...errors].map(([key, diagnostic]) => (
        <div key={key} class="tscss-errors__item">
          <p class="tscss-errors__message">{diagnostic.message}</p>
          <Excerpt diagnostic={diagnostic} />
          <Advice diagnostic={diagnostic} />
          <Remedy diagnostic={diagnostic} theme={theme} compile={compile} />
          <Consequence pairs={pairs.filter(({ error }) => error && errorKey(error) === key)} />
        </div>
      ))}
    </section>
  );
}

/** What visitors get while these pairs fail. */
function Consequence({ pairs }: { pairs: readonly PairStatus[] }): JSX.Element {
  const { t, language } = useLanguage();
  const sentences = (['kept', 'unbuilt'] as const).flatMap((fate) => {
    const paths = pairs.filter(({ build }) => fate === (build ? 'kept' : 'unbuilt')).map(({ cssPath }) => cssPath);
    const path = new Intl.ListFormat(language).format(paths);
    return paths.length === 0 ? [] : t(paths.length === 1 ? `error.${fate}` : `error.${fate}.many`, { path });
  });
  return <p class="tscss-errors__effect">{sentences.join(' ')}</p>;
}
