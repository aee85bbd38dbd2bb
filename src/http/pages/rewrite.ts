// The check runs when a page is sent. By then the host's auth hooks have run, and we know that the response is a page.
import { matchesTag } from '../assets/content.ts';
import { CDN_HEADERS, limitSharedCaching } from '../cache-lifetime.ts';
import type { Head, PageRequest, Visitor } from '../message.ts';
import { BodyRewriter } from './body-rewriter.ts';
import { codingOf } from './codings.ts';
import { policiesIn } from './csp.ts';
import { stampOf } from './file-stamp.ts';
import type { Pages } from './pages.ts';
import type { View } from './views.ts';

/** What becomes of a response's body: it is kept, it is dropped, or it gets its links from this rewriter. */
export type Rewrite = 'keep' | 'drop' | BodyRewriter;

/**
 * Handles one response of the host, in any framework. It checks the pairs before an admin's page, adjusts `head`, and
 * returns what to do with the body. The result is a promise only if we have to ask the host who is there.
 */
export function rewritePage(
  pages: Pages,
  request: PageRequest,
  head: Head,
  visitor: Visitor,
): Rewrite | Promise<Rewrite> {
  pages.noticeFetch(request, head.getHeader('content-type'), visitor);
  const header = (name: string): unknown => head.getHeader(name);
  if (!isPage(head.statusCode, header)) {
    pages.noticeFile(request, head.statusCode, header);
    return reviseOtherHead(pages, request, head);
  }
  const forAdmin = pages.forAdmin(request, head, visitor);
  if (!forAdmin && !visitor.look) return reviseHead(pages, request, head, pages.viewOf(request), '');
  const restore = head.remember?.();
  return (async () => {
    const named = await visitor.look?.();
    const script = (await forAdmin?.(pages.viewOf(request, named))) ?? '';
    restore?.();
    return reviseHead(pages, request, head, pages.viewOf(request, named), script);
  })();
}

/** Whether a response is HTML for the browser to show, or a range of it. */
export function isPage(status: number, header: (name: string) => unknown): boolean {
  if (!/^text\/html/i.test(String(header('content-type'))) || status === 204 || status === 304) return false;
  return !String(header('content-disposition')).startsWith('attachment');
}

/** For a response that gets no links: answers with 304 if the conditional headers that we hid from the host match. */
function reviseOtherHead({ conditions }: Pages, request: PageRequest, head: Head): 'keep' | 'drop' {
  conditions.revealTag(request);
  if (!conditions.isFresh(request, head)) return 'keep';
  head.statusCode = 304;
  head.removeHeader('content-length');
  return 'drop';
}

/** Adjusts the status and headers for the page as it will be with its links, and with `script` if that is not empty. */
function reviseHead(pages: Pages, request: PageRequest, head: Head, view: View, script: string): Rewrite {
  const encoding = String(head.getHeader('content-encoding') ?? 'identity');
  const coding = codingOf(encoding);
  const unreadable =
    encoding !== 'identity' && !coding
      ? encoding
      : /charset="?(utf-(16|32)\w*)/i.exec(String(head.getHeader('content-type')))?.[1];
  if (unreadable) pages.reportUnlinked('PAGE_UNREADABLE', request, { encoding: unreadable.slice(0, 50) });
  if (unreadable || !pages.hasLinks) return reviseOtherHead(pages, request, head);
  if (head.statusCode === 206) return redirectToWhole(pages, request, head);

  pages.conditions.revealTag(request);
  if (head.getHeader('accept-ranges') === 'bytes') pages.conditions.hideRangesOf(request);
  const stamp = stampOf((name) => head.getHeader(name));
  for (const name of ['content-length', 'last-modified', 'accept-ranges']) head.removeHeader(name);
  const policies = [
    ...policiesIn(head.getHeader('content-security-policy'), true),
    ...policiesIn(head.getHeader('content-security-policy-report-only'), false),
    ...policiesIn(head.nonce && `default-src 'nonce-${head.nonce}'`, false),
  ];
  const options = pages.injectOptions(request, view, { status: head.statusCode, stamp, script, policies });
  const page = new BodyRewriter(options, pages.cache, Number(stamp.length), coding);
  limitSharedCaching(head);
  pages.noticeLifetime(request, head);
  const etag = head.getHeader('etag');
  const isPrivate = script !== '' || view.isShared;
  if (view.isShared) head.header('x-robots-tag', 'noindex');
  if (isPrivate) {
    // What only an admin or the holder of a share link gets must not reach a cache that visitors share.
    head.header('cache-control', 'private, no-store');
    for (const name of ['etag', ...CDN_HEADERS]) head.removeHeader(name);
  }
  if (isPrivate || etag === undefined) return page;

  const { method, headers } = request;
  const tag = pages.entityTag(String(etag), view, policies);
  head.header('etag', `W/"${tag}"`);
  const conditional = head.statusCode === 200 && (method === 'GET' || method === 'HEAD');
  if (!conditional || !matchesTag(headers['if-none-match'], tag)) return page;
  head.statusCode = 304;
  return 'drop';
}

/**
 * The host has answered a range request that we did not recognise as one for a page. Its offsets are wrong for the page
 * with our links, so we redirect to the same URL, and hide the `Range` header from the host next time.
 */
function redirectToWhole(pages: Pages, request: PageRequest, head: Head): 'keep' | 'drop' {
  const isNew = pages.conditions.hideRangesOf(request);
  // The host sent a range although the header was hidden, so another redirect would loop forever.
  if (!isNew && request.headers.range === undefined) return 'keep';
  head.statusCode = 307;
  for (const name of ['content-length', 'content-range', 'accept-ranges', 'etag', 'last-modified'])
    head.removeHeader(name);
  head.header('cache-control', 'no-store');
  // A relative URL is right behind any proxy, and cannot name another host.
  head.header('location', request.url.replace(/^[^?]*\//, './'));
  return 'drop';
}
