import type { ComponentChildren, JSX } from 'preact';
import type { Diagnostic, PairStatus } from '../../../src/shared/types/index.ts';
import { Advice } from '../controls/advice.tsx';
import { Excerpt } from '../controls/excerpt.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import type { Compile } from './compile.ts';
import { Remedy } from './remedy.tsx';

interface PairErrorProps {
  readonly pair: PairStatus;
  readonly error: Diagnostic;
  readonly children: ComponentChildren;
}

/** The error of each pair whose last compile failed. Shows nothing when there is none. */
export function ErrorPanel({ theme, compile }: { theme: Theme; compile: Compile }): JSX.Element | null {
  const { pairs } = theme.state;
  const { t } = useLanguage();
  if (!pairs.some(({ error }) => error)) return null;
  return (
    <section class="tscss-errors" aria-labelledby="tscss-errors">
      <h2 class="tscss-errors__title" id="tscss-errors">
        <Icon name="error" />
        {t('error.title')}
      </h2>
      {pairs.map(
        (pair) =>
          pair.error && (
            <PairError key={pair.cssPath} pair={pair} error={pair.error}>
              <Remedy diagnostic={pair.error} theme={theme} compile={compile} />
            </PairError>
          ),
      )}
    </section>
  );
}

function PairError({ pair, error, children }: PairErrorProps): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-errors__item">
      <p class="tscss-errors__message">{error.message}</p>
      <Excerpt diagnostic={error} />
      <Advice diagnostic={error} />
      {children}
      <p class="tscss-errors__effect">{t(pair.build ? 'error.kept' : 'error.unbuilt', { path: pair.cssPath })}</p>
    </div>
  );
}
