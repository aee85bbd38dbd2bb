import type { JSX } from 'preact';
import { useView, type View } from './route.ts';
import { Failure } from './shell/failure.tsx';
import { Header } from './shell/header.tsx';
import { Loading } from './shell/loading.tsx';
import { SignIn } from './shell/sign-in.tsx';
import { type Connection, useConnection } from './theme.ts';
import { Workshop } from './workshop.tsx';

/** The page: its header, and the view that fits what the server last said. */
export function App(): JSX.Element {
  const connection = useConnection();
  const view = useView();
  const ready = connection.phase === 'ready';
  return (
    <>
      <Header view={ready ? view : null} canSignOut={ready && connection.theme.state.signOut} />
      <main class={`tscss-main${ready && view === 'design' ? ' tscss-main--wide' : ''}`}>
        <Content connection={connection} view={view} />
      </main>
    </>
  );
}

function Content({ connection, view }: { connection: Connection; view: View }): JSX.Element {
  switch (connection.phase) {
    case 'loading':
      return <Loading />;
    case 'signed-out':
      return <SignIn />;
    case 'failed':
      return <Failure refusal={connection.refusal} onRetry={connection.retry} />;
    case 'ready':
      return <Workshop theme={connection.theme} view={view} />;
  }
}
