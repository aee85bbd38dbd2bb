import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { api, asRefusal, EVENTS_URL, type PageState, type Refusal } from './api.ts';
import { listenForStatus } from './events.ts';
import { useLanguage } from './language.tsx';
import { onSignedOut, type SignInKind } from './request.ts';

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
  retry(): void;
}

/** How the page stands with the server. */
export type Connection =
  | { readonly phase: 'loading' }
  | SignedOutConnection
  | { readonly phase: 'failed'; readonly refusal: Refusal; retry(): void }
  | { readonly phase: 'ready'; readonly theme: Theme };

/** Loads the state, and loads it again when the server reports a change, the language changes or the admin comes back from an editor. */
export function useConnection(): Connection {
  const { language } = useLanguage();
  const [state, setState] = useState<PageState | null>(null);
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  const [signIn, setSignIn] = useState<SignInKind | null>(null);
  const writes = useRef(0);
  const reads = useRef(0);

  const update = useCallback(async <State extends PageState>(request: () => Promise<State>) => {
    const next = await request();
    writes.current++;
    setState(next);
    return next;
  }, []);

  const refresh = useCallback(async (): Promise<void> => {
    const [read, written] = [++reads.current, writes.current];
    try {
      const next = await api.state();
      // An answer that was overtaken would bring old values back.
      if (read !== reads.current) return;
      if (written !== writes.current) return await refresh();
      setState(next);
      setRefusal(null);
      setSignIn(null);
    } catch (error) {
      if (read === reads.current) setRefusal(asRefusal(error));
    }
  }, []);

  useEffect(
    () =>
      onSignedOut((kind) => {
        // An answer that is still on its way would pass for a new session.
        reads.current++;
        setSignIn(kind);
      }),
    [],
  );
  useEffect(() => {
    refresh();
    window.addEventListener('focus', refresh);
    return () => window.removeEventListener('focus', refresh);
  }, [refresh, language]);

  const listening = state !== null && !signIn;
  useEffect(() => (listening ? listenForStatus(EVENTS_URL, refresh, refresh) : undefined), [listening, refresh]);

  if (signIn) return { phase: 'signed-out', signIn, interrupted: state !== null, retry: refresh };
  // Other failures leave a loaded page standing, with its unsaved edits.
  if (state) return { phase: 'ready', theme: { state, update } };
  if (!refusal) return { phase: 'loading' };
  return {
    phase: 'failed',
    refusal,
    retry() {
      setRefusal(null);
      refresh();
    },
  };
}
