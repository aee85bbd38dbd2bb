/**
 * Why a stylesheet is compiled. The purpose alone decides the compile's priority, logging and caching.
 *
 * - `publish`: the CSS that the site's visitors get. This is the default.
 * - `trial`: a change that is being saved, compiled first to see whether it works.
 * - `look`: the CSS of a look, which only some visitors get.
 * - `preview`: a change that somebody is still trying out, and may never save.
 * - `inspect`: CSS that only our own code reads, such as a search for tokens.
 */
export type Purpose = 'publish' | 'trial' | 'look' | 'preview' | 'inspect';

/** What a purpose means for a compile. */
export interface Treatment {
  /** A background compile waits behind all others, and never takes the last free Sass process. */
  readonly isBackground: boolean;
  /** Whether the host's logger gets the compile's warnings and `@debug` messages. */
  readonly logs: boolean;
  /** Whether the result is kept in memory, so that publishing the same design afterwards runs no Sass. */
  readonly isCached: boolean;
}

const TREATMENTS: Readonly<Record<Purpose, Treatment>> = {
  publish: { isBackground: false, logs: true, isCached: false },
  trial: { isBackground: false, logs: false, isCached: true },
  look: { isBackground: true, logs: false, isCached: false },
  preview: { isBackground: true, logs: false, isCached: true },
  inspect: { isBackground: true, logs: false, isCached: false },
};

/** Why a compile runs, and for how long its result is wanted. */
export interface Demand {
  readonly purpose?: Purpose | undefined;
  /** Aborts when nobody waits for the result any more. A run of Sass that has not begun is then left out. */
  readonly signal?: AbortSignal | undefined;
}

/** How a compile with this purpose is treated. */
export function treatmentOf({ purpose = 'publish' }: Demand): Treatment {
  return TREATMENTS[purpose];
}
