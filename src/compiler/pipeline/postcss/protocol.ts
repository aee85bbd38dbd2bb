// What the host and the PostCSS process tell each other. Types only.
import type { MappedCss } from '../workers/mappings.ts';

/** The one job of a PostCSS process. All paths are absolute. */
export interface Task extends MappedCss {
  readonly configFile: string;
  /** The entry. Plugins resolve the paths in the CSS from it. */
  readonly from: string;
  /** Where the CSS will be written, below the public folder. */
  readonly target: string;
  readonly compress: boolean;
}

/** Something on the disk that the result depends on. */
export type Use =
  /** A plugin named the file as a `dependency`, or it was seen to be read, or to be looked for in vain. */
  | { readonly kind: 'reported' | 'read' | 'missing'; readonly path: string }
  /** A folder was seen to be listed. */
  | { readonly kind: 'listed'; readonly path: string }
  /** A plugin named the folder as a `dir-dependency`. */
  | { readonly kind: 'glob'; readonly path: string; readonly glob: string };

/** The finished CSS, and what the plugins have warned of. */
export interface Success extends MappedCss {
  readonly kind: 'done';
  readonly warnings: readonly string[];
}

/** The config could not be loaded, or a plugin has thrown. */
export interface Failure {
  readonly kind: 'unloadable' | 'failed';
  readonly cause: string;
  /** The code at which the plugin has failed, by which its place in the sources is found. */
  readonly excerpt?: string | undefined;
}

/** Uses are sent as they happen, so that they are known even if the process has to be killed. */
export type Report = Use | Success | Failure;
