import { matchesTag } from './content.ts';
import type { PageRequest, Pages } from './pages.ts';

/** A body of a known length up to this is read whole, so that it keeps a `Content-Length`. */
export const LARGEST_BUFFERED = 4 * 1024 * 1024;

/** The status and headers of a response that has not been sent, whichever framework holds them. */
export interface Head {
  statusCode: number;
  getHeader(name: string): unknown;
  removeHeader(name: string): unknown;
}

/** Whether a response is HTML with a body that we can read. */
export function isPage(status: number, header: (name: string) => unknown): boolean {
  if (!/^text\/html/i.test(String(header('content-type'))) || [204, 206, 304].includes(status)) return false;
  return !String(header('content-disposition')).startsWith('attachment');
}

/** Makes a page's head fit the page with its links and `extra`, and says what is to become of its body. */
export function reviseHead(
  pages: Pages,
  { method, headers }: PageRequest,
  head: Head,
  setHeader: (name: string, value: string) => unknown,
  extra: string,
): 'keep' | 'drop' | 'decorate' {
  const encoding = head.getHeader('content-encoding');
  if (!pages.hasLinks || (encoding !== undefined && encoding !== 'identity')) return 'keep';
  for (const name of ['content-length', 'last-modified', 'accept-ranges']) head.removeHeader(name);
  const etag = head.getHeader('etag');
  if (extra) {
    // What only an admin gets must not reach a cache that visitors share.
    setHeader('cache-control', 'private, no-store');
    head.removeHeader('etag');
  }
  if (extra || etag === undefined) return 'decorate';

  const tag = pages.entityTag(String(etag));
  setHeader('etag', `W/"${tag}"`);
  const conditional = head.statusCode === 200 && (method === 'GET' || method === 'HEAD');
  if (!conditional || !matchesTag(headers['if-none-match'], tag)) return 'decorate';
  head.statusCode = 304;
  return 'drop';
}
