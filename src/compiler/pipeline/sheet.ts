// The result of a compile.
import type { OutputFile } from '../../files/write.ts';
import type { CompileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Inputs } from '../load/inputs.ts';
import type { SourceMap } from './workers/mappings.ts';

/** A compiled stylesheet that has not been written anywhere. */
export interface Stylesheet {
  /** Without a map comment. */
  readonly css: string;
  readonly map: SourceMap | null;
  readonly warnings: readonly Diagnostic[];
  /** What the source transforms have found out, as JSON data. Only the owner of a transform knows what it means. */
  readonly findings: Readonly<Record<string, unknown>>;
  /** The files that are to be written with it. */
  readonly assets: readonly OutputFile[];
  /** The assets' logical names, and their paths. */
  readonly names: Readonly<Record<string, string>>;
  /** Every file that was read, relative to the root, with its time of change in milliseconds. */
  readonly files: readonly { readonly path: string; readonly mtime: number }[];
}

/**
 * How a compile ended. A failure has inputs too, so that it is tried again when one of them changes. They are null if
 * the Sass process or a worker thread was lost, for example: that says nothing about the sources, so the next check
 * tries again.
 */
export type CompileOutcome =
  | { readonly sheet: Stylesheet; readonly error?: undefined; readonly inputs: Inputs }
  | { readonly sheet?: undefined; readonly error: CompileError; readonly inputs: Inputs | null };
