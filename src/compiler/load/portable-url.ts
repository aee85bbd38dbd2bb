import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodePath, relative } from '../../shared/paths.ts';

/**
 * The form of `url` that is stored in a dependency. A `file:` URL becomes relative to `theme`, so that it stays valid
 * when the theme moves. A URL on another Windows drive has no relative path and stays absolute.
 */
export function toPortable(theme: string, url: URL): string {
  if (url.protocol !== 'file:') return url.href;
  const way = relative(theme, fileURLToPath(url));
  return path.isAbsolute(way) ? url.href : `./${way.replace(/[%?#]/g, encodeURIComponent)}${url.search}${url.hash}`;
}

/** The inverse of `toPortable`. */
export function fromPortable(theme: string, portable: string): URL {
  if (!portable.startsWith('./')) return new URL(portable);
  const end = portable.search(/[?#]|$/);
  const file = pathToFileURL(path.resolve(theme, decodePath(portable.slice(0, end))));
  return new URL(file.href + portable.slice(end));
}
