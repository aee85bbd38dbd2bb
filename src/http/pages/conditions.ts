import type { IncomingHttpHeaders } from 'node:http';
import { LRUCache } from 'lru-cache';
import { lookup } from 'mrmime';
import { matchesTag } from '../assets/content.ts';
import { pathOf } from '../request.ts';
import type { Head, PageRequest } from './adapter.ts';

const VALIDATORS = ['if-none-match', 'if-modified-since'] as const;
export const CONDITIONS = [...VALIDATORS, 'range'] as const;

/**
 * Handles conditional and range requests. The host would answer them from its own page, which lacks our links. Only
 * the response shows whether a URL is a page, so we hide those headers wherever one is likely, and answer them later.
 */
export class Conditions {
  /** The headers that were taken out of a request, by its remaining ones. */
  readonly #hidden = new WeakMap<IncomingHttpHeaders, IncomingHttpHeaders>();
  /** The paths of the pages for which the host is known to answer range requests. */
  readonly #rangedPages = new LRUCache<string, true>({ max: 1000 });

  /** Removes the conditional and range headers from a request that may be for a page. */
  hide({ method, url, headers }: PageRequest): void {
    if (!isRead(method) || CONDITIONS.every((name) => headers[name] === undefined)) return;
    const path = pathOf(url);
    const isKnown = this.#rangedPages.has(path);
    if (!isKnown && !headers.accept?.includes('text/html') && !/(\/|\.html?)$/.test(path)) return;

    // We can answer a validator later, but not a range. So a file such as a PDF keeps its range.
    const hidesRange = isKnown || (lookup(path) ?? 'text/html') === 'text/html';
    const hidden = this.#hidden.get(headers) ?? {};
    for (const name of hidesRange ? CONDITIONS : VALIDATORS) {
      if (headers[name] !== undefined) hidden[name] = headers[name];
      delete headers[name];
    }
    this.#hidden.set(headers, hidden);
  }

  areHidden({ headers }: PageRequest): boolean {
    return this.#hidden.has(headers);
  }

  /** For a response that gets no links: makes it the 304 that the host would have sent, had it seen the validators. */
  answerForHost({ headers }: PageRequest, head: Head): 'keep' | 'drop' {
    const hidden = this.#revealTag(headers);
    if (!hidden || head.statusCode !== 200 || !isFresh(hidden, head)) return 'keep';
    head.statusCode = 304;
    head.removeHeader('content-length');
    return 'drop';
  }

  /** For a page that gets links: removes the headers that describe it as it was. */
  prepareRewrite({ url, headers }: PageRequest, head: Head): void {
    this.#revealTag(headers);
    if (head.getHeader('accept-ranges') === 'bytes') this.#rangedPages.set(pathOf(url), true);
    for (const name of ['content-length', 'last-modified', 'accept-ranges']) head.removeHeader(name);
  }

  /**
   * For a range of a page that we did not expect at this URL. Its offsets are wrong for the page with our links, so we
   * redirect to the same URL, and hide the `Range` header from the host next time.
   */
  redirectToWhole({ url, headers }: PageRequest, head: Head): 'keep' | 'drop' {
    // If the host has sent a range although the header was hidden, another redirect would loop forever.
    if (this.#rangedPages.has(pathOf(url)) && headers.range === undefined) return 'keep';
    this.#rangedPages.set(pathOf(url), true);
    head.statusCode = 307;
    for (const name of ['content-length', 'content-range', 'accept-ranges', 'etag', 'last-modified'])
      head.removeHeader(name);
    head.header('cache-control', 'no-store');
    // A relative URL is right behind any proxy, and cannot name another host.
    head.header('location', url.replace(/^[^?]*\//, './'));
    return 'drop';
  }

  /** Puts `If-None-Match` back, for us and for a later hook that tags the finished body. Returns all that was hidden. */
  #revealTag(headers: IncomingHttpHeaders): IncomingHttpHeaders | undefined {
    const hidden = this.#hidden.get(headers);
    if (hidden?.['if-none-match'] !== undefined) headers['if-none-match'] = hidden['if-none-match'];
    return hidden;
  }
}

/** Appends `suffix` to the host's entity tag. If the browser has that page already, answers 304 and returns true. */
export function retag({ method, headers }: PageRequest, head: Head, suffix: string): boolean {
  const tag = tagText(head.getHeader('etag')) + suffix;
  head.header('etag', `W/"${tag}"`);
  if (head.statusCode !== 200 || !isRead(method) || !matchesTag(headers['if-none-match'], tag)) return false;
  head.statusCode = 304;
  return true;
}

function isFresh({ 'if-none-match': tags, 'if-modified-since': since = '' }: IncomingHttpHeaders, head: Head): boolean {
  const etag = head.getHeader('etag');
  if (tags !== undefined) return etag !== undefined && (tags === etag || matchesTag(tags, tagText(etag)));
  return Date.parse(String(head.getHeader('last-modified'))) <= Date.parse(since);
}

function isRead(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** An entity tag without its quotes and its `W/` prefix. */
function tagText(etag: unknown): string {
  return String(etag).replace(/^W\/|"/g, '');
}
