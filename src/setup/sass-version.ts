// Which version of Sass a theme is written for.
import { mayDependOnVersion } from '../compiler/pipeline/index.ts';
import type { SassVersion } from '../shared/types/settings.ts';
import type { Trials } from './trials.ts';

/** Compiles `candidates` with one version of Sass. */
type TryVersion = (version: SassVersion, candidates: readonly string[]) => Promise<Trials>;

/**
 * The other version and its trials, if more of the `candidates` come out right with it than did with `version`. It is
 * tried only if `trials` have an error or a result that it might cure.
 */
export async function tryOtherVersion(
  version: SassVersion,
  trials: Trials,
  candidates: readonly string[],
  attempt: TryVersion,
): Promise<{ sassVersion: SassVersion; trials: Trials } | undefined> {
  const sassVersion = version === 1 ? 2 : 1;
  const troubled = [
    ...trials.failures.filter(({ error }) => mayDependOnVersion(error)),
    ...trials.entries.filter(({ isSuspect }) => isSuspect),
  ].map(({ scssPath }) => scssPath);
  if (troubled.length === 0) return undefined;
  const some = await attempt(sassVersion, troubled);
  if (rightIn(some) === 0) return undefined;
  const all = troubled.length === candidates.length ? some : await attempt(sassVersion, candidates);
  return rightIn(all) > rightIn(trials) ? { sassVersion, trials: all } : undefined;
}

function rightIn({ entries }: Trials): number {
  return entries.filter(({ isSuspect }) => !isSuspect).length;
}
