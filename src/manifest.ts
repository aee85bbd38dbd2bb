import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);

/** The version of this package. */
export const VERSION = (require('../package.json') as { version: string }).version;

let sass: string | undefined;

/** The version of the Sass engine, found without loading it. */
export function sassVersion(): string {
  // The package does not export its manifest, which is two folders above its main file.
  sass ??= (require(path.join(require.resolve('sass-embedded'), '../../../package.json')) as { version: string })
    .version;
  return sass;
}
