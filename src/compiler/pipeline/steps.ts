import { advise, diagnose } from '../../shared/diagnostic.ts';
import { compileError, messageOf } from '../../shared/error.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Compilation } from './compilation.ts';
import { workerFailure } from './diagnostics/worker-failure.ts';
import type { transform } from './workers/transform.ts';

const TRANSFORM = new URL('./workers/transform.ts', import.meta.url);

/** Takes the CSS through the steps that have been queued. They wait for this call so that they can share one parse. */
export async function runSteps(compilation: Compilation): Promise<void> {
  const { css, map, steps, config } = compilation;
  if (Object.keys(steps).length === 0) return;
  compilation.steps = {};
  try {
    const input = { css, map, steps };
    const { complaints, ...result } = await runInWorker<typeof transform>(
      TRANSFORM,
      'transform',
      input,
      config.timeoutMs,
    );
    Object.assign(compilation, result);
    for (const cause of complaints) compilation.warn(diagnose('MIRROR_DIRECTIVE', { cause }));
  } catch (error) {
    if (error instanceof Error && error.name === 'AbortError') {
      throw compileError('PREFIX_TIMEOUT', { limit: config.timeoutMs });
    }
    if (!isMalformedCss(error)) throw workerFailure(error);
    const cause = messageOf(error).replace('<css input>:', '').trim();
    if (steps.mirror) throw compileError('MIRROR_FAILED', { cause });
    // Browsers skip what they cannot read, so CSS that works without targets must not fail with them.
    compilation.warn(advise(diagnose('PREFIXES_SKIPPED', { cause }), 'ADVICE_MALFORMED_CSS'));
  }
}

/** Whether a worker's error is PostCSS's for CSS that it cannot read. Only the message survives the way from the thread. */
export function isMalformedCss(error: unknown): boolean {
  return messageOf(error).includes('<css input>');
}
