import path from 'node:path';
import { lookup } from 'mrmime';

/** What themes use and the library does not list. */
const MORE: Readonly<Record<string, string>> = {
  '.ico': 'image/x-icon',
  '.cur': 'image/x-icon',
  '.eot': 'application/vnd.ms-fontobject',
};

/** The media type of `file`, by its extension. */
export function mediaType(file: string): string {
  return lookup(file) ?? MORE[path.extname(file).toLowerCase()] ?? 'application/octet-stream';
}
