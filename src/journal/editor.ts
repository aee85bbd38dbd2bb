// Every change to the configuration goes through the editor: it is completed, checked, tried, and then stored with
// its journal entry in one transaction. It publishes restored builds, and leaves compiling the result to the caller.
import { isDeepStrictEqual } from 'node:util';
import type { Activity } from '../shared/types/history.ts';
import type { Diagnostic } from '../shared/types/index.ts';
import { type Snapshot, snapshotOf } from '../site/config/snapshot.ts';
import type { ThemeContext } from '../site/context.ts';
import type { Configuration, Edit, JournalEntry, JournalItem } from '../store/store.ts';
import { decided, entryOf, itemsBetween } from './entries.ts';
import { type Hold, type HoldPlan, placeHold, planHolds } from './holds.ts';
import type { Subjects } from './subjects.ts';

/** Who makes a change. */
export interface Actor {
  readonly name: string | null;
  readonly role: 'admin' | 'designer';
}

/** Code that calls the service, and the command line. */
export const PROGRAM: Actor = { name: null, role: 'admin' };

/**
 * A condition that every change must meet. A rule gets the configuration before and after a change, and throws to
 * refuse it. It judges the result and never learns which action led there, so an undo or an import cannot get past it.
 * Rules run again inside the store's transaction, so they must be pure. `items` lists what differs between the two.
 */
export type EditRule = (
  before: Configuration,
  after: Configuration,
  actor: Actor,
  items: readonly JournalItem[],
) => void;

/** Adds to an edit what follows from it, such as the anchor of a new override. Like a rule, it must be pure. */
export type Completion = (edit: Edit, before: Configuration) => Edit;

/** What the layers above the journal register with the editor. */
export interface EditPolicy {
  readonly subjects: Subjects;
  /** The completions for an intended edit. They are made before the transaction, so that files can be read for them. */
  completionsFor(before: Snapshot, intended: Edit): Promise<readonly Completion[]>;
  readonly rules: readonly EditRule[];
  /** Compiles `after`, and throws if that breaks a pair that works in `before`. Returns the `cssPath` of each pair that has compiled. */
  trial(before: Snapshot, after: Snapshot): Promise<string[]>;
  /** Throws to refuse a change for the CSS that it compiles to, which a rule cannot know. Every change is reviewed. */
  review(change: Prepared): Promise<void>;
  /** Throws if something that the old values of `entry` need no longer exists, or must not come back. */
  checkUndo(entry: JournalEntry): Promise<void>;
}

/** A change that someone wants to make. */
export interface Intent {
  readonly action: Activity['action'];
  /** Turns the configuration into the change, or throws. It is called again in the transaction, so it must be pure. */
  readonly edit: (stored: Configuration) => Edit;
  /** Whether to compile the result first, and refuse the change if it breaks a pair that works. */
  readonly trial?: boolean;
  /** The id of the entry that this change undoes. */
  readonly reverts?: number;
  /** What the author should know about how their request was read. */
  readonly warnings?: readonly Diagnostic[];
  /** Chooses builds to restore, and restored builds to give up. `renames` are those of the edit. */
  readonly holds?: (before: Snapshot, after: Snapshot, renames: Edit['renames']) => Promise<readonly Hold[]>;
}

/** A change that has passed all checks and is not stored yet. A dry run reports on this. */
export interface Prepared extends HoldPlan, Required<Pick<Intent, 'action' | 'warnings'>> {
  /** The completed edit with its journal entry, for the store's transaction. */
  readonly edit: (stored: Configuration) => Edit;
  readonly items: readonly JournalItem[];
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** The `cssPath` of each pair that has compiled in the trial. */
  readonly working: readonly string[];
  /** The holds that the intent has asked for. */
  readonly wanted: readonly Hold[];
}

/** What an editor needs of the theme. */
export type EditedTheme = Pick<ThemeContext, 'options' | 'store' | 'refresh' | 'compiles' | 'compile' | 'catalogOf'>;

/** Makes changes in someone's name, as far as the rules allow. */
export class Editor<Theme extends EditedTheme = EditedTheme> {
  readonly theme: Theme;
  readonly actor: Actor;
  readonly policy: EditPolicy;

  constructor(theme: Theme, actor: Actor, policy: EditPolicy) {
    this.theme = theme;
    this.actor = actor;
    this.policy = policy;
  }

  async apply(intent: Intent): Promise<void> {
    const { theme } = this;
    if (!intent.holds) {
      await this.#store(intent);
      await theme.refresh();
      return;
    }
    const released = await theme.store.lock(async () => this.#storeWithHolds(await this.prepare(intent)));
    await theme.refresh();
    for (const cssPath of released) await theme.compile({ force: true, cssPath, isUrgent: true }, 'save');
  }

  /** Does all that `apply` does, but stores nothing. */
  async prepare({ action, reverts, trial, warnings = [], ...intent }: Intent): Promise<Prepared> {
    const { theme, actor, policy } = this;
    // Read first, so that we never write to a store that we cannot read.
    const before = await theme.refresh();
    const completions = await policy.completionsFor(before, intent.edit(before.stored));
    const lockedPaths = before.locked.pairs ? before.targets.map(({ pair }) => pair.cssPath) : [];
    const editWith = (builds: readonly JournalItem[], stored: Configuration): Edit => {
      const whole = completions.reduce((partial, complete) => complete(partial, stored), intent.edit(stored));
      const next = edited(stored, whole);
      const items = [...builds, ...itemsBetween(stored, next, whole.renames, policy.subjects)];
      for (const rule of policy.rules) rule(stored, next, actor, decided(items));
      return { ...whole, lockedPaths, entry: entryOf({ by: actor.name, action, reverts }, items, policy.subjects) };
    };
    const planned = editWith([], before.stored);
    const after = snapshotOf(theme.options, edited(before.stored, planned), before.addon);
    const wanted = (await intent.holds?.(before, after, planned.renames)) ?? [];
    const { items: builds, ...plan } = await planHolds(before, after, planned.renames, wanted);
    const edit = (stored: Configuration): Edit => editWith(builds, stored);
    const items = decided((builds.length > 0 ? edit(before.stored) : planned).entry?.items ?? []);
    const working = trial ? await policy.trial(before, after) : [];
    const prepared = { action, warnings, edit, items, before, after, working, wanted, ...plan };
    await policy.review(prepared);
    return prepared;
  }

  /** A designer's change was reviewed outside the transaction. If another was stored meanwhile, it is prepared again. */
  async #store(intent: Intent): Promise<void> {
    const { edit, before } = await this.prepare(intent);
    let isOvertaken = false;
    await this.theme.store.configure((stored) => {
      isOvertaken = this.actor.role === 'designer' && !isDeepStrictEqual(stored.settings, before.stored.settings);
      return isOvertaken ? {} : edit(stored);
    });
    if (isOvertaken) await this.#store(intent);
  }

  /** Stores a change, and publishes the builds that it restores. Returns the pairs that it gives back to their sources. */
  async #storeWithHolds({ edit, items, after, working, wanted }: Prepared): Promise<string[]> {
    const { theme } = this;
    const builds = wanted.flatMap(({ build, ...hold }) =>
      build ? { ...hold, build, isWorking: working.includes(hold.cssPath) } : [],
    );
    // The edit is stored with the first build, so that both happen or neither does. But a pair must be stored before its build.
    const first = items.some(({ subject }) => subject === 'pair') ? undefined : builds.shift();
    if (first) await placeHold(theme, after, { ...first, edit });
    else await theme.store.configure(edit);
    for (const build of builds) await placeHold(theme, await theme.refresh(), build);
    return wanted.filter(({ build }) => !build).map(({ cssPath }) => cssPath);
  }
}

/** `stored` as it is after `edit`. */
export function edited<Whole extends Configuration>(stored: Whole, { settings, pairs = stored.pairs }: Edit): Whole {
  return { ...stored, settings: { ...stored.settings, ...settings }, pairs };
}
