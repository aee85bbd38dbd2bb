// Compiles a change before it is stored, and finds the entry that is to blame if the result is bad.

import { isRunaway } from '../../compiler/engine/index.ts';
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
import { canonicalName } from '../../compiler/syntax/index.ts';
import { concerns, type DesignEntry, designWith, differences, fieldOf, NO_DESIGN } from '../../design/changes.ts';
import { recordWith } from '../../design/pair-config.ts';
import { cleanCss, spoiledDeclarations } from '../../design/values/validity.ts';
import { type CompileError, fieldError, type Problem } from '../../shared/error.ts';
import { uniqueBy } from '../../shared/grouping.ts';
import type { Token } from '../../shared/types/tokens.ts';
import type { Compiled } from '../../site/compiles.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import type { ThemeContext } from '../../site/context.ts';
import { type Fault, problemWith } from '../values/problems.ts';
import { readValue } from '../values/readings.ts';

/** Gives the token that an entry sets, if there is one. */
export type TokenFinder = (entry: DesignEntry) => Promise<Token | undefined>;

/** How a change is tried. */
export interface TrialOptions {
  /** The pairs to compile. Default: those whose CSS the change can alter. */
  readonly targets?: readonly Target[] | undefined;
  /** Default: `trial`, for a change that is being saved. */
  readonly purpose?: 'trial' | 'preview' | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Finds an entry's token. With it, a value that fails is tried in its other readings, and a refusal has an example. */
  readonly tokenOf?: TokenFinder;
  /** Set this to look only for errors of Sass, and not at the declarations. */
  readonly skipsValueCheck?: boolean | undefined;
  /** Tells which faults are no reason to refuse. An entry with such a fault is left out of the result. */
  readonly tolerates?: (fault: Fault) => boolean;
}

/** A change that has passed its trial, as it was corrected. */
export interface Draft {
  readonly entries: readonly DesignEntry[];
  readonly sheets: [Target, Stylesheet][];
}

type TriedTheme = Pick<ThemeContext, 'compiles' | 'store'>;
type Culprit = { readonly entry: DesignEntry; readonly fault: Fault };

/**
 * Compiles the pairs with `entries` applied, and stores nothing. If that breaks a pair that works today, or turns a
 * valid declaration into an invalid one, it throws with the entries to blame as fields. A pair that is broken anyway
 * is left out of the result.
 */
export async function tryEntries(
  theme: TriedTheme,
  snapshot: Snapshot,
  entries: readonly DesignEntry[],
  options: TrialOptions = {},
): Promise<Draft> {
  const targets = options.targets ?? recordsToTry(snapshot, entries);
  const trials = targets.map((target) => new Trial(theme, snapshot, target, options));
  const results = await Promise.all(trials.map(async (trial) => ({ trial, result: await trial.compile(entries) })));
  for (const { trial, result } of results) {
    const culprits = await trial.culprits(entries, result);
    if (culprits.length === 0) continue;

    const replacements = new Map<DesignEntry, DesignEntry[]>();
    const refused: [string, Problem][] = [];
    for (const { entry, fault } of culprits) {
      const token = await options.tokenOf?.(entry);
      const mended = await trial.mend(entry, token);
      if (mended || options.tolerates?.(fault)) replacements.set(entry, mended ? [mended] : []);
      else refused.push([fieldOf(entry), problemWith(entry, fault, trial.target, token)]);
    }
    if (refused.length > 0) throw fieldError(refused);
    const corrected = entries.flatMap((entry) => replacements.get(entry) ?? entry);
    return tryEntries(theme, snapshot, corrected, options);
  }
  return {
    entries,
    sheets: results.flatMap(({ trial, result: { sheet } }): Draft['sheets'] => (sheet ? [[trial.target, sheet]] : [])),
  };
}

/** Tries the design of `after`, and returns the `cssPath` of each pair that has compiled with it. */
export async function tryEdit(theme: TriedTheme, before: Snapshot, after: Snapshot): Promise<string[]> {
  // Only values are to be blamed, so both sides of the trial get the new pairs and settings, and all uploads.
  const uploads = { ...before.design.uploads, ...after.design.uploads };
  const base = { ...after, design: { ...before.design, uploads } };
  const { sheets } = await tryEntries(theme, base, differences(before.design, after.design));
  return sheets.map(([{ pair }]) => pair.cssPath);
}

/** The pairs to try. Pairs that share a source fail alike, so try only the first. A pair with custom SCSS is always tried. */
function recordsToTry({ targets, design }: Snapshot, entries: readonly DesignEntry[]): Target[] {
  const custom = designWith(design, entries).customScss;
  const distinct = uniqueBy(targets, ({ pair }) => (custom[pair.cssPath] ? pair.cssPath : pair.scssPath));
  return distinct.filter(({ pair }) => entries.some((entry) => concerns(entry, pair)));
}

/** The trial of a change on one pair. */
class Trial {
  readonly target: Target;
  readonly #theme: TriedTheme;
  readonly #snapshot: Snapshot;
  readonly #options: TrialOptions;
  /** Entries that every compile of this trial includes: the change's custom SCSS, or the removal of a saved one that is broken. */
  #baseline: readonly DesignEntry[] = [];

  constructor(theme: TriedTheme, snapshot: Snapshot, target: Target, options: TrialOptions) {
    this.#theme = theme;
    this.#snapshot = snapshot;
    this.target = target;
    this.#options = options;
  }

  compile(entries: readonly DesignEntry[], skipFastPath = false): Promise<Compiled> {
    const design = designWith(this.#snapshot.design, [...this.#baseline, ...entries]);
    return this.#theme.compiles.draft(recordWith(this.#snapshot, this.target, design), {
      purpose: this.#options.purpose,
      signal: this.#options.signal,
      skipFastPath,
    });
  }

  /** The entries to blame for `result`. There are none if it is good, or if the pair is broken without them too. */
  async culprits(entries: readonly DesignEntry[], result: Compiled): Promise<Culprit[]> {
    const suspects = entries.filter((entry) => concerns(entry, this.target.pair));
    const custom = suspects.find(({ setting }) => setting === 'customScss');
    const values = suspects.filter((entry) => entry !== custom);
    const { error } = result;
    // Broken custom SCSS is refused even if the saved text is broken too, because the sender can correct it.
    if (error?.code === 'CUSTOM_SCSS_FAILED' && custom) return [{ entry: custom, fault: { error } }];
    if (suspects.length === 0) return [];
    if (error) {
      const today = (await this.compile([])).error;
      if (today?.code === 'CUSTOM_SCSS_FAILED' && this.#baseline.length === 0) {
        this.#baseline = [{ setting: 'customScss', key: this.target.pair.cssPath, value: null }];
        return this.culprits(values, await this.compile(values));
      }
      if (today) return [];
      const named = values.find((entry) => isNamedBy(error, entry));
      // Do not bisect a compile that ran out of time or memory: each step could take the whole time limit again.
      if (named || isRunaway(error)) return (named ? [named] : suspects).map((entry) => ({ entry, fault: { error } }));
      return this.#bisect(suspects, { error });
    }
    if (values.length === 0 || this.#options.skipsValueCheck) return [];
    if (custom) this.#baseline = [custom];
    const fault = await this.#faultOf(values, result);
    return fault ? this.#bisect(values, fault) : [];
  }

  /** `entry` with the first other reading of its value that works, such as `18px` for `18`. */
  async mend(entry: DesignEntry, token: Token | undefined): Promise<DesignEntry | undefined> {
    for (const value of readValue(entry.value ?? '', token).alternatives) {
      if (!(await this.#faultOf([entry], await this.compile([{ ...entry, value }])))) return { ...entry, value };
    }
    return undefined;
  }

  /** Finds one culprit by halving, and then looks among the rest. If none fails alone, they are to blame together. */
  async #bisect(suspects: readonly DesignEntry[], fault: Fault): Promise<Culprit[]> {
    const faultWith = async (entries: readonly DesignEntry[]): Promise<Fault | undefined> =>
      entries.length > 0 ? this.#faultOf(entries, await this.compile(entries, fault.error !== undefined)) : undefined;
    let left = suspects;
    let seen: Fault | undefined = fault;
    while (left.length > 1) {
      const half = left.slice(0, Math.floor(left.length / 2));
      seen = await faultWith(half);
      left = seen ? half : left.slice(half.length);
    }
    seen ??= await faultWith(left);
    if (!seen) return suspects.map((entry) => ({ entry, fault }));
    const rest = suspects.filter((entry) => entry !== left[0]);
    const next = await faultWith(rest);
    return [{ entry: left[0] as DesignEntry, fault: seen }, ...(next ? await this.#bisect(rest, next) : [])];
  }

  async #faultOf(entries: readonly DesignEntry[], { sheet, error }: Compiled): Promise<Fault | undefined> {
    if (error) return { error };
    const similar = await cleanCss(this.#theme.store, this.target);
    const [declaration] = await spoiledDeclarations(sheet.css, similar, () => this.#baselineCss(entries));
    return declaration && { declaration };
  }

  /**
   * The CSS with the theme's own values in place of `entries`, so that a wrong saved value excuses no new one. If that
   * does not compile, the CSS of today, or else that without any design.
   */
  async #baselineCss(entries: readonly DesignEntry[]): Promise<string | undefined> {
    const unset = entries.map((entry) => ({ ...entry, value: null }));
    const sheet = (await this.compile(unset)).sheet ?? (await this.compile([])).sheet;
    const bare = recordWith(this.#snapshot, this.target, { ...this.#snapshot.design, ...NO_DESIGN });
    const { purpose, signal } = this.#options;
    return (sheet ?? (await this.#theme.compiles.draft(bare, { purpose, signal })).sheet)?.css;
  }
}

function isNamedBy({ code, params }: CompileError, { setting, key }: DesignEntry): boolean {
  return setting === 'variables' && code === 'PRESET_FAILED' && canonicalName(key) === params.name;
}
