import { useEffect, useState } from 'preact/hooks';
import type { PageState } from '../../src/shared/types/design.ts';
import { api, EVENTS_URL } from './api.ts';
import { listenForStatus } from './events.ts';
import { useLanguage } from './language.tsx';
import { useQuery } from './query.ts';
import { onSignedOut, type Refusal, type SignInKind } from './request.ts';

/** What every view works with: the server's state, and the way to change it. */
export interface Theme {
  readonly state: PageState;
  /** Runs a request that answers with the state, and shows that state. Rejects with a `Refusal`. */
  update<State extends PageState>(request: () => Promise<State>): Promise<State>;
}

/** The connection while the admin is signed out. */
export interface SignedOutConnection {
  readonly phase: 'signed-out';
  readonly signIn: SignInKind;
  /** Whether the session ended while the page was in use. */
  readonly interrupted: boolean;
  retry(): Promise<void>;
}

/** The state of the page's connection to the server. */
export type Connection =
  | { readonly phase: 'loading' }
  | SignedOutConnection
  | { readonly phase: 'failed'; readonly refusal: Refusal; retry(): void }
  | { readonly phase: 'ready'; readonly theme: Theme };

/** Loads the state, and reloads it when the server reports a change, the language changes or the window gets the focus. */
export function useConnection(): Connection {
  const { language } = useLanguage();
  const [signIn, setSignIn] = useState<SignInKind | null>(null);
  const query = useQuery(api.state, 'state', { revision: language, onValue: () => setSignIn(null) });
  const { value: state, refusal, retry, refresh, update } = query;

  useEffect(
    () =>
      onSignedOut((kind) => {
        // A state that was requested before the session ended must not count as a new sign-in.
        query.cancel();
        setSignIn(kind);
      }),
    [],
  );
  useEffect(() => {
    window.addEventListener('focus', refresh);
    return () => window.removeEventListener('focus', refresh);
  }, []);

  const listening = state !== undefined && !signIn;
  useEffect(() => (listening ? listenForStatus(EVENTS_URL, refresh, refresh) : undefined), [listening]);

  if (signIn) return { phase: 'signed-out', signIn, interrupted: state !== undefined, retry: refresh };
  // Other failures leave a loaded page standing, with its unsaved edits.
  if (state) return { phase: 'ready', theme: { state, update } };
  return refusal ? { phase: 'failed', refusal, retry } : { phase: 'loading' };
}

/** A text that changes with the saved design and the published CSS, and not with each new copy of the state. */
export function revisionOf({ settings, pairs }: PageState): string {
  return JSON.stringify([settings, pairs.map(({ url }) => url)]);
}
