import { LRUCache } from 'lru-cache';
import { type InjectOptions, LinkInjector } from './link-injector.ts';

const KEPT_CHARACTERS = 4 * 1024 * 1024;
/** Keeping a text costs the garbage collector more than adding its links, so a page that varies is kept only now and then. */
const RETRY_AFTER = 64;

interface CachedPage {
  readonly page: InjectOptions;
  readonly before: string;
  readonly after: string;
  /** How many responses in a row have had another text than the cached one. */
  misses: number;
}

/** Adds links to whole pages and caches the result. Most visitors get the same HTML, which then is only compared. */
export class PageCache {
  readonly #last = new LRUCache<string, CachedPage>({
    max: 200,
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: ({ after }) => after.length * 2 + 1,
  });

  text(page: InjectOptions, before: string): string {
    // A nonce differs in every response, so caching such a page is useless. A shared look's is seldom asked for.
    if (page.policies?.length || page.bar) return withLinks(page, before);
    // One path can have a page for each look.
    const key = `${page.wanted[0]?.hash}${page.path}`;
    const last = this.#last.get(key);
    if (last?.before === before && isSame(last.page, page)) {
      last.misses = 0;
      return last.after;
    }
    const after = withLinks(page, before);
    const misses = last ? ++last.misses : 0;
    if (misses % RETRY_AFTER <= 1) this.#last.set(key, { page, before, after, misses });
    return after;
  }
}

function isSame(a: InjectOptions, b: InjectOptions): boolean {
  const isSameOrigin = a.host === b.host && a.forwardedHost === b.forwardedHost && a.secure === b.secure;
  return (
    a.view === b.view && a.wanted === b.wanted && a.script === b.script && isSameOrigin && !a.onLinks === !b.onLinks
  );
}

function withLinks(page: InjectOptions, text: string): string {
  return ''.concat(...new LinkInjector(page, false).end(text));
}
