import { createRequire } from 'node:module';
import type * as Sass from 'sass-embedded';
import { messageOf, ThemeScssError } from '../../shared/error.ts';
import { SASS_PACKAGES, sassManifest } from '../../shared/manifest.ts';
import { forEachPaced } from '../../shared/pace.ts';
import type { SassVersion } from '../../shared/types/settings.ts';

const dependenciesLoaded: Partial<Record<SassVersion, Promise<void>>> = {};
/** Node would look for the package again at each `require`, and fail if the host has given up its rights since. */
const libraries: Partial<Record<SassVersion, typeof Sass>> = {};

/** The Sass library. It cannot be loaded without the optional package that has the program for this platform. */
export async function loadSass(version: SassVersion = 1): Promise<typeof Sass> {
  // If a dependency cannot be loaded, loading the library itself reports that.
  dependenciesLoaded[version] ??= loadDependencies(version).catch(() => undefined);
  await dependenciesLoaded[version];
  try {
    // With import(), Node 20 also reports the failure as an unhandled rejection, which ends the host.
    libraries[version] ??= createRequire(import.meta.url)(SASS_PACKAGES[version]) as typeof Sass;
    return libraries[version];
  } catch (cause) {
    // The library's error has no code.
    if (!messageOf(cause).includes("couldn't find the embedded compiler")) throw cause;
    throw engineMissing();
  }
}

/** The error for a platform whose Sass program is not installed. */
export function engineMissing(): Error {
  return new ThemeScssError('ENGINE_MISSING', { platform: `${process.platform}-${process.arch}` });
}

/** Sass and its dependencies are 350 files. Loaded in one step, they would keep visitors waiting for 200 ms. */
async function loadDependencies(version: SassVersion): Promise<void> {
  const requireAsSass = createRequire(sassManifest(version));
  const { dependencies } = requireAsSass('./package.json') as { dependencies: Record<string, string> };
  await forEachPaced(Object.keys(dependencies), requireAsSass);
}
