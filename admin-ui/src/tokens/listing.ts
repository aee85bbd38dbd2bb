import { useEffect, useMemo, useState } from 'preact/hooks';
import { isPageId } from '../../../src/shared/page-token.ts';
import type { DesignSettings } from '../../../src/shared/types/settings.ts';
import type { Token, TokenList } from '../../../src/shared/types/tokens.ts';
import { api } from '../api.ts';
import { designWith, differences } from '../design/edits.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import { pageTokensIn } from '../preview/page-tokens.ts';
import type { Trial } from '../preview/trial.ts';
import { type Answer, useQuery } from '../query.ts';
import { revisionOf, type Theme } from '../theme.ts';

/** The resolved values of the tokens under one design. */
export interface Resolution {
  readonly design: DesignSettings;
  /** By the token's id. */
  readonly values: ReadonlyMap<string, string>;
}

/** The theme's tokens, and those that a search has found. */
export interface Listing extends TokenList {
  /** The search that `found` answers, or an empty text. */
  readonly search: string;
  readonly found: readonly Token[];
  /** The saved values that the tokens were resolved with. After a save they lag behind for a moment. */
  readonly design: DesignSettings;
  /** The tokens under the last draft that has come to rest. */
  readonly draft: Resolution | undefined;
}

const TYPING_PAUSE_MS = 200;

/**
 * Loads the tokens whenever the state changes and again under each draft, and searches for `typed` once it comes to rest.
 * It adds those that the previewed `page` has in its HTML.
 */
export function useListing(
  { state }: Theme,
  form: DesignForm,
  { settled }: Trial,
  typed: string,
  page: Document | null,
): Answer<Listing> {
  const { t, language } = useLanguage();
  const inPage = useMemo(() => (page ? pageTokensIn(page, t('images.logo')) : []), [page, language]);
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const usual = useQuery(async () => ({ ...(await api.tokens('')), design: state.settings }), 'usual', {
    revision: state,
  });
  const searched = useQuery(
    async () => ({ search, found: search ? (await api.tokens(search)).tokens : [] }),
    'searched',
    { revision: useMemo(() => [search, state], [search, state]) },
  );
  const isDrafting = Boolean(form.changes.overrides || form.changes.variables);
  // What was listed for a discarded draft, or for another look, says nothing about the next draft.
  const series = useMemo(() => Math.random(), [isDrafting, form.look?.name]);
  const hasValues = Boolean(settled?.overrides || settled?.variables);
  const { value: drafted } = useQuery(
    async () => {
      const list = await api.draftTokens(settled ?? {}, '', form.look?.name);
      const found = search ? (await api.draftTokens(settled ?? {}, search, form.look?.name)).tokens : [];
      const values = new Map([...list.tokens, ...found].map(({ id, resolved }) => [id, resolved]));
      return { ...list, values, series, design: designWith(state.settings, settled ?? {}) };
    },
    hasValues ? JSON.stringify([series, settled, search, revisionOf(state)]) : null,
    { costly: true },
  );

  const { refusal, retry } = usual.refusal || usual.value?.timedOut ? usual : searched;
  if (!usual.value) return { refusal, retry };
  const { tokens, orphans, design } = usual.value;
  // After a save, show the draft's values until the new list arrives, since the old list has the values from before.
  const bridges = drafted && isSame(drafted.design, state.settings) && !isSame(design, state.settings);
  const draft = drafted?.series === series || bridges ? drafted : undefined;
  const { search: words = '', found = [] } = searched.value ?? {};
  const foundInPage = inPage.filter(
    ({ name, label }) => words !== '' && `${name} ${label}`.toLowerCase().includes(words.toLowerCase()),
  );
  return {
    refusal,
    retry,
    value: {
      ...usual.value,
      search: words,
      found: join(foundInPage, found),
      // The page knows more about its own tokens than the server does, which has only their ids.
      tokens: join(
        tokens.filter(({ id }) => !isPageId(id)),
        inPage,
        tokens,
        draft?.tokens ?? [],
      ),
      orphans: join(orphans, draft?.orphans ?? []),
      draft,
    },
  };
}

/** The items of all the lists in their order, each once. */
export function join<Item extends { readonly id: string }>(...lists: (readonly Item[])[]): Item[] {
  const byId = new Map<string, Item>();
  for (const item of lists.flat()) if (!byId.has(item.id)) byId.set(item.id, item);
  return [...byId.values()];
}

function isSame(one: DesignSettings, other: DesignSettings): boolean {
  return differences(one, other).length + differences(other, one).length === 0;
}
