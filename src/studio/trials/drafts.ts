// Checks, corrects and tries the changes that someone has typed, for a preview, a save or a look.
import { canonicalName } from '../../compiler/syntax/index.ts';
import { anchored } from '../../design/anchoring.ts';
import {
  changedBy,
  changesSchema,
  type DesignEntry,
  designWith,
  entriesOf,
  fieldOf,
  NO_DESIGN,
  valueIn,
} from '../../design/changes.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { refuseUnlessPlain } from '../../design/roles.ts';
import { extrasOf } from '../../design/stored.ts';
import { type Problem, refuseFields } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import { validate } from '../../shared/validation.ts';
import { normalizePath } from '../../site/config/pair.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { reviewSettings, validateChange } from '../../site/config/stored-settings.ts';
import type { StudioEditor } from '../tokens/studio-theme.ts';
import type { TokenScan } from '../tokens/tokens.ts';
import type { Fault } from '../values/problems.ts';
import { dependsOnToken, readValue } from '../values/readings.ts';
import { type Draft, type TokenFinder, type TrialOptions, tryEntries } from './trial.ts';

/** The entries of `changes`, validated like any setting. If they are a draft of the look `look`, they get its anchors. */
export function checkChanges(snapshot: Snapshot, changes: unknown, look = ''): DesignEntry[] {
  const entries = entriesOf(validate(changesSchema, changes), own(extrasOf(snapshot.stored).looks, look)?.anchors);
  const { usable } = reviewSettings(validateChange(changedBy(NO_DESIGN, entries), snapshot.settings));
  return entries
    .map((entry) => (entry.setting === 'variables' ? { ...entry, key: entry.key.replace(/^\$/, '') } : entry))
    .map((entry) => (entry.setting === 'customScss' ? { ...entry, key: normalizePath(entry.key) } : entry))
    .map((entry) => ({ ...entry, value: valueIn(usable, entry) }));
}

/** Reads, anchors and tries the entries of `given` that change something. Throws with those that do not work as fields. */
export async function tryDraft(
  editor: StudioEditor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
  options: Omit<TrialOptions, 'tokenOf'> = {},
): Promise<Draft> {
  const tokenOf = tokenFinder(editor, snapshot);
  const entries = await readEach(changedIn(editor, snapshot, given), tokenOf);
  return tryEntries(editor.theme, snapshot, await anchored(snapshot, entries), { ...options, tokenOf });
}

/**
 * Judges the values of `given` as `tryDraft` does, and returns all of `given`, corrected. Only an entry that stops the
 * compile passes here, since it cannot reach a visitor. With `keepWrong`, nothing is refused.
 */
export async function readEntries(
  editor: StudioEditor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
  { keepWrong = false } = {},
): Promise<DesignEntry[]> {
  const tokenOf = tokenFinder(editor, snapshot);
  const entries = await readEach(given, tokenOf, keepWrong);
  const values = entries.filter(
    (entry) => entry.setting !== 'customScss' && entry.value !== valueIn(snapshot.design, entry),
  );
  if (values.every(({ value }) => value === null)) return entries;
  const tolerates = ({ error }: Fault): boolean => keepWrong || error !== undefined;
  const tried = await tryEntries(editor.theme, snapshot, await anchored(snapshot, values), { tokenOf, tolerates });
  const corrected = new Map(tried.entries.map((entry) => [fieldOf(entry), entry.value]));
  return entries.map((entry) => ({ ...entry, value: corrected.get(fieldOf(entry)) ?? entry.value }));
}

/** The site as it would be with `changes`, which a preview has already corrected. It compiles nothing. */
export async function snapshotOfDraft(editor: StudioEditor, changes: unknown, look?: string): Promise<Snapshot> {
  const snapshot = await editor.theme.refresh();
  const entries = changedIn(editor, snapshot, checkChanges(snapshot, changes, look));
  return snapshotWith(snapshot, designWith(snapshot.design, await anchored(snapshot, entries)));
}

/** Those of `given` that change the design. */
function changedIn({ actor }: StudioEditor, { design }: Snapshot, given: readonly DesignEntry[]): DesignEntry[] {
  const changed = given.filter((entry) => entry.value !== valueIn(design, entry));
  // A draft is compiled before any edit rule sees it, and a designer's Sass must not run at all.
  if (actor.role === 'designer') refuseUnlessPlain(changed);
  return changed;
}

/** Corrects each value with `readValue`. Unless `keepWrong` is set, it throws for those that cannot be right. */
async function readEach(
  given: readonly DesignEntry[],
  tokenOf: TokenFinder,
  keepWrong = false,
): Promise<DesignEntry[]> {
  const entries: DesignEntry[] = [];
  const problems: Record<string, Problem | undefined> = {};
  for (const entry of given) {
    const text = entry.value;
    const reading = text !== null && dependsOnToken(text) ? readValue(text, await tokenOf(entry)) : undefined;
    entries.push({ ...entry, value: reading?.value ?? text });
    problems[fieldOf(entry)] = reading?.problem;
  }
  if (!keepWrong) refuseFields(problems);
  return entries;
}

/** Makes the function that gives an entry's token, resolved without overrides. The tokens are scanned only once one is asked for. */
export function tokenFinder({ theme }: StudioEditor, snapshot: Snapshot): TokenFinder {
  let scan: Promise<TokenScan> | undefined;
  return async ({ setting, key }) => {
    if (setting === 'customScss') return undefined;
    scan ??= theme.tokenIndex().then((index) => index.all(snapshot));
    const { tokens, originals } = await scan;
    const token = tokens.find(({ id, name }) =>
      setting === 'overrides' ? id === key : name.startsWith('$') && canonicalName(name) === canonicalName(key),
    );
    return token && { ...token, resolved: (originals.get(token.id) ?? token).resolved };
  };
}
