import { useEffect, useState } from 'preact/hooks';
import type { Variable } from '../../../src/shared/types.ts';
import { type Answer, useAnswer } from '../answer.ts';
import { api } from '../api.ts';
import type { Theme } from '../theme.ts';
import type { VariableForm } from './form.ts';
import { keyOf, lookUp } from './presets.ts';

/** The variables to show, and the search that they answer. A preset that no file declares has an empty `file`. */
export interface Listing {
  readonly search: string;
  readonly variables: readonly Variable[];
}

const TYPING_PAUSE_MS = 200;

/** The variables that match `typed`, or without a search the theme's own and all that are set or edited. */
export function useListing(theme: Theme, form: VariableForm, typed: string): Answer<Listing> {
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim().replace(/^\$/, '')), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const usual = useAnswer(async () => ({ ...(await api.variables('')), presets: form.saved }), 'usual', theme.state);
  const found = useAnswer(
    async () => ({ search, variables: search ? (await api.variables(search)).variables : [] }),
    'found',
    `${search} ${theme.state.pairs.map(({ url }) => url)}`,
  );
  const { refusal, retry } = usual.refusal ? usual : found;
  if (!usual.value) return { refusal, retry };

  // Sorted, so that a row does not move while it is being edited.
  const others = join(
    form.edits.map(({ variable }) => variable),
    Object.keys(usual.value.presets).map(undeclared),
  ).toSorted((a, b) => a.name.localeCompare(b.name));
  const all = join(usual.value.variables, others);
  if (!found.value?.search) return { refusal, retry, value: { search: '', variables: all } };

  const wanted = keyOf(found.value.search.toLowerCase());
  // A refused value stays in view, whatever the search.
  const kept = all.filter(
    ({ name, file }) => lookUp(form.errors, name) || (file === '' && keyOf(name.toLowerCase()).includes(wanted)),
  );
  return { refusal, retry, value: { ...found.value, variables: join(found.value.variables, kept) } };
}

function join(first: readonly Variable[], second: readonly Variable[]): Variable[] {
  const known = new Set(first.map(({ name }) => keyOf(name)));
  return [...first, ...second.filter(({ name }) => !known.has(keyOf(name)))];
}

function undeclared(name: string): Variable {
  return { name, default: '', resolved: '', comment: '', file: '', library: false };
}
