import type { IncomingHttpHeaders } from 'node:http';
import { LRUCache } from 'lru-cache';
import { lookup } from 'mrmime';
import { matchesTag } from '../assets/content.ts';
import type { Head, PageRequest } from '../message.ts';

const VALIDATORS = ['if-none-match', 'if-modified-since'] as const;

/**
 * The conditional and range headers of requests. The host would answer them from its page without our links. Only
 * the response tells whether it is a page, so we hide them from the host where one is likely, and answer them later.
 */
export class Conditions {
  readonly #hidden = new WeakMap<IncomingHttpHeaders, IncomingHttpHeaders>();
  /** The paths of the pages for which the host is known to answer range requests. */
  readonly #rangedPages = new LRUCache<string, true>({ max: 1000 });

  /** Removes the conditional and range headers from a request that may be for a page. */
  hide({ method, url, headers }: PageRequest): void {
    const isConditional = headers['if-none-match'] !== undefined || headers['if-modified-since'] !== undefined;
    if ((!isConditional && headers.range === undefined) || (method !== 'GET' && method !== 'HEAD')) return;
    const path = pathOf(url);
    const isKnown = this.#rangedPages.has(path);
    if (!isKnown && !headers.accept?.includes('text/html') && !/(\/|\.html?)$/.test(path)) return;

    // A validator can be answered later, but a range cannot. So a file such as a PDF keeps its range.
    const hidesRange = isKnown || (lookup(path) ?? 'text/html') === 'text/html';
    const hidden = this.#hidden.get(headers) ?? {};
    for (const name of hidesRange ? ([...VALIDATORS, 'range'] as const) : VALIDATORS) {
      if (headers[name] !== undefined) hidden[name] = headers[name];
      delete headers[name];
    }
    this.#hidden.set(headers, hidden);
  }

  /** Whether anything was hidden from this request. */
  areHidden({ headers }: PageRequest): boolean {
    return this.#hidden.has(headers);
  }

  /** Puts `If-None-Match` back, for a later hook that makes an entity tag from the finished body. */
  revealTag({ headers }: PageRequest): void {
    const tags = this.#hidden.get(headers)?.['if-none-match'];
    if (tags !== undefined) headers['if-none-match'] = tags;
  }

  /** Whether the hidden validators match a response that we leave as it is, so that the host would have said 304. */
  isFresh({ headers }: PageRequest, head: Head): boolean {
    const hidden = this.#hidden.get(headers);
    if (!hidden || head.statusCode !== 200) return false;
    const [tags, etag] = [hidden['if-none-match'], head.getHeader('etag')];
    if (tags !== undefined) return etag !== undefined && (tags === etag || matchesTag(tags, tagText(String(etag))));
    return Date.parse(String(head.getHeader('last-modified'))) <= Date.parse(hidden['if-modified-since'] ?? '');
  }

  /** Hides the range of later requests for this page. Returns false if that was being done already. */
  hideRangesOf({ url }: PageRequest): boolean {
    const isNew = !this.#rangedPages.has(pathOf(url));
    this.#rangedPages.set(pathOf(url), true);
    return isNew;
  }
}

/** An ETag without its quotes and its `W/` prefix. */
export function tagText(etag: string): string {
  return etag.replace(/^W\/|"/g, '');
}

/** A URL without its query. */
export function pathOf(url: string): string {
  const query = url.indexOf('?');
  return query < 0 ? url : url.slice(0, query);
}
