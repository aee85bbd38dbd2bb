import type { JSX } from 'preact';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';

/** The custom SCSS that another admin has saved meanwhile, in a field from which it can be copied. */
export function CustomConflicts({ form }: { form: DesignForm }): JSX.Element {
  const { t } = useLanguage();
  return (
    <>
      {Object.keys(form.changes.customScss ?? {}).map((path) => {
        const theirs = form.conflicts[`customScss.${path}`];
        if (theirs === undefined) return null;
        return (
          <Notice key={path} tone="warning">
            <label class="tscss-conflict">
              {t('design.conflict.custom', { path })}
              <textarea class="tscss-input tscss-input--code" rows={6} value={theirs ?? ''} readOnly />
            </label>
          </Notice>
        );
      })}
    </>
  );
}
