import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Preview, Token } from '../../../src/shared/types.ts';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { Notice } from '../controls/notice.tsx';
import { Segments } from '../controls/segments.tsx';
import type { DesignForm } from '../design/form.ts';
import { DiffView } from '../diff/diff-view.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { type Framing, SiteFrame } from './site-frame.tsx';
import { useTrial } from './trial.ts';

interface PreviewPaneProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly tokens: readonly Token[];
  readonly onPick: (tokens: readonly Token[]) => void;
}

const MODES = ['page', 'diff'] as const;

/** The draft as the site would look, or as a diff of its CSS where the site cannot show it. */
export function PreviewPane({ theme, form }: PreviewPaneProps): JSX.Element {
  const { t } = useLanguage();
  const { previews, running, problem } = useTrial(theme, form);
  const [chosen, setChosen] = useState<(typeof MODES)[number]>('page');
  const [framing, setFraming] = useState<Framing>('possible');
  const [visit, setVisit] = useState(0);
  const { pairs, siteUrl } = theme.state;
  const mode = framing === 'possible' ? chosen : 'diff';
  const showing = running ? 'running' : previews ? 'draft' : 'published';
  const broken = previews ? pairs.filter((pair) => !previews.some(({ cssPath }) => cssPath === pair.cssPath)) : [];

  return (
    <section class="tscss-card tscss-preview" aria-labelledby="tscss-preview">
      <div class="tscss-preview__bar">
        <h2 class="tscss-preview__title" id="tscss-preview">
          {t('preview.title')}
        </h2>
        <p class={`tscss-preview__state tscss-preview__state--${showing}`} aria-live="polite">
          <Icon name={running ? 'spinner' : previews ? 'pencil' : 'check'} />
          {t(`preview.${showing}`)}
        </p>
        <div class="tscss-preview__controls">
          <Button kind="quiet" icon="home" label={t('preview.home')} onClick={() => setVisit(visit + 1)} />
          {framing === 'possible' && (
            <Segments
              name="tscss-preview-mode"
              label={t('preview.mode')}
              options={MODES.map((value) => ({ value, label: t(`preview.${value}`) }))}
              value={mode}
              onChange={setChosen}
            />
          )}
        </div>
      </div>
      <div aria-live="polite">
        {framing !== 'possible' && <Notice icon="missing">{t(`preview.${framing}`)}</Notice>}
        {problem && (
          <Notice icon="warning" tone="warning">
            {problem}
          </Notice>
        )}
        {broken.map(({ cssPath }) => (
          <Notice key={cssPath} icon="warning" tone="warning">
            {t('preview.broken', { path: cssPath })}
          </Notice>
        ))}
      </div>
      <SiteFrame
        key={visit}
        siteUrl={siteUrl}
        urls={pairs.map(({ url }) => url)}
        previews={previews}
        hidden={mode !== 'page'}
        onLoad={setFraming}
      />
      {mode === 'diff' && <DraftDiffs previews={previews ?? []} />}
    </section>
  );
}

function DraftDiffs({ previews }: { previews: readonly Preview[] }): JSX.Element {
  const { t } = useLanguage();
  const changed = previews.filter(({ diff }) => diff.total > 0 || diff.reordered);
  if (changed.length === 0) return <Blank icon="braces" title={t('preview.same')} text={t('preview.same.hint')} />;
  return (
    <div class="tscss-preview__diffs">
      {changed.map(({ cssPath, diff }) => (
        <div key={cssPath}>
          <h3>
            <code>{cssPath}</code>
          </h3>
          <DiffView diff={diff} />
        </div>
      ))}
    </div>
  );
}
