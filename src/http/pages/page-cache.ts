import { LRUCache } from 'lru-cache';
import { type InjectOptions, LinkInjector } from './link-injector.ts';

const KEPT_CHARACTERS = 4 * 1024 * 1024;

interface CachedPage {
  readonly page: InjectOptions;
  readonly before: string;
  readonly after: string;
}

/** Adds links to whole pages and caches the result. Most visitors get the same HTML, which then is only compared. */
export class PageCache {
  readonly #last = new LRUCache<string, CachedPage>({
    max: 200,
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: ({ after }) => after.length * 2 + 1,
  });

  text(page: InjectOptions, before: string): string {
    // A nonce differs in every response, so caching such a page is useless.
    if (page.policies?.length) return new LinkInjector(page, false).end(before);
    const last = this.#last.get(page.path);
    if (last?.before === before && isSame(last.page, page)) return last.after;
    const after = new LinkInjector(page, false).end(before);
    this.#last.set(page.path, { page, before, after });
    return after;
  }
}

function isSame(a: InjectOptions, b: InjectOptions): boolean {
  const isSameOrigin = a.host === b.host && a.forwardedHost === b.forwardedHost && a.secure === b.secure;
  return a.links === b.links && a.wanted === b.wanted && a.script === b.script && isSameOrigin;
}
