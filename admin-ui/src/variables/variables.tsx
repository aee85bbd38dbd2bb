import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited } from '../controls/awaited.tsx';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Icon } from '../controls/icon.tsx';
import { Intro } from '../controls/intro.tsx';
import { LockNotice } from '../controls/lock-notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { ErrorPanel } from '../overview/error-panel.tsx';
import { PreviewPane } from '../preview/preview-pane.tsx';
import type { Theme } from '../theme.ts';
import type { VariableForm } from './form.ts';
import { useListing } from './listing.ts';
import { VariableList } from './variable-list.tsx';

/** The view in which variables are found, changed, previewed and published. */
export function Variables({
  theme,
  compile,
  form,
}: {
  theme: Theme;
  compile: Compile;
  form: VariableForm;
}): JSX.Element {
  const { t } = useLanguage();
  const focus = useFocusAfterRender();
  const [search, setSearch] = useState('');
  const listing = useListing(theme, form, search);
  const lock = theme.state.locked.variables;
  const { unsaved, saving } = form;

  async function save(): Promise<void> {
    if (!(await form.save())) focus('.tscss-variable [aria-invalid]');
  }

  return (
    <>
      <Intro title={t('view.variables')} lead={t('variables.lead')} />
      <ErrorPanel theme={theme} compile={compile} />
      <div class="tscss-toolbar">
        <div class="tscss-search">
          <Icon name="search" />
          <input
            class="tscss-input"
            type="search"
            value={search}
            maxLength={100}
            aria-label={t('variables.search')}
            placeholder={t('variables.searchHint')}
            autocomplete="off"
            autocapitalize="off"
            spellcheck={false}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        </div>
        {lock ? (
          <LockNotice source={lock} />
        ) : (
          <div class="tscss-toolbar__actions">
            {unsaved > 0 && <p class="tscss-toolbar__count">{t('variables.unsaved', { count: unsaved })}</p>}
            <Button kind="quiet" unavailable={saving || unsaved === 0} onClick={form.discard}>
              {t('pairs.discard')}
            </Button>
            <Button kind="primary" busy={saving} unavailable={unsaved === 0} onClick={save}>
              {t('variables.save')}
            </Button>
          </div>
        )}
      </div>
      <div class="tscss-workbench">
        <div class="tscss-workbench__list">
          <Awaited answer={listing}>
            {(value) => <VariableList listing={value} form={form} locked={Boolean(lock)} />}
          </Awaited>
        </div>
        <PreviewPane theme={theme} form={form} />
      </div>
    </>
  );
}
