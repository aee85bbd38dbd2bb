import type { JSX } from 'preact';
import type { SiteWarning } from '../../../src/shared/types/index.ts';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { hrefOfLook } from '../route.ts';

/** Warnings about the site as a whole, each with its cure. */
export function SiteWarnings({ warnings }: { warnings: readonly SiteWarning[] }): JSX.Element {
  const { t } = useLanguage();
  return (
    <>
      {warnings.map(({ code, message, params, advice }) => (
        <Notice key={message} tone="warning">
          <strong>{t('warnings.label')}</strong> {message} {advice?.message}{' '}
          {code === 'LOOK_FAILED' && <LookLink name={String(params?.name)} />}
        </Notice>
      ))}
    </>
  );
}

function LookLink({ name }: { name: string }): JSX.Element {
  const { t } = useLanguage();
  return (
    <a class="tscss-notice__link" href={hrefOfLook(name)}>
      {t('looks.show', { name })}
    </a>
  );
}
