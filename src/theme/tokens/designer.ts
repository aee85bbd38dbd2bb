import { z } from 'zod';
import { canonicalName } from '../../compiler/syntax/index.ts';
import { parseColor } from '../../shared/color.ts';
import { type Problem, ThemeScssError } from '../../shared/error.ts';
import { DESIGN_NAMES, type DesignChanges, type Settings } from '../../shared/settings.ts';
import type { Preview } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import { refuseLocked } from '../config/changes.ts';
import type { PairRecord, Snapshot } from '../config/snapshot.ts';
import { reviewSettings, validateChange } from '../config/stored-settings.ts';
import type { ThemeContext } from '../context.ts';
import { changedBy, type DesignEntry, differences, entriesOf, fieldOf, NO_DESIGN, valueIn } from './design.ts';
import { previewOf } from './preview.ts';
import { concerns, tryDesign } from './trial.ts';

const entriesSchema = z.record(z.string(), z.string().nullable()).optional();
const changesSchema = z.strictObject({ variables: entriesSchema, overrides: entriesSchema, customScss: entriesSchema });
/** One word that is no variable, which is all that we can judge without Sass. */
const PLAIN_VALUE = /^[\w#.-]+$/;
const COLOR_KEYWORD = /^(currentcolor|inherit|initial|unset|revert|none|null|false)$/i;

/** Checks, tries and saves changes to variables, overrides and custom SCSS. */
export class Designer {
  readonly #theme: ThemeContext;

  constructor(theme: ThemeContext) {
    this.#theme = theme;
  }

  /** `settings` with their new values corrected. With `trial`, those that break a working pair are refused. */
  async review(settings: Partial<Settings>, trial: boolean): Promise<Partial<Settings>> {
    const snapshot = await this.#theme.refresh();
    const changed = differences(snapshot.settings, { ...snapshot.settings, ...settings });
    // With no trial, variables are stored as they are given, and cause no compile.
    const entries = await this.#correct(
      snapshot,
      changed.filter(({ setting }) => trial || setting !== 'variables'),
    );
    if (trial) await this.#try(snapshot, entries);
    return { ...settings, ...changedBy({ ...snapshot.settings, ...settings }, entries) };
  }

  /** The pairs with these targets, or all, as they would be with `changes`; and the changes as they were corrected. */
  async preview(
    changes: unknown,
    cssPaths?: readonly string[],
  ): Promise<{ previews: Preview[]; changes: DesignChanges }> {
    const theme = this.#theme;
    const snapshot = await theme.refresh();
    const entries = (await this.#check(snapshot, changes)).filter(
      (entry) => entry.value !== valueIn(snapshot.design, entry),
    );
    const records = snapshot.records.filter(({ pair }) => cssPaths?.includes(pair.cssPath) ?? true);
    const sheets = await tryDesign(theme.pool, snapshot, records, entries);
    const previews = await Promise.all(
      sheets.map(([record, sheet]) => previewOf(theme.store, theme.catalogOf(snapshot), record, sheet)),
    );
    const corrected = DESIGN_NAMES.map((name) => [
      name,
      Object.fromEntries(entries.flatMap(({ setting, key, value }) => (setting === name ? [[key, value]] : []))),
    ]);
    return { previews, changes: Object.fromEntries(corrected) };
  }

  /** Saves `changes`, unless someone else has changed one of those entries from what `base` says that it was. */
  async save(changes: unknown, base: unknown): Promise<void> {
    const theme = this.#theme;
    const snapshot = await theme.refresh();
    const seen = validate(changesSchema, base);
    const entries = await this.#check(snapshot, changes);
    refuseLocked(
      theme.options.locked,
      entries.map(({ setting }) => setting),
    );
    await this.#try(snapshot, entries);
    await theme.store.configure(({ settings }) => {
      const now = reviewSettings(settings).shown;
      const overtaken = entries.filter((entry) => ![valueIn(seen, entry), entry.value].includes(valueIn(now, entry)));
      if (overtaken.length === 0) return { settings: changedBy(now, entries) };
      const fields = overtaken.map((entry) => [fieldOf(entry), { code: 'CHANGED_MEANWHILE' }]);
      throw new ThemeScssError('DESIGN_CONFLICT', {}, { fields: Object.fromEntries(fields) });
    });
    await theme.refresh();
  }

  /** The entries of `changes`, checked as any setting is, and corrected. */
  #check(snapshot: Snapshot, changes: unknown): Promise<DesignEntry[]> {
    const entries = entriesOf(validate(changesSchema, changes));
    const checked = validateChange(changedBy(NO_DESIGN, entries), snapshot.settings);
    const usable = reviewSettings(checked).usable;
    const tidied = entries.map((entry) => ({
      ...entry,
      key: entry.setting === 'variables' ? entry.key.replace(/^\$/, '') : entry.key,
    }));
    return this.#correct(
      snapshot,
      tidied.map((entry) => ({ ...entry, value: valueIn(usable, entry) })),
    );
  }

  async #try(snapshot: Snapshot, entries: readonly DesignEntry[]): Promise<void> {
    // A twin has the entry of its plain file, so it fails only with custom SCSS of its own.
    const { records, design } = snapshot;
    const custom = { ...design, ...changedBy(design, entries) }.customScss;
    const isTwin = ({ pair }: PairRecord, at: number): boolean =>
      !custom[pair.cssPath] &&
      records.findIndex((other) => other.pair.scssPath === pair.scssPath && !custom[other.pair.cssPath]) < at;
    const due = records.filter((record, at) => !isTwin(record, at) && entries.some((entry) => concerns(entry, record)));
    await tryDesign(this.#theme.pool, snapshot, due, entries);
  }

  /** Sass takes `336699` and `bleu` without a word, and browsers drop them. The first gets its #, and the second is refused. */
  async #correct(snapshot: Snapshot, entries: readonly DesignEntry[]): Promise<DesignEntry[]> {
    const isDoubtful = ({ setting, value }: DesignEntry): boolean =>
      setting !== 'customScss' &&
      value !== null &&
      PLAIN_VALUE.test(value) &&
      !COLOR_KEYWORD.test(value) &&
      !parseColor(value);
    if (!entries.some(isDoubtful)) return [...entries];
    const { tokens } = await this.#theme.tokenIndex.all(snapshot);
    const fields: Record<string, Problem> = {};
    const corrected = entries.map((entry) => {
      const { setting, key, value } = entry;
      const token = tokens.find(({ id, name }) =>
        setting === 'overrides' ? id === key : name.startsWith('$') && canonicalName(name) === canonicalName(key),
      );
      if (!isDoubtful(entry) || token?.kind !== 'color') return entry;
      if (!parseColor(`#${value}`)) fields[fieldOf(entry)] = { code: 'NOT_A_COLOR' };
      return { ...entry, value: `#${value}` };
    });
    if (Object.keys(fields).length > 0) throw new ThemeScssError('INVALID_INPUT', {}, { fields });
    return corrected;
  }
}
