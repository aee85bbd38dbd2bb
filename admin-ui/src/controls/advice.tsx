import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { useLanguage } from '../language.tsx';

/** What to do about a diagnostic, if it says. */
export function Advice({ diagnostic: { advice } }: { diagnostic: Diagnostic }): JSX.Element | null {
  const { t } = useLanguage();
  if (!advice) return null;
  return (
    <span class="tscss-advice">
      <strong>{t('advice.label')}</strong> {advice.message}
    </span>
  );
}
