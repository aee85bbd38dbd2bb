import path from 'node:path';
import { realPath } from '../../files/disk.ts';
import { isAsset } from '../../shared/media-type.ts';
import { relative } from '../../shared/paths.ts';
import type { ResolvedOptions } from './options.ts';

/**
 * Whether a file may be served to anyone. An allowlist keeps out sources, code and whatever we did not think of. Names
 * that start with a dot are refused, which includes `..`.
 */
function isPublic(file: string): boolean {
  return (/\.css$/i.test(file) || isAsset(file)) && !/(^|\/)[./]|[\\\0]/.test(file);
}

/** The paths to try for the URL path `file`: in the output folder, in the theme and in its parent. */
export function publicLocations(
  { outputDir, engine }: Pick<ResolvedOptions, 'outputDir' | 'engine'>,
  file: string,
): string[] {
  if (!isPublic(file)) return [];
  const folders = new Set([outputDir, engine.root, engine.parentRoot ?? engine.root].map(realPath));
  return [...folders].flatMap((folder) => {
    // A symbolic link is judged by where it leads.
    const real = realPath(path.join(folder, file));
    return isPublic(relative(folder, real)) ? [real] : [];
  });
}
