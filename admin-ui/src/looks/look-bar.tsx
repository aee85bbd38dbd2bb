import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { focusTitle } from '../controls/focus.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';

interface LookBarProps {
  readonly form: DesignForm;
  /** Whether the preview shows the site's design for a moment, instead of the look. */
  readonly comparing: boolean;
  readonly onCompare: (comparing: boolean) => void;
}

/** Says that edits go into a look and not into the site, and leads back. */
export function LookBar({ form, comparing, onCompare }: LookBarProps): JSX.Element | null {
  const { t } = useLanguage();
  const title = useRef<HTMLParagraphElement>(null);
  const { look, looks, saving } = form;
  const listed = looks.list?.find(({ name }) => name === look?.name);
  const effect = looks.list && !listed ? 'gone' : listed?.state === 'active' ? 'active' : 'quiet';

  // The button that has made the look is gone, and has taken the focus with it.
  useLayoutEffect(() => {
    if (document.activeElement === document.body) title.current?.focus();
  }, [look?.name, effect === 'gone']);

  if (!look) return null;

  function close(): void {
    form.open(null);
    focusTitle();
  }

  return (
    <div class="tscss-look-bar">
      <p ref={title} id="tscss-look-bar" tabIndex={-1}>
        <strong>{t('looks.editing', { name: look.name })}</strong>{' '}
        <span aria-live="polite">{t(`looks.editing.${effect}`)}</span>
      </p>
      <div class="tscss-actions">
        {effect === 'gone' && (
          <Button busy={saving} onClick={form.save}>
            {t('looks.remake')}
          </Button>
        )}
        <Button onClick={() => onCompare(!comparing)}>{t(comparing ? 'looks.compare.end' : 'looks.compare')}</Button>
        <Button icon="close" unavailable={saving} onClick={close}>
          {t('looks.close')}
        </Button>
      </div>
    </div>
  );
}
