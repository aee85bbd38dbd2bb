import { type OutputFile, outputFile } from '../../files/write.ts';
import type { Config } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import type { Pool } from '../engine/pool.ts';
import type { CompileOutcome, Stylesheet } from './sheet.ts';
import { attachMap } from './source-map.ts';

export type { CompileOutcome, Stylesheet };

/** Compiles one job. An error in the stylesheet is returned, not thrown. Rejects if the job's signal leaves a run out. */
export async function compileStylesheet(pool: Pool, config: Config, job: Job): Promise<CompileOutcome> {
  // A process whose CSS is up to date never needs the code that compiles.
  const { runJob } = await import('./run.ts');
  return runJob(pool, config, job);
}

/** The output files of `sheet`: first its CSS at `target`, then its source map and assets. */
export function filesOf(sheet: Stylesheet, target: string, config: Config): [OutputFile, ...OutputFile[]] {
  const { css, map } = attachMap(sheet.css, sheet.map, target, config);
  const maps = map && config.sourceMap === 'file' ? [outputFile(`${target}.map`, JSON.stringify(map))] : [];
  // The sass command ends its files with a line break too.
  return [outputFile(target, `${css}\n`), ...maps, ...sheet.assets];
}
