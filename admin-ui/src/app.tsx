import type { JSX } from 'preact';
import { ConfirmProvider } from './effects/confirm.tsx';
import { useView, type View, viewsFor } from './route.ts';
import { Failure } from './shell/failure.tsx';
import { Header } from './shell/header.tsx';
import { Loading } from './shell/loading.tsx';
import { SignedOut } from './shell/signed-out.tsx';
import { ToastProvider } from './shell/toasts.tsx';
import { type Connection, useConnection } from './theme.ts';
import { Workshop } from './workshop.tsx';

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
          <Workshop theme={connection.theme} view={view} />
        </ConfirmProvider>
      );
  }
}
