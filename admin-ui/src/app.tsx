import type { JSX } from 'preact';
import { Overview } from './overview/overview.tsx';
import { Failure } from './shell/failure.tsx';
import { Header } from './shell/header.tsx';
import { Loading } from './shell/loading.tsx';
import { SignIn } from './shell/sign-in.tsx';
import { type Connection, useConnection } from './theme.ts';

/** The page: its header, and the view that fits what the server last said. */
export function App(): JSX.Element {
  const connection = useConnection();
  return (
    <>
      <Header canSignOut={connection.phase === 'ready' && connection.theme.state.signOut} />
      <main class="tscss-main">
        <View connection={connection} />
      </main>
    </>
  );
}

function View({ connection }: { connection: Connection }): JSX.Element {
  switch (connection.phase) {
    case 'loading':
      return <Loading />;
    case 'signed-out':
      return <SignIn />;
    case 'failed':
      return <Failure refusal={connection.refusal} onRetry={connection.retry} />;
    case 'ready':
      return <Overview theme={connection.theme} />;
  }
}
