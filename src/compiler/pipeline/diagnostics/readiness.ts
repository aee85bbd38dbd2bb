import type { Diagnostic, PairStatus } from '../../../shared/types/index.ts';
import type { Config } from '../../config/config.ts';

/** The deprecations of a stylesheet that Sass 2 has carried out. Others, such as `import`, are still only warnings there. */
export const REMOVED_IN_SASS_2: readonly string[] = [
  'abs-percent',
  'bogus-combinators',
  'call-string',
  'color-functions',
  'duplicate-var-flags',
  'elseif',
  'feature-exists',
  'function-name',
  'function-units',
  'misplaced-rest',
  'moz-document',
  'new-global',
  'slash-div',
  'strict-unary',
  'with-private',
];

/** What the `warnings` of a compile that succeeded with `config` say about moving to Sass 2. */
export function readinessOf(warnings: readonly Diagnostic[], config: Config): PairStatus['sass2'] {
  if (config.sassVersion === 2) return null;
  const blocking = warnings.filter(({ blocksSass2 }) => blocksSass2);
  const [theme, library] = [blocking.some((one) => !one.library), blocking.some((one) => one.library)];
  if (theme || library) return theme && library ? 'both' : theme ? 'theme' : 'library';
  const isSilenced = config.quietDeps || config.silenceDeprecations.some((id) => REMOVED_IN_SASS_2.includes(id));
  // An earlier release has stored its deprecations without their kind.
  const isUnknown = warnings.some(({ code, deprecation }) => code === 'SASS_DEPRECATION' && !deprecation);
  return isSilenced || isUnknown ? null : 'ready';
}
