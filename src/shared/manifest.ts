// This package's version, and the packages that it finds beside itself.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { ThemeScssError } from './error.ts';
import type { SassVersion } from './types/settings.ts';

const require = createRequire(import.meta.url);

/** The version of this package. */
export const VERSION = versionIn(new URL('../../package.json', import.meta.url));

/** The name under which each major version of Sass is installed. */
export const SASS_PACKAGES: Readonly<Record<SassVersion, string>> = { 1: 'sass-embedded', 2: 'sass-embedded-2' };

const releases: Partial<Record<SassVersion, string>> = {};

/** The full version of a Sass engine, found without loading it. */
export function sassRelease(major: SassVersion): string {
  releases[major] ??= versionIn(sassManifest(major));
  return releases[major];
}

/** The path of a Sass package's manifest. The package does not export it, and it is two folders above the main file. */
export function sassManifest(major: SassVersion): string {
  return path.join(require.resolve(SASS_PACKAGES[major]), '../../../package.json');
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
