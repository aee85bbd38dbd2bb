import type { Syntax } from 'sass-embedded';
import type { Demand } from './purpose.ts';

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
  /** The files that an earlier compile read, relative to the root. With them, even a process's first compile is fast. */
  readonly lastRead?: readonly string[] | undefined;
  /** Leaves out Sass's own warnings. Finding Bootstrap's deprecations takes a tenth of its time. */
  readonly quiet?: boolean;
  /** Set this when an error is likely. A failed fast run is repeated file by file, so it would cost two compiles. */
  readonly skipFastPath?: boolean;
  /** Text to compile instead of the content of `source`. */
  readonly text?: string;
  /** Reads a stored file by the hash of its content, for a transform that publishes it with the CSS. */
  readonly readStored?: (hash: string) => Promise<Buffer | null>;
  readonly syntax?: Syntax | undefined;
}
