// Compiles one entry to CSS, through Sass and the plugins.

import type { Config } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import type { Pool } from '../engine/pool.ts';
import type { CompileOutcome } from './stylesheet.ts';

export { rawDirectiveIn } from './diagnostics/raw-directives.ts';
export { mayDependOnVersion, readinessOf, versionInManifest } from './diagnostics/versions.ts';
export { MAX_KEPT } from './diagnostics/warnings.ts';
export { isMalformedCss } from './diagnostics/worker-failure.ts';
export { type CompileOutcome, filesOf, type Stylesheet } from './stylesheet.ts';

/** Compiles one job. An error in the stylesheet is returned, not thrown. Rejects if the job's signal aborts it. */
export async function compileStylesheet(pool: Pool, config: Config, job: Job): Promise<CompileOutcome> {
  // A process whose CSS is up to date never needs the code that compiles.
  const { runJob } = await import('./run.ts');
  return runJob(pool, config, job);
}
