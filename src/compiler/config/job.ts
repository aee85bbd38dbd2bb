import type { Syntax } from 'sass-embedded';

/**
 * Why a stylesheet is compiled. The purpose alone decides the compile's priority, logging and caching.
 *
 * - `publish`: the CSS that the site's visitors get. This is the default.
 * - `trial`: a change that is being saved, compiled first to see whether it works.
 * - `look`: the CSS of a look, which only some visitors get.
 * - `preview`: a change that somebody is still trying out, and may never save.
 * - `inspect`: CSS that only our own code reads, such as a search for tokens.
 */
type Purpose = 'publish' | 'trial' | 'look' | 'preview' | 'inspect';

/** What a purpose means for a compile. */
interface Treatment {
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

/** One stylesheet to compile. */
export interface Job extends Demand {
  /** Relative to the root. */
  readonly source: string;
  /** The path of the CSS below the public folder. Relative URLs and the map's sources are based on it. */
  readonly target: string;
  /** The real path of the public folder. Defaults to the theme. Null means that nothing is served from disk. */
  readonly publicDir?: string | null;
  /** The algorithm behind `[hash]`. */
  readonly hashMethod?: string;
  /** The files that an earlier compile read, relative to the root. They let the first compile after a start use the copy. */
  readonly lastRead?: readonly string[] | undefined;
  /** Leaves out Sass's own warnings. That saves a tenth of the time for Bootstrap, which has many deprecations. */
  readonly quiet?: boolean;
  /** Set this when an error is likely. A failed fast run is repeated file by file, so it would cost two compiles. */
  readonly skipFastPath?: boolean;
  /** Text to compile instead of the content of `source`. */
  readonly text?: string;
  /** Reads a stored file by the hash of its content, for a transform that publishes it with the CSS. */
  readonly readStored?: (hash: string) => Promise<Buffer | null>;
  readonly syntax?: Syntax | undefined;
}
