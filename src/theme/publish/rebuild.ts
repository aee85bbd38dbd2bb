import { sassPath } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { hashesRead, type Inputs } from '../../compiler/load/index.ts';
import { type Attempt, compileStylesheet, isInPackage } from '../../compiler/pipeline/index.ts';
import type { Diagnostic } from '../../shared/types.ts';
import type { PairRecord } from '../config/snapshot.ts';

/**
 * Compiles a pair. Finding Bootstrap's deprecations takes Sass a tenth of its time, and they are the same after every
 * edit. So unless `force` is set, they are taken from the last build for as long as the packages' files are the same.
 */
export async function rebuild(pool: Pool, { pair, output, config }: PairRecord, force: boolean): Promise<Attempt> {
  const job = { source: pair.scssPath, target: pair.cssPath };
  const carried = output.warnings.filter(isPackageNoise);
  // Sass treats files from these options as packages too, and a custom logger must get every warning.
  const { loadPaths, aliases, importers, plugins, parentRoot, logger } = config;
  const additions = [
    loadPaths,
    config.confinedLoadPaths ?? [],
    sassPath(),
    Object.keys(aliases),
    importers,
    plugins,
  ].flat();
  const plain = !parentRoot && !logger && additions.length === 0;
  if (!force && plain && output.inputs && !output.held && carried.some(({ file }) => file)) {
    const { sheet, error, inputs } = await compileStylesheet(pool, config, { ...job, quietPackages: true });
    if (error) return { error, inputs };
    if (packagesOf(inputs) === packagesOf(output.inputs)) {
      const own = sheet.warnings.filter(({ code }) => !carried.some((one) => one.code === code && !one.file));
      return { sheet: { ...sheet, warnings: [...own, ...carried] }, inputs };
    }
  }
  return compileStylesheet(pool, config, job);
}

function isPackageNoise(warning: Diagnostic): boolean {
  return warning.code === 'MORE_WARNINGS' || (warning.code === 'SASS_DEPRECATION' && isInPackage(warning.file));
}

function packagesOf(inputs: Inputs): string {
  return [...hashesRead(inputs)]
    .filter(([file]) => isInPackage(file))
    .sort()
    .join();
}
