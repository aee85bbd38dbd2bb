import type { Syntax } from 'sass-embedded';
import type { ValuePlace } from '../syntax/places.ts';

/** One stylesheet to compile. */
export interface Job {
  /** Relative to the root. */
  readonly source: string;
  /** The path of the CSS below the public folder. Relative URLs and the map's sources are based on it. */
  readonly target: string;
  /** The real path of the public folder. Defaults to the theme. Null means that nothing is served from disk. */
  readonly publicDir?: string | null;
  /** The algorithm behind `[hash]`. */
  readonly hashMethod?: string;
  /** The files that an earlier compile read, relative to the root. With them, even a process's first compile is fast. */
  readonly lastRead?: readonly string[] | undefined;
  /** Leaves out Sass's own warnings. Finding Bootstrap's deprecations takes a tenth of its time. */
  readonly quiet?: boolean;
  /** Tells that nobody waits for the result any more. A run of Sass that has not begun is then left out. */
  readonly signal?: AbortSignal | undefined;
  /** Takes the slower way at once, which any failure would have to be repeated by. */
  readonly mayWellFail?: boolean;
  /** Text to compile instead of the content of `source`. */
  readonly text?: string;
  /** Makes this a probing compile. It is told of each place in each source that may be loaded, and answers with its number, or skips it. */
  readonly probe?: (id: string, source: string, place: ValuePlace) => number | undefined;
  readonly syntax?: Syntax | undefined;
}
