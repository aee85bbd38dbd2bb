import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { EntryName } from '../../../src/shared/entries.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { CustomConflicts } from '../custom/conflicts.tsx';
import { CustomScss, useShownPair } from '../custom/custom-scss.tsx';
import { useLanguage } from '../language.tsx';
import { useLeftovers } from '../leftovers/leftovers.ts';
import { LookBar } from '../looks/look-bar.tsx';
import { LookList } from '../looks/look-list.tsx';
import type { Compile } from '../overview/compile.ts';
import { ErrorPanel } from '../overview/error-panel.tsx';
import { type Finding, NOTHING } from '../pick/element-tokens.ts';
import { useFrame } from '../preview/frame.ts';
import { PreviewPane } from '../preview/preview-pane.tsx';
import { useTrial } from '../preview/trial.ts';
import { leadsToLook } from '../route.ts';
import type { Theme } from '../theme.ts';
import { useListing } from '../tokens/listing.ts';
import { TokenList } from '../tokens/token-list.tsx';
import { useUploads } from '../uploads/uploads.ts';
import type { DesignForm } from './form.ts';
import { refusedFields } from './objection.ts';
import { Reach } from './reach.tsx';
import { type Part, Toolbar } from './toolbar.tsx';

/** What the Design view is given. */
export interface WorkbenchProps {
  readonly theme: Theme;
  readonly compile: Compile;
  readonly form: DesignForm;
}

const NO_TOKENS: readonly Token[] = [];

/** Where a theme's values and custom SCSS are changed, previewed and published. */
export function Workbench({ theme, compile, form }: WorkbenchProps): JSX.Element {
  const { state } = theme;
  const [chosenPart, setPart] = useState<Part>(() => firstPart(form));
  const [search, setSearch] = useState('');
  const [picked, setPicked] = useState(NOTHING);
  const [comparing, setComparing] = useState(false);
  const [refusals, setRefusals] = useState(0);
  const [shownPair, showPair] = useShownPair(theme, form);
  const focus = useFocusAfterRender();
  const frame = useFrame(theme);
  const trial = useTrial(theme, form, frame.linked);
  const listing = useListing(theme, form, trial, search, picked, frame.page);
  const leftovers = useLeftovers(theme, form, trial, listing.value);
  const uploads = useUploads(theme, form);
  const isOffered = { tokens: true, custom: state.role === 'admin', looks: Boolean(form.looks.list?.length) };
  const parts = (['tokens', 'custom', 'looks'] as const).filter((one) => isOffered[one]);
  const part = isOffered[chosenPart] ? chosenPart : 'tokens';

  useEffect(() => void form.looks.refresh(), [state]);
  useEffect(() => setComparing(false), [JSON.stringify(form.changes), form.look?.name]);

  // After a refused save, the first marked field is brought into view, in whichever part it is.
  useEffect(() => {
    const fields = refusedFields(form);
    if (refusals === 0 || fields.length === 0) return;
    setPart(fields.every((field) => field.startsWith('customScss.')) ? 'custom' : 'tokens');
    const failing = state.pairs.filter(({ cssPath }) => fields.includes(`customScss.${cssPath}`));
    if (failing[0] && !failing.some((pair) => pair === shownPair)) showPair(failing[0].cssPath);
    focus('.tscss-workbench__list :is([aria-invalid="true"], .tscss-conflict textarea)');
  }, [refusals]);

  const showRefusal = (): void => setRefusals((count) => count + 1);

  function isVisible({ setting, key }: EntryName): boolean {
    if (setting !== 'customScss') return part !== 'custom';
    return part === 'custom' && (key === shownPair?.cssPath || !state.pairs.some(({ cssPath }) => cssPath === key));
  }

  function showPicked(finding: Finding): void {
    setPicked(finding);
    setPart('tokens');
    focus(finding.tokens.length > 0 ? '#tscss-picked :is(input, select)[id]' : '.tscss-search input');
  }

  function showOpened(): void {
    setPart('tokens');
    focus('#tscss-look-bar');
  }

  return (
    <>
      {state.role === 'admin' ? <ErrorPanel theme={theme} compile={compile} /> : <ErrorsForDesigner theme={theme} />}
      <Toolbar
        theme={theme}
        form={form}
        parts={parts}
        part={part}
        isVisible={isVisible}
        onPart={setPart}
        onSave={async () => (await form.save()) || showRefusal()}
        onRefused={showRefusal}
      />
      <Reach theme={theme} form={form} />
      <LookBar form={form} comparing={comparing} onCompare={setComparing} />
      <div class="tscss-workbench">
        <div class="tscss-workbench__list">
          {part === 'tokens' && (
            <TokenList
              context={{ theme, form, compiled: trial.compiled, leftovers, uploads }}
              listing={listing}
              search={search}
              picked={picked}
              onSearch={setSearch}
              onClosePicked={() => showPicked(NOTHING)}
            />
          )}
          {part === 'custom' && (
            <>
              <CustomConflicts form={form} />
              <CustomScss theme={theme} form={form} compiled={trial.compiled} pair={shownPair} onShow={showPair} />
            </>
          )}
          {part === 'looks' && <LookList theme={theme} form={form} onOpened={showOpened} />}
        </div>
        <PreviewPane
          theme={theme}
          form={form}
          frame={frame}
          trial={trial}
          tokens={listing.value?.tokens ?? NO_TOKENS}
          comparing={comparing}
          onPick={showPicked}
        />
      </div>
    </>
  );
}

function firstPart({ changes }: DesignForm): Part {
  if (leadsToLook()) return 'looks';
  return Object.keys(changes).join() === 'customScss' ? 'custom' : 'tokens';
}

/** A designer can mend neither sources nor settings, so they only learn that a stylesheet is stuck. */
function ErrorsForDesigner({ theme }: { theme: Theme }): JSX.Element | null {
  const { t } = useLanguage();
  const failed = theme.state.pairs.filter(({ error }) => error).map(({ cssPath }) => cssPath);
  if (failed.length === 0) return null;
  return (
    <Notice tone="danger">
      <strong>{t('error.title')}:</strong> {t('design.askAdmin', { paths: failed.join(', ') })}
    </Notice>
  );
}
