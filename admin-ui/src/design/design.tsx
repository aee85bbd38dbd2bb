import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { DESIGN_NAMES } from '../../../src/shared/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Awaited } from '../controls/awaited.tsx';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Intro } from '../controls/intro.tsx';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Segments } from '../controls/segments.tsx';
import { CustomScss } from '../custom/custom-scss.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { ErrorPanel } from '../overview/error-panel.tsx';
import { PreviewPane } from '../preview/preview-pane.tsx';
import type { Theme } from '../theme.ts';
import { CustomConflicts } from './custom-conflicts.tsx';
import type { DesignForm } from './form.ts';
import { useListing } from './listing.ts';
import { refusedFields } from './objection.ts';
import { SearchField } from './search-field.tsx';
import { TokenGroups } from './token-groups.tsx';

const PARTS = ['tokens', 'custom'] as const;
const NO_TOKENS: readonly Token[] = [];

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
  const [part, setPart] = useState<(typeof PARTS)[number]>(() =>
    Object.keys(form.changes).join() === 'customScss' ? 'custom' : 'tokens',
  );
  const [search, setSearch] = useState('');
  const [picked, setPicked] = useState<readonly Token[]>([]);
  const focus = useFocusAfterRender();
  const listing = useListing(theme, search);
  const { locked } = theme.state;
  const { unsaved, saving } = form;
  const [refusals, setRefusals] = useState(0);

  // After a refused save, the first marked field is brought into view, in whichever part it is.
  useEffect(() => {
    const fields = refusedFields(form);
    if (refusals === 0 || fields.length === 0) return;
    setPart(fields.every((field) => field.startsWith('customScss.')) ? 'custom' : 'tokens');
    focus('.tscss-workbench__list :is([aria-invalid="true"], .tscss-conflict textarea)');
  }, [refusals]);

  async function save(): Promise<void> {
    if (!(await form.save())) setRefusals((count) => count + 1);
  }

  function showPicked(tokens: readonly Token[]): void {
    setPicked(tokens);
    if (tokens.length === 0) return;
    setPart('tokens');
    focus('#tscss-picked input[id]');
  }

  function closePicked(): void {
    setPicked([]);
    focus('.tscss-search input');
  }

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
        {DESIGN_NAMES.some((name) => !locked[name]) && (
          <div class="tscss-toolbar__actions">
            {unsaved > 0 && <p class="tscss-toolbar__count">{t('design.unsaved', { count: unsaved })}</p>}
            <Button kind="quiet" unavailable={saving || unsaved === 0} onClick={form.discard}>
              {t('pairs.discard')}
            </Button>
            <Button kind="primary" busy={saving} unavailable={unsaved === 0} onClick={save}>
              {t('design.save')}
            </Button>
          </div>
        )}
      </div>
      <div class="tscss-workbench">
        <div class="tscss-workbench__list">
          {part === 'tokens' ? (
            <>
              <SearchField text={search} onChange={setSearch} />
              {locked.overrides && <LockNotice source={locked.overrides} />}
              <Awaited answer={listing}>
                {(value) => (
                  <TokenGroups theme={theme} form={form} listing={value} picked={picked} onClosePicked={closePicked} />
                )}
              </Awaited>
            </>
          ) : (
            <>
              <CustomConflicts form={form} />
              <CustomScss theme={theme} form={form} />
            </>
          )}
        </div>
        <PreviewPane theme={theme} form={form} tokens={listing.value?.tokens ?? NO_TOKENS} onPick={showPicked} />
      </div>
    </>
  );
}
