import type { JSX } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { Review, useReview } from '../effects/review.tsx';
import { useLanguage } from '../language.tsx';
import { historyApi, type Restored } from './api.ts';

interface RestoreOfferProps {
  readonly cssPath: string;
  readonly buildId: number;
  readonly unavailable: boolean;
  /** Without `send`, only the CSS is restored. */
  readonly onRestore: (send?: () => Promise<Restored>) => void;
}

/** Asks whether the values that a build was made with should come back with its CSS, and says what that would change. */
export function RestoreOffer({ cssPath, buildId, unavailable, onRestore }: RestoreOfferProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-offer-${useId()}`;
  const { plan, apply } = useReview(historyApi.restore(cssPath, buildId, true));
  const offer = useRef<HTMLFieldSetElement>(null);
  // It opens below its button and grows when the plan arrives, so its own buttons may lie beyond the window's edge.
  useEffect(() => {
    offer.current?.scrollIntoView({ block: 'nearest' });
  }, [plan.value]);
  return (
    <fieldset ref={offer} class="tscss-offer" aria-labelledby={id}>
      <p id={id}>{t('history.offer')}</p>
      <p>{t('effects.withValues')}</p>
      <Review plan={plan} />
      <Button kind="primary" unavailable={unavailable} onClick={() => onRestore(apply)}>
        {t('history.withValues')}
      </Button>
      <Button unavailable={unavailable} onClick={() => onRestore()}>
        {t('history.cssOnly')}
      </Button>
    </fieldset>
  );
}
