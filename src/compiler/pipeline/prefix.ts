import { advise, diagnose } from '../../shared/diagnostic.ts';
import { compileError, messageOf } from '../../shared/error.ts';
import { runInWorker } from '../../shared/worker.ts';
import { browsersFor } from '../config/options.ts';
import type { Compilation } from './compilation.ts';
import type { autoprefix } from './workers/autoprefix.ts';

const AUTOPREFIX = new URL('./workers/autoprefix.ts', import.meta.url);

/** Adds the vendor prefixes that the browsers of `targets` need. */
export async function addPrefixes(compilation: Compilation, targets: string): Promise<void> {
  const { timeoutMs } = compilation.config;
  const input = { css: compilation.css, map: compilation.map, browsers: browsersFor(targets) };
  try {
    Object.assign(compilation, await runInWorker<typeof autoprefix>(AUTOPREFIX, 'autoprefix', input, timeoutMs));
  } catch (error) {
    if (error instanceof Error && error.name === 'AbortError')
      throw compileError('PREFIX_TIMEOUT', { limit: timeoutMs });
    // Browsers skip what they cannot read, so CSS that works without targets must not fail with them.
    const cause = messageOf(error).replace('<css input>:', '');
    compilation.warn(advise(diagnose('PREFIXES_SKIPPED', { cause }), 'ADVICE_MALFORMED_CSS'));
  }
}
