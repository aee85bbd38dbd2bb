// What set-up proposes. Types only, so that the page can import them.

import type { Diagnostic, Pair } from './index.ts';
import type { Settings } from './settings.ts';

/** A pair that a theme could have. */
export interface SuggestedPair extends Omit<Pair, 'version'> {
  /** Whether it belongs to the set that one click, or `init --yes`, stores. */
  readonly recommended: boolean;
  /** Whether a file exists at its CSS path. That file stays in the history. */
  readonly replaces: boolean;
  /** Set if nothing in the theme names its CSS file. */
  readonly guess?: true;
  readonly reason: string;
}

/** How a theme could be set up. */
export interface Suggestion {
  /** The linked ones first, in the order of the theme's templates. */
  readonly pairs: readonly SuggestedPair[];
  /** The changes that the pairs need. */
  readonly settings: Partial<Settings>;
  /** Entries that do not compile, and limits that were reached. */
  readonly problems: readonly Diagnostic[];
}

/** How many of a theme's possible entries have been tried. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}
