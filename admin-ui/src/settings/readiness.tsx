import type { JSX } from 'preact';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { useLanguage } from '../language.tsx';

const VERDICTS = ['ready', 'theme', 'library', 'both'] as const;

/** Which stylesheets could move to Sass 2, and what keeps the others on Sass 1. */
export function Readiness({ pairs }: { pairs: readonly PairStatus[] }): JSX.Element {
  const { t } = useLanguage();
  return (
    <>
      {VERDICTS.map((verdict) => {
        const paths = pairs.filter(({ sass2 }) => sass2 === verdict).map(({ cssPath }) => cssPath);
        return (
          paths.length > 0 && (
            <p key={verdict} class="tscss-setting__hint">
              <strong>{t(`pair.sass2.${verdict}`)}</strong> {paths.join(', ')}
            </p>
          )
        );
      })}
    </>
  );
}
