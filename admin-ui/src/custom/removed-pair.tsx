import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';

/** Custom SCSS whose pair was removed. It is kept until the admin removes it, and can be copied to another pair. */
export function RemovedPair({
  theme,
  form,
  cssPath,
}: {
  theme: Theme;
  form: DesignForm;
  cssPath: string;
}): JSX.Element {
  const { t } = useLanguage();
  const { locked } = theme.state;
  const saved = form.saved.customScss[cssPath] ?? null;
  const text = form.valueOf('customScss', cssPath);
  const removed = text === undefined;
  const label = t('custom.label', { path: cssPath });
  return (
    <section class="tscss-card tscss-custom__card" aria-label={label}>
      <Notice icon={removed ? 'trash' : 'warning'} tone={removed ? 'neutral' : 'warning'}>
        {t(removed ? 'custom.leftover.removed' : 'custom.leftover', { path: cssPath })}
      </Notice>
      {!removed && <textarea class="tscss-custom__text" aria-label={label} rows={6} readOnly value={text} />}
      {locked.customScss ? (
        <LockNotice source={locked.customScss} />
      ) : (
        <div>
          <Button
            icon={removed ? 'undo' : 'trash'}
            onClick={() => form.edit('customScss', cssPath, removed ? saved : null)}
          >
            {t(removed ? 'custom.keep' : 'custom.remove')}
          </Button>
        </div>
      )}
    </section>
  );
}
