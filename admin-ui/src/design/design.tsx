import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useAnswer } from '../answer.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Intro } from '../controls/intro.tsx';
import { Segments } from '../controls/segments.tsx';
import { CustomScss } from '../custom/custom-scss.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { ErrorPanel } from '../overview/error-panel.tsx';
import { PreviewPane } from '../preview/preview-pane.tsx';
import type { Theme } from '../theme.ts';
import type { DesignForm } from './form.ts';

const PARTS = ['tokens', 'custom'] as const;

/** The view in which a theme's values and custom SCSS are changed, previewed and published. */
export function DesignView({
  theme,
  compile,
  form,
}: {
  theme: Theme;
  compile: Compile;
  form: DesignForm;
}): JSX.Element {
  const { t } = useLanguage();
  const [part, setPart] = useState<(typeof PARTS)[number]>('tokens');
  const listing = useAnswer(() => api.tokens(''), 'tokens', theme.state);
  const { unsaved, saving } = form;

  return (
    <>
      <Intro title={t('view.design')} lead={t('design.lead')} />
      <ErrorPanel theme={theme} compile={compile} />
      <div class="tscss-toolbar">
        <Segments
          name="tscss-design-part"
          label={t('design.part')}
          options={PARTS.map((value) => ({ value, label: t(`design.${value}`) }))}
          value={part}
          onChange={setPart}
        />
        <div class="tscss-toolbar__actions">
          {unsaved > 0 && <p class="tscss-toolbar__count">{t('design.unsaved', { count: unsaved })}</p>}
          <Button kind="quiet" unavailable={saving || unsaved === 0} onClick={form.discard}>
            {t('pairs.discard')}
          </Button>
          <Button kind="primary" busy={saving} unavailable={unsaved === 0} onClick={form.save}>
            {t('design.save')}
          </Button>
        </div>
      </div>
      <div class="tscss-workbench">
        <div class="tscss-workbench__list">{part === 'custom' && <CustomScss theme={theme} form={form} />}</div>
        <PreviewPane theme={theme} form={form} tokens={listing.value?.tokens ?? []} onPick={() => setPart('tokens')} />
      </div>
    </>
  );
}
