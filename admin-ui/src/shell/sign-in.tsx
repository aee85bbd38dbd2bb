import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Field } from '../controls/field.tsx';
import { Icon } from '../controls/icon.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Refusal } from '../request.ts';

interface SignInProps {
  /** The form stays busy until this has loaded the page. */
  readonly onSignedIn: () => Promise<void>;
  readonly children: ComponentChildren;
}

/** Asks for the admin token. Its children go above the field. */
export function SignIn({ onSignedIn, children }: SignInProps): JSX.Element {
  const { t, language } = useLanguage();
  const input = useRef<HTMLInputElement>(null);
  const { busy, run } = useAction();
  const [error, setError] = useState<string>();

  // The server says why a sign-in link has led here. Remove that from the address, so that a reload does not repeat it.
  const [link] = useState(() => new URLSearchParams(location.search).get('link'));
  useEffect(() => void (link && history.replaceState(null, '', location.pathname + location.hash)), []);
  useEffect(() => input.current?.focus(), []);
  useEffect(() => setError(undefined), [language]);

  async function signIn(): Promise<void> {
    setError(undefined);
    await api.signIn(input.current?.value ?? '');
    await onSignedIn();
  }

  function onRefused({ message }: Refusal): void {
    setError(message);
    input.current?.focus();
    input.current?.select();
  }

  function submit(event: Event): void {
    event.preventDefault();
    run(signIn, { onRefused });
  }

  return (
    <form class="tscss-card tscss-gate" onSubmit={submit}>
      <span class="tscss-emblem">
        <Icon name="lock" />
      </span>
      <h1 class="tscss-gate__title">{t('signIn.title')}</h1>
      <p class="tscss-gate__text">{t('signIn.hint')}</p>
      {(link === 'outdated' || link === 'wait') && (
        <Notice tone="warning">
          <p role="alert">{t(`signIn.link.${link}`)}</p>
        </Notice>
      )}
      {children}
      <div aria-live="assertive">
        <Field id="tscss-token" label={t('signIn.token')} error={error}>
          {(control) => (
            <input
              {...control}
              ref={input}
              class="tscss-input"
              type="password"
              autocomplete="current-password"
              required
            />
          )}
        </Field>
      </div>
      <Button kind="primary" type="submit" busy={busy}>
        {t('signIn.submit')}
      </Button>
    </form>
  );
}
