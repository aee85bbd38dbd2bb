import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';

interface RestoreOfferProps {
  readonly unavailable: boolean;
  readonly onRestore: (withValues: boolean) => void;
}

/** Asks whether the values that a build was made with should come back with its CSS. */
export function RestoreOffer({ unavailable, onRestore }: RestoreOfferProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-offer-${useId()}`;
  return (
    <fieldset class="tscss-offer" aria-labelledby={id}>
      <p id={id}>{t('history.offer')}</p>
      <Button kind="primary" unavailable={unavailable} onClick={() => onRestore(true)}>
        {t('history.withValues')}
      </Button>
      <Button unavailable={unavailable} onClick={() => onRestore(false)}>
        {t('history.cssOnly')}
      </Button>
    </fieldset>
  );
}
