import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { LookStatus, ShareLink } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Field, SelectField } from '../controls/field.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { useLanguage } from '../language.tsx';
import type { Looks } from './looks.ts';
import { zonedTime } from './times.ts';

interface ShareDialogProps {
  readonly looks: Looks;
  readonly look: LookStatus;
  readonly onClose: () => void;
}

const DAYS = ['1', '7', '30', '90'];
const LINK = 'tscss-share-link';

/** Makes a link to the site in a look, and withdraws the links that there are. */
export function ShareDialog({ looks, look, onClose }: ShareDialogProps): JSX.Element {
  const { t, language } = useLanguage();
  const { busy, refusal, run } = useAction({ toast: false });
  const focus = useFocusAfterRender();
  const [days, setDays] = useState('7');
  const [link, setLink] = useState<ShareLink>();
  const [status, setStatus] = useState('');
  const { name, shares } = look;
  const url = link && new URL(link.path, location.href).href;

  async function create(): Promise<void> {
    // The list shows a link whose answer was lost, too, so that it can be withdrawn.
    setLink(await api.shareLook(name, Number(days)).finally(() => void looks.refresh()));
    setStatus('');
    focus(`#${LINK}`);
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(url ?? '');
      setStatus(t('share.copied'));
    } catch {
      // Browsers give the clipboard only to pages on HTTPS.
      setStatus(t('share.copyByHand'));
      focus(`#${LINK}`);
    }
  }

  async function withdraw(): Promise<void> {
    await looks.update(() => api.unshareLook(name));
    setLink(undefined);
    setStatus(t('share.withdrawn'));
    focus('dialog [type="submit"]');
  }

  return (
    <Dialog
      title={t('share.title', { name })}
      confirm={t(link ? 'share.copy' : 'share.create')}
      dismiss={t('share.close')}
      busy={busy}
      problem={refusal?.message}
      onConfirm={link ? copy : () => run(create)}
      onClose={onClose}
    >
      <p>{t('share.hint')}</p>
      {link ? (
        <Field id={LINK} label={t('share.link')}>
          {(control) => (
            <input
              {...control}
              class="tscss-input tscss-input--code"
              value={url}
              readOnly
              onFocus={(event) => event.currentTarget.select()}
            />
          )}
        </Field>
      ) : (
        <SelectField
          id="tscss-share-days"
          label={t('share.days')}
          value={days}
          options={DAYS.map((count) => [count, t(count === '1' ? 'share.days.one' : 'share.days.many', { count })])}
          onChange={setDays}
        />
      )}
      {shares.length > 0 && (
        <div class="tscss-dialog__box">
          <ul>
            {shares.map(({ expiresAt }) => (
              <li key={expiresAt}>{t('share.expires', { time: zonedTime(expiresAt, language) })}</li>
            ))}
          </ul>
          <Button unavailable={busy} onClick={() => run(withdraw)}>
            {t(shares.length === 1 ? 'share.withdraw.one' : 'share.withdraw')}
          </Button>
        </div>
      )}
      <p role="status">{status}</p>
    </Dialog>
  );
}
