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
  valueIn,
} from '../../design/changes.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { refuseUnlessPlain } from '../../design/roles.ts';
import { extrasOf } from '../../design/stored.ts';
import { refuseFields, ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { Code } from '../../shared/messages.ts';
import { validate } from '../../shared/validation.ts';
import { normalizePath } from '../../site/config/pair.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { reviewSettings, validateChange } from '../../site/config/stored-settings.ts';
import type { Target } from '../../site/config/target.ts';
import type { StudioEditor } from '../tokens/studio-theme.ts';
import type { TokenScan } from '../tokens/tokens.ts';
import { dependsOnToken, readValue } from '../values/readings.ts';
import { type TokenFinder, type TrialOptions, tryReadings } from './trial.ts';

/** A change that has passed its trial, as it was corrected. */
export interface Draft {
  readonly entries: readonly DesignEntry[];
  readonly sheets: [Target, Stylesheet][];
}

/** Entries as `readValue` has read them. */
interface Readings {
  readonly entries: DesignEntry[];
  /** By field. */
  readonly problems: Record<string, Code | undefined>;
  /** The entries that have other readings too. */
  readonly ambiguous: DesignEntry[];
}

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
  { theme, actor }: StudioEditor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
  options: Pick<TrialOptions, 'records' | 'purpose' | 'signal'> = {},
): Promise<Draft> {
  const changed = given.filter((entry) => entry.value !== valueIn(snapshot.design, entry));
  // A draft is compiled before any edit rule sees it, and a designer's Sass must not run at all.
  if (actor.role === 'designer') refuseUnlessPlain(changed);
  const tokenOf = tokenFinder({ theme }, snapshot);
  const { entries, problems } = await readEach(changed, tokenOf);
  refuseFields(problems);
  return tryReadings(theme, snapshot, await anchored(snapshot, entries), { ...options, tokenOf });
}

/**
 * Reads `given` as `tryDraft` does, for a change that is stored even if it breaks a pair. It compiles on trial only to
 * find out whether an override needs a unit. A value that is plainly wrong is refused, unless `keepWrong` is set.
 */
export async function readEntries(
  { theme }: StudioEditor,
  snapshot: Snapshot,
  given: readonly DesignEntry[],
  { keepWrong = false } = {},
): Promise<DesignEntry[]> {
  const tokenOf = tokenFinder({ theme }, snapshot);
  const { entries, problems, ambiguous } = await readEach(given, tokenOf);
  if (!keepWrong) refuseFields(problems);
  const settle = async (open: readonly DesignEntry[]): Promise<readonly DesignEntry[]> => {
    try {
      return (await tryReadings(theme, snapshot, open, { tokenOf })).entries;
    } catch (error) {
      // A number that works in no reading stays as it was given, and the publication warns of it.
      const rest = open.filter((entry) => !(error instanceof ThemeScssError && error.fields?.[fieldOf(entry)]));
      if (rest.length === open.length) throw error;
      return settle(rest);
    }
  };
  // A variable gets no unit here: one that was stored without a trial must come back from a backup as it was.
  const overrides = ambiguous.filter(({ setting }) => setting === 'overrides');
  const settled = new Map((await settle(overrides)).map((entry) => [fieldOf(entry), entry]));
  return entries.map((entry) => settled.get(fieldOf(entry)) ?? entry);
}

/** Applies `readValue` to each entry that sets a value. */
async function readEach(given: readonly DesignEntry[], tokenOf: TokenFinder): Promise<Readings> {
  const readings: Readings = { entries: [], problems: {}, ambiguous: [] };
  for (const entry of given) {
    const text = entry.value;
    const reading = text !== null && dependsOnToken(text) ? readValue(text, await tokenOf(entry)) : undefined;
    const read = { ...entry, value: reading?.value ?? text };
    readings.entries.push(read);
    readings.problems[fieldOf(entry)] = reading?.problem;
    if (reading?.alternatives.length) readings.ambiguous.push(read);
  }
  return readings;
}

/** The site as it would be with `changes`, which a preview has already corrected. It compiles nothing. */
export async function snapshotOfDraft(
  { theme, actor }: StudioEditor,
  changes: unknown,
  look?: string,
): Promise<Snapshot> {
  const snapshot = await theme.refresh();
  const entries = checkChanges(snapshot, changes, look).filter(
    (entry) => entry.value !== valueIn(snapshot.design, entry),
  );
  if (actor.role === 'designer') refuseUnlessPlain(entries);
  return snapshotWith(snapshot, designWith(snapshot.design, await anchored(snapshot, entries)));
}

/** Makes the function that gives an entry's token. The tokens are scanned only once one is asked for. */
export function tokenFinder({ theme }: Pick<StudioEditor, 'theme'>, snapshot: Snapshot): TokenFinder {
  let scan: Promise<TokenScan> | undefined;
  return async ({ setting, key }) => {
    if (setting === 'customScss') return undefined;
    scan ??= theme.tokenIndex().then((index) => index.all(snapshot));
    return (await scan).tokens.find(({ id, name }) =>
      setting === 'overrides' ? id === key : name.startsWith('$') && canonicalName(name) === canonicalName(key),
    );
  };
}
