import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLeaveWarning } from '../controls/leave-warning.ts';
import { Notice } from '../controls/notice.tsx';
import { host } from '../host.ts';
import { whereDraftsAre } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';
import type { SignedOutConnection } from '../theme.ts';
import { SignIn } from './sign-in.tsx';

/** Stands in for the page while the admin is signed out, and leads to the sign-in that lets them back in. */
export function SignedOut({ connection }: { connection: SignedOutConnection }): JSX.Element {
  const { t } = useLanguage();
  const { signIn, interrupted, retry } = connection;
  const { loginUrl, lacksRole } = host;
  const title = useRef<HTMLHeadingElement>(null);
  const [drafts] = useState(whereDraftsAre);
  const canLeave = drafts !== 'memory';
  useLeaveWarning(!canLeave);

  useEffect(() => {
    title.current?.focus();
    // A page that never got its state waits for a click. Otherwise it and the host's sign-in could redirect in a circle.
    if (signIn === 'host' && loginUrl && interrupted && canLeave) window.open(loginUrl, '_top');
  }, [signIn]);

  // Only a page load triggers auto-compile, and lets the host redirect to a sign-in that we do not know of.
  const resume = canLeave ? reload : retry;
  const notice = drafts !== 'nowhere' && (
    <Notice icon={canLeave ? 'check' : 'warning'} tone={canLeave ? 'neutral' : 'warning'}>
      {t(canLeave ? 'signedOut.kept' : 'signedOut.keepOpen')}
    </Notice>
  );

  if (signIn === 'token') return <SignIn onSignedIn={resume}>{notice}</SignIn>;
  return (
    <div class="tscss-card tscss-gate">
      <span class="tscss-emblem">
        <Icon name="lock" />
      </span>
      <h1 ref={title} class="tscss-gate__title" tabIndex={-1}>
        {t(lacksRole ? 'signedOut.roleTitle' : 'signedOut.title')}
      </h1>
      <p class="tscss-gate__text">{t(lacksRole ? 'signedOut.roleHint' : 'signedOut.hint')}</p>
      {notice}
      {loginUrl && (
        <a class="tscss-button tscss-button--primary" href={loginUrl} target={canLeave ? '_top' : '_blank'}>
          {t('signIn.submit')}
        </a>
      )}
      <Button onClick={resume}>{t('failure.retry')}</Button>
    </div>
  );
}

/** Never resolves, so that the sign-in form stays busy until the new page is there. */
function reload(): Promise<void> {
  return new Promise(() => location.reload());
}
