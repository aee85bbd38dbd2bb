// Which version of Sass a theme needs.

import fs from 'node:fs';
import path from 'node:path';
import type { Diagnostic, PairStatus } from '../../../shared/types/index.ts';
import type { SassVersion } from '../../../shared/types/settings.ts';
import type { Config } from '../../config/config.ts';
import type { Roots } from '../../config/roots.ts';
import { rangesIn } from '../../load/packages.ts';

/** The deprecated features that Sass 2 has removed. Others, such as `import`, are still only warnings there. */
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

/** The errors that most mistakes give, and that both versions have. */
const COMMON_ERROR =
  /^(Undefined (variable|mixin)|Can't find|There is no module|expected "|Expected expression|unmatched)/;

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

/** Whether `error` is of a kind that only one of the versions may have. */
export function mayDependOnVersion({ code, message, advice }: Diagnostic): boolean {
  return code === 'SASS_ERROR' && !advice && !COMMON_ERROR.test(message);
}

/** The version of Sass that the theme's package.json depends on, if it names one. */
export function versionInManifest({ layers }: Roots): SassVersion | undefined {
  for (const layer of layers) {
    try {
      const ranges = rangesIn(fs.readFileSync(path.join(layer, 'package.json'), 'utf8'));
      const major = /^(?:npm:.+@)?[\s^~>=v]*(\d+)/.exec(String(ranges.sass ?? ranges['sass-embedded']))?.[1];
      if (major) return Number(major) >= 2 ? 2 : 1;
    } catch {
      // Many themes have no package.json.
    }
  }
  return undefined;
}
