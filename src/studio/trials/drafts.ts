// Checks, corrects and tries the changes that someone has typed, for a preview, a save or a look.
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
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
  own,
  valueIn,
} from '../../design/changes.ts';
import { refuseUnlessPlain } from '../../design/roles.ts';
import { extrasOf } from '../../design/stored.ts';
import type { Editor } from '../../journal/editor.ts';
import { parseColor } from '../../shared/color.ts';
import { type Problem, refuseFields } from '../../shared/error.ts';
import type { Token } from '../../shared/types/tokens.ts';
import { validate } from '../../shared/validation.ts';
import { normalizePath } from '../../site/config/pair.ts';
import { type PairRecord, type Snapshot, snapshotWith } from '../../site/config/snapshot.ts';
import { reviewSettings, validateChange } from '../../site/config/stored-settings.ts';
import { corrected, isEvident, isNoColor, tidied, withPlainSpaces, withUnits } from '../values/readings.ts';
import { type TrialOptions, tryReadings } from './trial.ts';

/** A change that has passed its trial, as it was corrected. */
export interface Draft {
  readonly entries: readonly DesignEntry[];
  readonly sheets: [PairRecord, Stylesheet][];
}

/** The entries of `changes`, checked as any setting is. If they are a draft of the look `look`, they have its anchors. */
export function checkChanges(snapshot: Snapshot, changes: unknown, look = ''): DesignEntry[] {
  const entries = entriesOf(validate(changesSchema, changes), own(extrasOf(snapshot.stored).looks, look)?.anchors).map(
    tidyEntry,
  );
  const { usable } = reviewSettings(validateChange(changedBy(NO_DESIGN, entries), snapshot.settings));
  return entries
    .map((entry) => (entry.setting === 'variables' ? { ...entry, key: entry.key.replace(/^\$/, '') } : entry))
    .map((entry) => (entry.setting === 'customScss' ? { ...entry, key: normalizePath(entry.key) } : entry))
    .map((entry) => ({ ...entry, value: valueIn(usable, entry) }));
}

/** `entry` without what comes along when a text is pasted. */
function tidyEntry(entry: DesignEntry): DesignEntry {
  const { setting, value } = entry;
  return { ...entry, value: value && (setting === 'customScss' ? withPlainSpaces(value) : tidied(value)) };
}

/** Corrects `given`, anchors it and tries it. Those of its entries that change nothing are not looked at. */
export async function tryDraft(
  { theme, actor }: Editor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
  options: Pick<TrialOptions, 'records' | 'signal'> = {},
): Promise<Draft> {
  const changed = given.filter((entry) => entry.value !== valueIn(snapshot.design, entry));
  if (actor.role === 'designer') refuseUnlessPlain(changed);
  const tokenOf = tokenFinder({ theme }, snapshot);
  const read = async (entry: DesignEntry): Promise<DesignEntry> => {
    const token = entry.value !== null && !isEvident(entry.value) ? await tokenOf(entry) : undefined;
    return token ? { ...entry, value: corrected(entry.value as string, token) } : entry;
  };
  const entries = await withColors({ theme }, snapshot, await Promise.all(changed.map(read)));
  return tryReadings(theme, snapshot, await anchored(snapshot, entries), {
    ...options,
    actor,
    async readingsOf(entry) {
      const token = /^[-\d.]+$/.test(entry.value ?? '') ? await tokenOf(entry) : undefined;
      return token ? withUnits(entry.value as string, token) : [];
    },
    exampleOf: async (entry) => (await tokenOf(entry))?.resolved.slice(0, 100),
  });
}

/** The site as it would be with `changes`, which a preview has already corrected. It compiles nothing. */
export async function snapshotOfDraft({ theme, actor }: Editor, changes: unknown, look?: string): Promise<Snapshot> {
  const snapshot = await theme.refresh();
  const entries = checkChanges(snapshot, changes, look).filter(
    (entry) => entry.value !== valueIn(snapshot.design, entry),
  );
  if (actor.role === 'designer') refuseUnlessPlain(entries);
  return snapshotWith(snapshot, designWith(snapshot.design, await anchored(snapshot, entries)));
}

/** Sass takes `336699` and `bleu` without a word, also where no rule shows it. The first gets its #, and the second is refused. */
export async function withColors(
  editor: Pick<Editor, 'theme'>,
  snapshot: Snapshot,
  entries: readonly DesignEntry[],
): Promise<DesignEntry[]> {
  const tokenOf = tokenFinder(editor, snapshot);
  const fields: Record<string, Problem> = {};
  const read = async (entry: DesignEntry): Promise<DesignEntry> => {
    const { value } = entry;
    // A size is evident, and the trial judges it. So it costs no scan of the tokens.
    const isSize = value !== null && isEvident(value) && !parseColor(`#${value}`);
    if (value === null || isSize || !isNoColor(value) || (await tokenOf(entry))?.kind !== 'color') return entry;
    if (!parseColor(`#${value}`)) fields[fieldOf(entry)] = { code: 'NOT_A_COLOR' };
    return { ...entry, value: `#${value}` };
  };
  const result = await Promise.all(entries.map(read));
  refuseFields(fields);
  return result;
}

/** Makes the function that gives an entry's token. The tokens are scanned only once one is asked for. */
export function tokenFinder(
  { theme }: Pick<Editor, 'theme'>,
  snapshot: Snapshot,
): (entry: DesignEntry) => Promise<Token | undefined> {
  let scan: Promise<{ tokens: readonly Token[] }> | undefined;
  return async ({ setting, key }) => {
    if (setting === 'customScss') return undefined;
    scan ??= theme.tokenIndex.all(snapshot);
    return (await scan).tokens.find(({ id, name }) =>
      setting === 'overrides' ? id === key : name.startsWith('$') && canonicalName(name) === canonicalName(key),
    );
  };
}
