import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { CodeInput, FieldError } from '../controls/field.tsx';
import { useLanguage } from '../language.tsx';

interface AddressFieldProps {
  readonly siteUrl: string;
  /** Where the frame is. Each new object replaces what was typed. */
  readonly address: URL;
  readonly onGo: (address: URL) => void;
}

/** Shows the framed page's path, and takes that of any other page of the site. */
export function AddressField({ siteUrl, address, onGo }: AddressFieldProps): JSX.Element {
  const { t } = useLanguage();
  const [typed, setTyped] = useState<string | null>(null);
  const [refused, setRefused] = useState(false);
  const text = typed ?? address.pathname + address.search + address.hash;

  function type(next: string | null): void {
    setTyped(next);
    setRefused(false);
  }

  useLayoutEffect(() => {
    // A page that finishes loading must not take away what the admin is typing.
    if (document.activeElement?.id !== 'tscss-address') type(null);
  }, [address]);

  function go(event: Event): void {
    event.preventDefault();
    const url = URL.parse(text, new URL(siteUrl, location.href));
    if (!url?.href.startsWith(`${location.origin}/`)) {
      setRefused(true);
      return;
    }
    type(null);
    onGo(url);
  }

  return (
    <form class="tscss-preview__address" onSubmit={go}>
      <CodeInput
        id="tscss-address"
        value={text}
        inputMode="url"
        enterkeyhint="go"
        aria-label={t('preview.address')}
        aria-invalid={refused || undefined}
        aria-describedby={refused ? 'tscss-address-error' : undefined}
        onInput={(event) => type(event.currentTarget.value)}
      />
      <div aria-live="polite">
        <FieldError
          id="tscss-address-error"
          error={refused ? t('preview.elsewhere', { origin: location.origin }) : undefined}
        />
      </div>
    </form>
  );
}
