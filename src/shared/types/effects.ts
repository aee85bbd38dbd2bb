// What an action would do for visitors. Types only, so that the page can import them.

import type { Look } from './design.ts';
import type { Diagnostic } from './index.ts';

/** Who gets a look, and when. With no hosts, all visitors do. */
export type Schedule = Pick<Look, 'hosts' | 'from' | 'until'>;

/** A value that a stylesheet is built with. Null stands for one that is not set. */
export interface ValueChange {
  /** A token's name, or for custom SCSS the `cssPath` of its pair. */
  readonly name: string;
  readonly from: string | null;
  readonly to: string | null;
  /** For an override, what the theme has there. */
  readonly themeValue?: string | undefined;
}

/** How one stylesheet changes for one audience. A stylesheet that stays as it is, for the same audience, has none. */
export interface Effect {
  /** Null is the site's own design. */
  readonly look: string | null;
  readonly cssPath: string;
  /** How many rules differ from what is published. */
  readonly rules: number;
  readonly values: readonly ValueChange[];
  /** The look's hosts and times in words, if they change. Null means that nobody gets the look. */
  readonly audience?: { readonly from: string | null; readonly to: string | null };
  /** The same as `audience`, as data. */
  readonly schedule?: { readonly from: Schedule | null; readonly to: Schedule | null };
}

/** What a dry run answers, beside the route's usual answer. */
export interface DryRun {
  readonly effects: readonly Effect[];
  /** The real call answers these too. */
  readonly warnings: readonly Diagnostic[];
  /** The reasons to ask before going ahead. An answer that has this field has stored nothing. */
  readonly surprises: readonly Diagnostic[];
}
