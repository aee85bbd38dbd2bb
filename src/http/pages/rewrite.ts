import { matchesTag } from '../assets/content.ts';
import { BodyRewriter } from './body-rewriter.ts';
import { policiesIn } from './csp.ts';
import type { Head, PageRequest } from './message.ts';
import type { Pages } from './pages.ts';

/** What becomes of a response's body: it is kept, it is dropped, or it gets its links from this rewriter. */
export type Rewrite = 'keep' | 'drop' | BodyRewriter;

/**
 * All that happens to a response of the host, whichever framework sends it. It runs what is due before an admin's page,
 * changes `head` to fit the page with its links, and says what becomes of the body. A visitor's answer is never a promise.
 */
export function rewritePage(
  pages: Pages,
  request: PageRequest,
  head: Head,
  isAdmin: () => Promise<boolean>,
): Rewrite | Promise<Rewrite> {
  if (!isPage(head.statusCode, (name) => head.getHeader(name))) return reviseOtherHead(pages, request, head);
  const script = pages.forAdmin(request, head.statusCode, isAdmin);
  if (!script) return reviseHead(pages, request, head, '');
  const restore = head.remember?.();
  return script.then((url) => {
    restore?.();
    return reviseHead(pages, request, head, url);
  });
}

/** Whether a response is HTML for the browser to show, or a range of it. */
export function isPage(status: number, header: (name: string) => unknown): boolean {
  if (!/^text\/html/i.test(String(header('content-type'))) || status === 204 || status === 304) return false;
  return !String(header('content-disposition')).startsWith('attachment');
}

/** Answers the validators that the host did not see, for a response that gets no links. Says what becomes of its body. */
function reviseOtherHead({ conditions }: Pages, request: PageRequest, head: Head): 'keep' | 'drop' {
  conditions.revealTag(request);
  if (!conditions.isFresh(request, head)) return 'keep';
  head.statusCode = 304;
  head.removeHeader('content-length');
  return 'drop';
}

/** Makes a page's head fit the page with its links, and with the `script` at that URL if there is one. */
function reviseHead(pages: Pages, request: PageRequest, head: Head, script: string): Rewrite {
  const encoding = head.getHeader('content-encoding');
  if (!pages.hasLinks || (encoding !== undefined && encoding !== 'identity'))
    return reviseOtherHead(pages, request, head);
  if (head.statusCode === 206) return redirectToWhole(pages, request, head);

  pages.conditions.revealTag(request);
  if (head.getHeader('accept-ranges') === 'bytes') pages.conditions.hideRangesOf(request);
  const length = Number(head.getHeader('content-length'));
  for (const name of ['content-length', 'last-modified', 'accept-ranges']) head.removeHeader(name);
  const policies = [
    ...policiesIn(head.getHeader('content-security-policy'), true),
    ...policiesIn(head.getHeader('content-security-policy-report-only'), false),
  ];
  const page = new BodyRewriter(pages.injectOptions(request, script, policies), pages.cache, length);
  const etag = head.getHeader('etag');
  if (script) {
    // What only an admin gets must not reach a cache that visitors share.
    head.header('cache-control', 'private, no-store');
    head.removeHeader('etag');
  }
  if (script || etag === undefined) return page;

  const { method, headers } = request;
  const tag = pages.entityTag(String(etag), policies);
  head.header('etag', `W/"${tag}"`);
  const conditional = head.statusCode === 200 && (method === 'GET' || method === 'HEAD');
  if (!conditional || !matchesTag(headers['if-none-match'], tag)) return page;
  head.statusCode = 304;
  return 'drop';
}

/**
 * The host has cut a range from a page that nothing in the request gave away. Those bytes do not fit the page with
 * its links, so the client is sent to the same URL again, where the range is now hidden.
 */
function redirectToWhole(pages: Pages, request: PageRequest, head: Head): 'keep' | 'drop' {
  const isNew = pages.conditions.hideRangesOf(request);
  // A host that still sends a range has it from somewhere else, and another redirect would never end.
  if (!isNew && request.headers.range === undefined) return 'keep';
  head.statusCode = 307;
  for (const name of ['content-length', 'content-range', 'accept-ranges', 'etag', 'last-modified'])
    head.removeHeader(name);
  head.header('cache-control', 'no-store');
  // A relative URL is right behind any proxy, and cannot name another host.
  head.header('location', request.url.replace(/^[^?]*\//, './'));
  return 'drop';
}
