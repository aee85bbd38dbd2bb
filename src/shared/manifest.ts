// This package's version, and the packages that it finds beside itself.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { ThemeScssError } from './error.ts';

const require = createRequire(import.meta.url);

/** The version of this package. */
export const VERSION = versionIn(new URL('../../package.json', import.meta.url));

let sass: string | undefined;

/** The version of the Sass engine, found without loading it. */
export function sassVersion(): string {
  // The package does not export its manifest, which is two folders above its main file.
  sass ??= versionIn(path.join(require.resolve('sass-embedded'), '../../../package.json'));
  return sass;
}

/** Loads an optional peer dependency. `feature` names the option that needs it, for the message if it is missing. */
export function requirePeer<Module>(name: string, feature: string): Module {
  try {
    require.resolve(name);
  } catch {
    throw new ThemeScssError('PEER_MISSING', { name, feature });
  }
  return require(name) as Module;
}

function versionIn(manifest: string | URL): string {
  return (JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version: string }).version;
}
