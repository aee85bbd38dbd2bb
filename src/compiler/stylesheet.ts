import { CompileError, failure } from './compile-error.ts';
import { type Config, settingsHash } from './config.ts';
import type { Diagnostic } from './diagnostic.ts';
import { type Inputs, Survey } from './inputs.ts';
import type { Pool } from './pool.ts';
import { type Job, runSass } from './sass.ts';
import { attachMap, relativeMap, type SourceMap } from './source-map.ts';
import { type OutputFile, outputFile } from './write.ts';

const MAX_OUTPUT_BYTES = 50 * 1024 * 1024;

/** A compiled stylesheet that has not been written anywhere. */
export interface Stylesheet {
  /** Without a map comment. */
  readonly css: string;
  readonly map: SourceMap | null;
  readonly warnings: readonly Diagnostic[];
}

/** How a compile ended. A failure has inputs too, so that it is tried again when one of them changes. */
export type Attempt = { readonly inputs: Inputs } & (
  | { readonly sheet: Stylesheet; readonly error?: undefined }
  | { readonly sheet?: undefined; readonly error: CompileError }
);

/** Compiles one job. A fault in the stylesheet is a result, not a rejection. */
export async function compileStylesheet(pool: Pool, config: Config, job: Job): Promise<Attempt> {
  const survey = new Survey(config);
  const inputs = (): Inputs => ({
    source: job.source,
    settings: settingsHash(config, survey.roots),
    facts: survey.facts,
  });
  try {
    const { css, map, warnings } = await runSass(pool, config, survey, job);
    if (Buffer.byteLength(css) > MAX_OUTPUT_BYTES) throw failure('OUTPUT_TOO_LARGE');
    return { sheet: { css, map: map && relativeMap(map, job.target, survey.roots), warnings }, inputs: inputs() };
  } catch (error) {
    if (error instanceof CompileError) return { error, inputs: inputs() };
    throw error;
  }
}

/** The files that `sheet` is written as: its CSS at `target`, first, and then what the CSS refers to. */
export function filesOf(sheet: Stylesheet, target: string, config: Config): [OutputFile, ...OutputFile[]] {
  const { css, map } = attachMap(sheet.css, sheet.map, target, config);
  const maps = map && config.sourceMap === 'file' ? [outputFile(`${target}.map`, JSON.stringify(map))] : [];
  // The sass command ends its files with a line break too.
  return [outputFile(target, `${css}\n`), ...maps];
}
