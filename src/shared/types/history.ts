// The record of what admins have changed. Types only, so that the page can import them.

import type { Build, Diagnostic } from './index.ts';
import type { DesignSettings } from './settings.ts';

/** One entry of the journal. */
export interface Activity {
  readonly id: number;
  /** In ISO 8601. */
  readonly at: string;
  readonly by: string | null;
  readonly action:
    | 'design'
    | 'settings'
    | 'pairs'
    | 'restore'
    | 'revert'
    | 'import'
    | 'look'
    | 'upload'
    | 'failed'
    | 'recovered';
  /** Null stands for something that is not set. */
  readonly changes: readonly { readonly name: string; readonly from: string | null; readonly to: string | null }[];
}

/** What a change is about. */
export type Subject = keyof DesignSettings | 'setting' | 'pair' | 'order' | 'look' | 'share' | 'upload' | 'build';

/** One change, cut short for a list. */
export interface ChangeSummary {
  readonly subject: Subject;
  readonly name: string;
  readonly from: string | null;
  readonly to: string | null;
  /** For an override, what the theme has there. */
  readonly themeValue?: string | undefined;
  /** For a failed compile, the error that `to` has in English. */
  readonly error?: Diagnostic;
}

/** An entry of the journal as the History view lists it. */
export interface TimelineEntry extends Omit<Activity, 'changes'> {
  /** The entry's changes, up to 50. */
  readonly changes: readonly ChangeSummary[];
  readonly total: number;
  /** The id of the entry that this one undoes. */
  readonly reverts?: number | undefined;
  /** Whether the designer who asks would be allowed to undo it. Admins do not get this field. */
  readonly canUndo?: boolean;
}

/** One page of the History view. Entries and builds take their ids from one counter, so the ids give their order. */
export interface Timeline {
  readonly entries: readonly TimelineEntry[];
  /** All kept builds of all pairs. Only the first page has them. */
  readonly builds: readonly (Build & { readonly cssPath: string })[];
  /** The `before` of the next page, if there are older entries. */
  readonly next?: number | undefined;
}

/** The side effects of restoring a build together with its values. */
export interface RestorePlan {
  readonly changes: readonly ChangeSummary[];
  /** The other pairs whose CSS would change. */
  readonly otherPairs: readonly string[];
}

/** What an import would do. */
export interface ImportPlan {
  readonly changes: readonly ChangeSummary[];
  /** Warnings about the parts of the export that would not apply here, or would not compile. */
  readonly warnings: readonly Diagnostic[];
}
