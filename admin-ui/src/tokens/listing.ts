import { useEffect, useMemo, useState } from 'preact/hooks';
import { isPageId } from '../../../src/shared/page-token.ts';
import type { DesignSettings } from '../../../src/shared/types/settings.ts';
import type { Token, TokenList } from '../../../src/shared/types/tokens.ts';
import { api } from '../api.ts';
import { designWith, differences } from '../design/edits.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Finding } from '../pick/element-tokens.ts';
import { pageTokensIn } from '../preview/page-tokens.ts';
import type { Trial } from '../preview/trial.ts';
import { type Answer, useQuery, useRevision } from '../query.ts';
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
  /** Tokens that have the names of the picked ones. `tokens` lacks most of a library's. */
  readonly picked: readonly Token[];
  /** The saved values that the tokens were resolved with. After a save they lag behind for a moment. */
  readonly design: DesignSettings;
  /** The tokens' values under the last draft that compiled. */
  readonly draft: Resolution | undefined;
}

const TYPING_PAUSE_MS = 200;

/**
 * Loads the tokens whenever the state changes and again under each draft, and searches for `typed` after a pause.
 * It adds the images and SVG colours that the previewed `page` has in its HTML.
 */
export function useListing(
  { state }: Theme,
  form: DesignForm,
  { settled }: Trial,
  typed: string,
  finding: Finding,
  page: Document | null,
): Answer<Listing> {
  const { t, language } = useLanguage();
  const inPage = useMemo(() => (page ? pageTokensIn(page, t('images.logo')) : []), [page, language]);
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const listed = useQuery(async () => ({ ...(await api.tokens('')), design: state.settings }), 'listed', {
    revision: state,
  });
  const searched = useQuery(async () => ({ search, found: await searchAll([search], api.tokens) }), 'searched', {
    revision: useRevision(search, state),
  });
  const names = finding.tokens.filter(({ token }) => token.library || token.places).map(({ token }) => token.name);
  const { value: picked = [] } = useQuery(() => searchAll(names, api.tokens), JSON.stringify(names), {
    revision: state,
  });
  const isDrafting = Boolean(form.changes.overrides || form.changes.variables);
  // A new series begins after a discard and with another look, so that the answers for the old draft are ignored.
  const series = useMemo(() => Math.random(), [isDrafting, form.look?.name]);
  const hasValues = Boolean(settled?.overrides || settled?.variables);
  const { value: drafted } = useQuery(
    async () => {
      const ask = (words: string): Promise<TokenList> => api.draftTokens(settled ?? {}, words, form.look?.name);
      const list = await ask('');
      const found = await searchAll([search, ...names], ask);
      const values = new Map([...list.tokens, ...found].map(({ id, resolved }) => [id, resolved]));
      return { ...list, values, series, design: designWith(state.settings, settled ?? {}) };
    },
    hasValues ? JSON.stringify([series, settled, search, names, revisionOf(state)]) : null,
    { costly: true },
  );

  const { refusal, retry } = listed.refusal || listed.value?.timedOut ? listed : searched;
  if (!listed.value) return { refusal, retry };
  const { tokens, orphans, design } = listed.value;
  // After a save, show the draft's values until the new list arrives, since the old list has the values from before.
  const isJustSaved = drafted && isSame(drafted.design, state.settings) && !isSame(design, state.settings);
  const draft = drafted?.series === series || isJustSaved ? drafted : undefined;
  const { search: words = '', found = [] } = searched.value ?? {};
  const foundInPage = inPage.filter(
    ({ name, label }) => words !== '' && `${name} ${label}`.toLowerCase().includes(words.toLowerCase()),
  );
  return {
    refusal,
    retry,
    value: {
      ...listed.value,
      search: words,
      found: mergeById(foundInPage, found),
      picked,
      // The page knows more about its own tokens than the server does, which has only their ids.
      tokens: mergeById(
        tokens.filter(({ id }) => !isPageId(id)),
        inPage,
        tokens,
        draft?.tokens ?? [],
      ),
      orphans: mergeById(orphans, draft?.orphans ?? []),
      draft,
    },
  };
}

/** The items of all the lists in their order, each once. */
export function mergeById<Item extends { readonly id: string }>(...lists: (readonly Item[])[]): Item[] {
  const byId = new Map<string, Item>();
  for (const item of lists.flat()) if (!byId.has(item.id)) byId.set(item.id, item);
  return [...byId.values()];
}

/** The results of each search that is not empty. They are asked for in turn, so that only the first one has to compile. */
async function searchAll(searches: readonly string[], ask: (search: string) => Promise<TokenList>): Promise<Token[]> {
  const found: Token[] = [];
  for (const search of searches.filter(Boolean)) found.push(...(await ask(search)).tokens);
  return found;
}

function isSame(one: DesignSettings, other: DesignSettings): boolean {
  return differences(one, other).length + differences(other, one).length === 0;
}
