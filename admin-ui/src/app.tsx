import type { JSX } from 'preact';
import { Button } from './controls/button.tsx';
import { Icon } from './controls/icon.tsx';
import { CurrentView } from './current-view.tsx';
import { ConfirmProvider } from './effects/confirm.tsx';
import { useLanguage } from './language.tsx';
import type { Refusal } from './request.ts';
import { useView, type View, viewsFor } from './route.ts';
import { Header } from './shell/header.tsx';
import { SignedOut } from './shell/signed-out.tsx';
import { ToastProvider } from './shell/toasts.tsx';
import { type Connection, useConnection } from './theme.ts';

/** The page: its header, and the view that fits what the server last said. */
export function App(): JSX.Element {
  const connection = useConnection();
  const ready = connection.phase === 'ready';
  const views = viewsFor(ready ? connection.theme.state.role : 'admin');
  const view = useView(views);
  // The key drops the messages of requests that failed because the session had ended.
  return (
    <ToastProvider key={connection.phase === 'signed-out' ? 'signed-out' : 'signed-in'}>
      <Header views={views} view={ready ? view : null} canSignOut={ready && connection.theme.state.signOut} />
      <main class={`tscss-main${ready && view === 'design' ? ' tscss-main--wide' : ''}`}>
        <Content connection={connection} view={view} />
      </main>
    </ToastProvider>
  );
}

function Content({ connection, view }: { connection: Connection; view: View }): JSX.Element {
  switch (connection.phase) {
    case 'loading':
      return <Loading />;
    case 'signed-out':
      return <SignedOut connection={connection} />;
    case 'failed':
      return <Failure refusal={connection.refusal} onRetry={connection.retry} />;
    case 'ready':
      return (
        <ConfirmProvider liveLooks={connection.theme.state.liveLooks}>
          <CurrentView theme={connection.theme} view={view} />
        </ConfirmProvider>
      );
  }
}

/** The outline of the page, until the state arrives. */
function Loading(): JSX.Element {
  const { t } = useLanguage();
  return (
    <div aria-busy="true">
      <h1 class="tscss-title">{t('title')}</h1>
      <p class="tscss-lead">{t('loading')}</p>
      <div class="tscss-skeleton" />
      <div class="tscss-skeleton" />
    </div>
  );
}

/** Stands in for the page when the server cannot give its state. */
function Failure({ refusal, onRetry }: { refusal: Refusal; onRetry: () => void }): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-card tscss-gate">
      <span class="tscss-emblem tscss-emblem--danger">
        <Icon name="warning" />
      </span>
      <h1 class="tscss-gate__title">{t('failure.title')}</h1>
      <p class="tscss-gate__text" role="alert">
        {refusal.message}
      </p>
      <Button onClick={onRetry}>{t('failure.retry')}</Button>
    </div>
  );
}
