import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { Awaited } from '../controls/awaited.tsx';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { historyApi } from './api.ts';
import { Summaries } from './summaries.tsx';

interface RestoreOfferProps {
  readonly cssPath: string;
  readonly buildId: number;
  readonly unavailable: boolean;
  readonly onRestore: (withValues: boolean) => void;
}

/** Asks whether the values that a build was made with should come back with its CSS, and says what else that would change. */
export function RestoreOffer({ cssPath, buildId, unavailable, onRestore }: RestoreOfferProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-offer-${useId()}`;
  const plan = useQuery(() => historyApi.planRestore(cssPath, buildId), `${buildId}`);
  return (
    <fieldset class="tscss-offer" aria-labelledby={id}>
      <p id={id}>{t('history.offer')}</p>
      <div class="tscss-offer__plan" aria-live="polite">
        <Awaited answer={plan}>
          {({ changes, otherPairs }) => (
            <>
              <Summaries changes={changes} />
              {otherPairs.length > 0 && <p>{t('history.otherPairs', { paths: otherPairs.join(', ') })}</p>}
            </>
          )}
        </Awaited>
      </div>
      <Button kind="primary" unavailable={unavailable || !plan.value} onClick={() => onRestore(true)}>
        {t('history.withValues')}
      </Button>
      <Button unavailable={unavailable} onClick={() => onRestore(false)}>
        {t('history.cssOnly')}
      </Button>
    </fieldset>
  );
}
