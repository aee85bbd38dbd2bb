import { loadBrowserslist } from '../../compiler/config/index.ts';
import { loadSass } from '../../compiler/engine/index.ts';
import { loadPipeline } from '../../compiler/pipeline/index.ts';
import { parseScss } from '../../compiler/syntax/index.ts';
import { parseColor } from '../../shared/color.ts';
import type { SassVersion } from '../../shared/types/settings.ts';
import { loadWorkers } from '../../shared/worker.ts';

/** These libraries load on first use, which blocks the event loop. So a server loads them before it takes requests. */
export async function preload(sassVersion: SassVersion = 1): Promise<void> {
  parseScss('');
  parseColor('red');
  loadBrowserslist();
  // If Sass is missing, the first compile says so.
  await Promise.allSettled([loadSass(sassVersion), loadWorkers(), loadPipeline()]);
}
