import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { Notice } from '../controls/notice.tsx';
import { Segments } from '../controls/segments.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Finding } from '../pick/element-tokens.ts';
import { Misses } from '../pick/misses.tsx';
import { PICK_BUTTON, usePicking } from '../pick/pick.ts';
import { PickLayer } from '../pick/pick-layer.tsx';
import type { Theme } from '../theme.ts';
import { AddressField } from './address-field.tsx';
import { weakInTokens } from './contrast.ts';
import { ContrastHint } from './contrast-hint.tsx';
import { DraftDiffs } from './draft-diffs.tsx';
import type { Frame } from './frame.ts';
import { useShowing, type Wanted } from './showing.ts';
import { SiteFrame } from './site-frame.tsx';
import { useTrace } from './trace.ts';
import type { Trial } from './trial.ts';
import { TrialNotices } from './trial-notices.tsx';

interface PreviewPaneProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly frame: Frame;
  readonly trial: Trial;
  /** The theme's tokens, for Pick, and for the contrast hint where the site cannot be framed. */
  readonly tokens: readonly Token[];
  /** Whether the site's own design is shown for a moment, instead of the draft. */
  readonly comparing: boolean;
  readonly onPick: (finding: Finding) => void;
}

const MODES = ['page', 'diff'] as const;
const DEVICES = ['phone', 'tablet', 'desktop'] as const;
const WIDTHS = { phone: 375, tablet: 768, desktop: 1280 };
const ICONS = { picking: 'search', running: 'spinner', draft: 'pencil', published: 'check' } as const;

/** The draft as the site would look, or as a diff of its CSS where the site cannot show it. */
export function PreviewPane({ theme, form, frame, trial, tokens, comparing, onPick }: PreviewPaneProps): JSX.Element {
  const { t } = useLanguage();
  const { pairs, siteUrl } = theme.state;
  const [chosen, setChosen] = useState<(typeof MODES)[number]>('page');
  const [device, setDevice] = useState<(typeof DEVICES)[number]>(innerWidth < WIDTHS.tablet ? 'phone' : 'desktop');
  const { page, framing } = frame;
  const mode = framing === 'possible' ? chosen : 'diff';
  const { compiled, unchecked } = trial;
  const tracing = useTrace(theme, mode === 'page' && tokens.some(({ kind }) => kind === 'color'));
  const picking = usePicking(mode === 'page' ? page : null, tracing.load, tokens, onPick);

  const draft: Wanted = {
    sheets: (unchecked ?? compiled)?.previews,
    typed: (unchecked ?? compiled)?.typed ?? null,
    isUnchecked: unchecked !== null,
    earlier: compiled?.earlier,
    changes: form.changes,
  };
  const wanted = picking.trace || comparing ? { sheets: picking.trace?.sheets, typed: null, changes: {} } : draft;
  const { isShown, weak, unseen } = useShowing(page, wanted, tracing, WIDTHS[device]);
  const canPick = picking.trace !== null && isShown;
  const status = statusOf(trial, picking.active, comparing);

  return (
    <section class="tscss-card tscss-preview" aria-labelledby="tscss-preview">
      <div class="tscss-preview__bar">
        <h2 class="tscss-preview__title" id="tscss-preview">
          {t('preview.title')}
        </h2>
        <p class={`tscss-preview__state tscss-preview__state--${status}`} aria-live="polite">
          <Icon name={ICONS[status]} />
          {status === 'draft' && form.look ? t('preview.look', { name: form.look.name }) : t(`preview.${status}`)}
        </p>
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
      <div class="tscss-preview__bar tscss-preview__bar--tools">
        <div class="tscss-preview__location">
          <Button
            kind="quiet"
            icon="home"
            label={t('preview.home')}
            onClick={() => frame.go(new URL(siteUrl, location.href))}
          />
          <AddressField siteUrl={siteUrl} address={frame.address} onGo={frame.go} />
        </div>
        {mode === 'page' && (
          <>
            <Segments
              name="tscss-preview-width"
              label={t('preview.width')}
              options={DEVICES.map((value) => ({ value, label: t(`preview.${value}`) }))}
              value={device}
              onChange={setDevice}
            />
            <Button
              id={PICK_BUTTON}
              kind={picking.active ? 'primary' : 'plain'}
              icon={picking.active ? 'close' : 'search'}
              unavailable={!page}
              onClick={picking.active ? picking.stop : picking.start}
            >
              {t(picking.active ? 'pick.stop' : 'pick.start')}
            </Button>
          </>
        )}
      </div>
      <div class="tscss-preview__notices" aria-live="polite">
        {framing !== 'possible' && <Notice icon="missing">{t(`preview.${framing}`)}</Notice>}
        <TrialNotices trial={trial} pairCount={pairs.length} unseen={framing === 'possible' ? unseen : null} />
        <ContrastHint weak={!compiled ? [] : framing === 'possible' ? weak : weakInTokens(tokens, compiled.changes)} />
        {picking.active && (
          <Notice icon={canPick ? 'search' : 'spinner'}>
            <span id="tscss-pick-help">{t(canPick ? 'pick.help' : 'pick.preparing')}</span>
          </Notice>
        )}
        {(picking.problem || picking.misses.length > 0) && (
          <Notice tone="warning">
            {picking.problem}
            <Misses misses={picking.misses} />
          </Notice>
        )}
      </div>
      <SiteFrame frame={frame} width={WIDTHS[device]} hidden={mode !== 'page'}>
        {(scale) =>
          picking.active && page && <PickLayer page={page} scale={scale} ready={canPick} onChoose={picking.choose} />
        }
      </SiteFrame>
      {mode === 'diff' && <DraftDiffs previews={compiled?.previews ?? []} />}
    </section>
  );
}

/** What the preview is showing. */
function statusOf({ running, compiled }: Trial, isPicking: boolean, isComparing: boolean): keyof typeof ICONS {
  if (isPicking) return 'picking';
  if (isComparing) return 'published';
  if (running) return 'running';
  return compiled ? 'draft' : 'published';
}
