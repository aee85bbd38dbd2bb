import { useLayoutEffect, useState } from 'preact/hooks';
import type { Pair, PairResult } from '../../../src/shared/types/index.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { useLeaveWarning } from '../controls/leave-warning.ts';
import { useConfirm } from '../effects/confirm.tsx';
import { lastAuthorOf } from '../history/api.ts';
import { useKeptDraft, useLastingDraft } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import type { Refusal } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { inputOf, isDirty, type Row, rebase, rowOf, withErrors, withNewKeys } from './draft.ts';

/** The pairs as the admin is editing them. */
export interface PairForm {
  readonly rows: readonly Row[];
  readonly dirty: boolean;
  readonly saving: boolean;
  setRows(rows: readonly Row[]): void;
  discard(): void;
  /** Saves the rows, and tells whether the server took them. If not, they stay, with its messages at their fields. */
  save(rows: readonly Row[]): Promise<boolean>;
}

interface Draft {
  readonly base: readonly Pair[];
  readonly rows: readonly Row[];
}

function cleanDraft(pairs: readonly Pair[], keysFrom: readonly Row[] = []): Draft {
  return { base: pairs, rows: pairs.map((pair, at) => rowOf(pair, keysFrom[at]?.key)) };
}

/** Keeps unsaved edits on top of the server's pairs, which may change underneath at any time. */
export function usePairForm(theme: Theme, onPublished: (results: readonly PairResult[]) => void): PairForm {
  const { t, language } = useLanguage();
  const announce = useAnnounce();
  const confirm = useConfirm();
  const announcePublished = useAnnouncePublished();
  const { pairs } = theme.state;
  const kept = useKeptDraft<Draft>('pairs');
  const [draft, setDraft] = useState(() => (kept ? { ...kept, rows: withNewKeys(kept.rows) } : cleanDraft(pairs)));
  const { busy: saving, run } = useAction();
  const dirty = isDirty(draft.rows, draft.base);

  useLayoutEffect(() => setDraft(({ base, rows }) => ({ base: pairs, rows: rebase(rows, base, pairs) })), [pairs]);
  // The server's errors are in the previous language, so drop them.
  useLayoutEffect(() => setDraft(({ base, rows }) => ({ base, rows: withErrors(rows, {}) })), [language]);
  useLeaveWarning(dirty);
  useLastingDraft('pairs', dirty ? draft : null);

  const setRows = (rows: readonly Row[]): void => setDraft(({ base }) => ({ base, rows }));

  /** Marks the rows whose new `cssPath` would replace a file. Returns true if the admin had not been warned of one yet. */
  async function warnOfReplacing(rows: readonly Row[]): Promise<boolean> {
    if (rows.every(({ values, saved, replaces }) => [saved?.cssPath, replaces].includes(values.cssPath))) return false;
    const { replaces } = await api.checkPairs(rows.map(inputOf));
    const unwarned = rows.filter((row, at) => replaces.includes(at) && row.replaces !== row.values.cssPath);
    if (unwarned.length === 0) return false;
    setRows(rows.map((row) => (unwarned.includes(row) ? { ...row, replaces: row.values.cssPath } : row)));
    announce('alert', t('pairs.replacing', { paths: unwarned.map(({ values }) => values.cssPath).join(', ') }));
    return true;
  }

  async function send(rows: readonly Row[]): Promise<boolean> {
    const known = theme.state.settings.loadPaths;
    const needed = rows.flatMap(({ loadPaths = [] }) => loadPaths).filter((folder) => !known.includes(folder));
    const inputs = rows.map(inputOf);
    if (await warnOfReplacing(rows)) return false;
    announce('working', t('compile.running'));
    const published = await theme.update(async () => {
      const base = draft.base.map(({ cssPath }) => cssPath);
      const state = await confirm(api.savePairs(inputs, base, needed.length > 0 ? [...known, ...needed] : undefined));
      // Reset the draft before the state is shown, or the rows just saved would look like someone else's additions.
      setDraft(cleanDraft(state.pairs, rows));
      return state;
    });
    onPublished(published.results);
    announcePublished(published, t('pairs.saved'));
    return true;
  }

  async function showRefusal(rows: readonly Row[], { code, fields, message }: Refusal): Promise<void> {
    const marked = withErrors(rows, fields);
    const atFields = marked.some(({ errors }) => Object.values(errors).some(Boolean));
    if (atFields) setRows(marked);
    if (code === 'PAIRS_CONFLICT') {
      await theme.update(api.state).catch(() => undefined);
      const who = await lastAuthorOf(({ subject }) => subject === 'pair' || subject === 'order');
      if (who) return announce('alert', `${message} ${t('history.lastBy', { who })}`);
    }
    announce('alert', fields.pairs ?? fields.loadPaths ?? (atFields ? t('pairs.refused') : message));
  }

  async function save(rows: readonly Row[]): Promise<boolean> {
    return (await run(() => send(rows), { onRefused: (refusal) => showRefusal(rows, refusal) })) ?? false;
  }

  return { rows: draft.rows, dirty, saving, setRows, save, discard: () => setDraft(cleanDraft(pairs)) };
}
