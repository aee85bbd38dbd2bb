import type { Syntax } from 'sass-embedded';

/** One stylesheet to compile. */
export interface Job {
  /** Relative to the root. */
  readonly source: string;
  /** Where the CSS will stand below the public folder, which decides relative URLs and the map's sources. */
  readonly target: string;
  /** The real path of the public folder. Left out, it is the theme. Null means that nothing is served from a disk. */
  readonly publicDir?: string | null;
  /** The algorithm behind `[hash]`. */
  readonly hashMethod?: string;
  /** Spares Sass the search for deprecations in what was not loaded by a relative path. */
  readonly quietPackages?: boolean;
  /** Text that stands in for the file `source`. */
  readonly text?: string;
  readonly syntax?: Syntax | undefined;
}
