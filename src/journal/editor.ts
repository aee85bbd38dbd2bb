// The one path of every change: check, try, and store with its journal entry in one transaction. The caller publishes.

import { anchorsFor, findAnchors, looseIds } from '../design/anchoring.ts';
import { differences } from '../design/changes.ts';
import { type Actor, refuseForDesigner } from '../design/roles.ts';
import { edited } from '../design/stored.ts';
import { reviewUploads } from '../design/uploads/rules.ts';
import type { Activity } from '../shared/types/design.ts';
import { type Snapshot, snapshotOf } from '../site/config/snapshot.ts';
import type { ThemeContext } from '../site/context.ts';
import type { Configuration, Edit, JournalItem } from '../store/store.ts';
import { tryDesign } from '../studio/trials/trial.ts';
import { entryOf, itemsBetween } from './entries.ts';

/** A change that someone wants to make. */
export interface Intent {
  readonly action: Activity['action'];
  /** Turns the configuration into the change, or throws. It is called again in the transaction, so it must be pure. */
  readonly edit: (stored: Configuration) => Edit;
  /** Whether it is refused if its design breaks a pair that works. */
  readonly trial?: boolean;
  readonly reverts?: number;
  /** What the entry is to say besides the changes to the configuration. */
  readonly more?: readonly JournalItem[];
}

/** A change that has passed all checks. */
export interface Prepared {
  /** The edit with its anchors and its entry, for the store's transaction. */
  readonly edit: (stored: Configuration) => Edit;
  readonly items: readonly JournalItem[];
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** The targets that have compiled in the trial. */
  readonly working: readonly string[];
}

/** What an editor needs of the theme. */
export type EditedTheme = Pick<ThemeContext, 'options' | 'store' | 'refresh' | 'compiles' | 'tokenIndex' | 'catalogOf'>;

/** Makes changes in someone's name, as far as their role allows. */
export class Editor {
  readonly theme: EditedTheme;
  readonly actor: Actor;

  constructor(theme: EditedTheme, actor: Actor) {
    this.theme = theme;
    this.actor = actor;
  }

  async apply(intent: Intent): Promise<void> {
    await this.theme.store.configure((await this.prepare(intent)).edit);
    await this.theme.refresh();
  }

  /** All of `apply` but the storing. */
  async prepare({ action, reverts, more = [], trial, ...intent }: Intent): Promise<Prepared> {
    const { theme, actor } = this;
    // Read first, so that we never write to a store that we cannot read.
    const before = await theme.refresh();
    const wasLoose = new Set(looseIds(before.stored));
    const loose = looseIds(edited(before.stored, intent.edit(before.stored))).filter((id) => !wasLoose.has(id));
    const found = await findAnchors(before, loose);

    const edit = (stored: Configuration): Edit => {
      const given = intent.edit(stored);
      const anchors = given.settings?.overrides ? { anchors: anchorsFor(edited(stored, given), found) } : {};
      const whole = { ...given, settings: { ...given.settings, ...anchors } };
      const next = edited(stored, whole);
      const items = [...more, ...itemsBetween(stored, next, given.renames)];
      if (actor.role === 'designer') refuseForDesigner(items, stored);
      const files = reviewUploads(items, next, theme.options.settings, given.files);
      return { ...whole, files, entry: entryOf({ by: actor.name, action, reverts }, items) };
    };
    const planned = edit(before.stored);
    const after = snapshotOf(theme.options, edited(before.stored, planned));
    const base = {
      ...after,
      design: { ...before.design, uploads: { ...before.design.uploads, ...after.design.uploads } },
    };
    const sheets = trial ? await tryDesign(theme, base, differences(before.design, after.design), { actor }) : [];
    return {
      edit,
      items: planned.entry?.items ?? [],
      before,
      after,
      working: sheets.map(([{ pair }]) => pair.cssPath),
    };
  }
}
