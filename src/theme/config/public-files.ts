import path from 'node:path';
import { realPath } from '../../files/disk.ts';
import { isAsset } from '../../shared/media-type.ts';
import { relative } from '../../shared/paths.ts';
import type { ResolvedOptions } from './options.ts';

/**
 * What a theme may show to anyone. A list of what is allowed keeps out sources, code and whatever we did not think of.
 * A name that starts with a dot is hidden, and `..` is one of those.
 */
function isPublic(file: string): boolean {
  return (/\.css$/i.test(file) || isAsset(file)) && !/(^|\/)[./]|[\\\0]/.test(file);
}

/** Where the file at the URL path `file` may be: among the output, in the theme, in its parent. */
export function publicPlaces(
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
