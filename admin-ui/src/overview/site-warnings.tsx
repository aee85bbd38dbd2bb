import type { JSX } from 'preact';
import type { SiteWarning } from '../../../src/shared/types/index.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';

/** Warnings about the site as a whole, each with its cure. */
export function SiteWarnings({ warnings }: { warnings: readonly SiteWarning[] }): JSX.Element {
  const { t } = useLanguage();
  return (
    <>
      {warnings.map(({ message, advice }) => (
        <Notice key={message} icon="warning" tone="warning">
          <strong>{t('warnings.label')}</strong> {message} {advice?.message}
        </Notice>
      ))}
    </>
  );
}
