import { useEffect, useMemo, useState } from 'preact/hooks';
import type { DesignSettings } from '../../../src/shared/settings.ts';
import type { Token, TokenList } from '../../../src/shared/types/tokens.ts';
import { type Answer, useAnswer } from '../answer.ts';
import { api } from '../api.ts';
import type { Theme } from '../theme.ts';

/** The theme's tokens, and those that a search has found. */
export interface Listing extends TokenList {
  /** The saved values that the tokens were resolved with. After a save they lag behind for a moment. */
  readonly design: DesignSettings;
  /** The search that `found` answers, or an empty text. */
  readonly search: string;
  readonly found: readonly Token[];
}

const TYPING_PAUSE_MS = 200;

/** Loads the tokens whenever the state changes, and searches for `typed` once it comes to rest. */
export function useListing({ state }: Theme, typed: string): Answer<Listing> {
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const usual = useAnswer(async () => ({ ...(await api.tokens('')), design: state.settings }), 'usual', state);
  const searched = useAnswer(
    async () => ({ search, found: search ? (await api.tokens(search)).tokens : [] }),
    'searched',
    useMemo(() => [search, state], [search, state]),
  );
  const { refusal, retry } = usual.refusal ? usual : searched;
  return { refusal, retry, value: usual.value && { ...usual.value, search: '', found: [], ...searched.value } };
}

/** The tokens of all the lists in their order, each once. */
export function join(...lists: (readonly Token[])[]): Token[] {
  const byId = new Map<string, Token>();
  for (const token of lists.flat()) if (!byId.has(token.id)) byId.set(token.id, token);
  return [...byId.values()];
}
