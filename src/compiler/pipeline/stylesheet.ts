// The result of a compile, and the files that are made of it.
import path from 'node:path';
import type { OutputFile } from '../../files/write.ts';
import { outputFile } from '../../files/write.ts';
import type { CompileError } from '../../shared/error.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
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
 * the sources did not cause the failure, as when the Sass process was lost. The next check then tries again.
 */
export type CompileOutcome =
  | { readonly sheet: Stylesheet; readonly error?: undefined; readonly inputs: Inputs }
  | { readonly sheet?: undefined; readonly error: CompileError; readonly inputs: Inputs | null };

/** The output files of `sheet`: first its CSS at `target`, then its source map and assets. */
export function filesOf(sheet: Stylesheet, target: string, config: Config): [OutputFile, ...OutputFile[]] {
  const { css, map } = attachMap(sheet.css, sheet.map, target, config);
  const maps = map && config.sourceMap === 'file' ? [outputFile(`${target}.map`, JSON.stringify(map))] : [];
  // The sass command ends its files with a line break too.
  return [outputFile(target, `${css}\n`), ...maps, ...sheet.assets];
}

/** Adds the `sourceMappingURL` comment to the CSS file `name`, and sets the map's `file` and `sourceRoot`. */
export function attachMap(
  css: string,
  map: SourceMap | null,
  name: string,
  { sourceMap, sourceMapOptions: { url = '[file]', sourceRoot }, outputStyle }: Config,
): { css: string; map: SourceMap | null } {
  if (!map) return { css, map };
  const file = path.posix.basename(name);
  const finished = { ...map, file, sourceRoot };
  const address =
    sourceMap === 'inline'
      ? `data:application/json;charset=utf-8;base64,${Buffer.from(JSON.stringify(finished)).toString('base64')}`
      : url.replaceAll('[file]', `${encodePath(file)}.map`).replace(/[\s*]/g, encodePath);
  const gap = outputStyle === 'compressed' ? '' : '\n\n';
  return { css: `${css}${gap}/*# sourceMappingURL=${address} */`, map: finished };
}
