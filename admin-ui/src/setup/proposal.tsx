import type { ComponentChildren, JSX } from 'preact';
import type { SuggestedPair } from '../../../src/shared/types/suggestion.ts';
import { useLanguage } from '../language.tsx';

/** One proposed stylesheet: its source, why it is proposed, and where it would load. */
export function Proposal({ pair, children }: { pair: SuggestedPair; children?: ComponentChildren }): JSX.Element {
  const { t } = useLanguage();
  return (
    <li class="tscss-proposal">
      <dl class="tscss-proposal__facts">
        <div>
          <dt>{t('proposal.stylesheet')}</dt>
          <dd>
            <code class="tscss-proposal__target">{pair.cssPath}</code> {t('proposal.from')} <code>{pair.scssPath}</code>{' '}
            {pair.guess && <span class="tscss-badge tscss-badge--warning">{t('proposal.guess')}</span>}
          </dd>
          <dd class="tscss-proposal__reason">{pair.reason}</dd>
        </div>
        <div>
          <dt>{t('proposal.where')}</dt>
          <dd>{t(`proposal.${pair.context}`)}</dd>
          {pair.media && <dd class="tscss-proposal__reason">{t('proposal.media', { media: pair.media })}</dd>}
          {pair.direction && <dd class="tscss-proposal__reason">{t('proposal.rtl')}</dd>}
        </div>
      </dl>
      {children}
    </li>
  );
}
